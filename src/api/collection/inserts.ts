import { type BulkWriteOptions, type Document, type InsertOneOptions, MongoInvalidArgumentError } from "mongodb";
import { addEncodedInserts, sendsAsEncoded } from "../../driver/bulk-batches.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { executeBatches, startBatches } from "../bulk/batches.ts";
import { crudOptions } from "../crud-options.ts";
import { insertable, kindOf } from "../crud-documents.ts";
import { type BulkWriteResult, type IdOf, InsertManyResult, InsertOneResult, type Stored } from "../results.ts";
import type { WithBareConcern } from "../write-concern.ts";
import { CollectionReads } from "./reads.ts";

/** The methods of `Collection` that add documents. They leave the caller's documents as they are. */
export abstract class CollectionInserts<Schema extends Document> extends CollectionReads<Schema> {
  /** Adds a document, with a new `_id` if it has none. */
  async insertOne(
    document: Schema | Stored<Schema>,
    options?: WithBareConcern<InsertOneOptions>,
  ): Promise<InsertOneResult<IdOf<Schema>>> {
    requireArguments("insertOne", { document });
    const copy = insertable("insertOne", document);
    const reply = await this.driver.insertOne(copy, crudOptions(this[SCOPE], "insertOne", options));
    return new InsertOneResult(reply) as InsertOneResult<IdOf<Schema>>;
  }

  /** Adds several documents. */
  async insertMany(
    documents: readonly (Schema | Stored<Schema>)[],
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<InsertManyResult<IdOf<Schema>>> {
    requireArguments("insertMany", { documents });
    if (!Array.isArray(documents)) {
      throw new MongoInvalidArgumentError(`insertMany() needs an array of documents, not ${kindOf(documents)}`);
    }
    const driverOptions = crudOptions(this[SCOPE], "insertMany", options);
    const bulk = startBatches(this.driver, driverOptions);
    for (const document of documents) bulk.insert(insertable("insertMany", document));
    const result = await executeBatches(this[SCOPE], bulk, driverOptions);
    return new InsertManyResult(result) as InsertManyResult<IdOf<Schema>>;
  }

  /**
   * Does the work of `insertMany`, or of a `bulkWrite` that only inserts, for the first `length` bytes of BSON.
   * Gives undefined if the documents themselves are needed.
   *
   * @internal For the sandbox, which fills in `insertedIds`, and the documents of the writes that failed.
   */
  async insertEncoded(
    method: "insertMany" | "bulkWrite",
    bytes: Uint8Array,
    length: number,
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<InsertManyResult | BulkWriteResult | undefined> {
    const driverOptions = crudOptions(this[SCOPE], method, options);
    if (!sendsAsEncoded(this.driver, driverOptions)) return undefined;
    const bulk = startBatches(this.driver, driverOptions);
    addEncodedInserts(bulk, bytes.subarray(0, length));
    const result = await executeBatches(this[SCOPE], bulk, driverOptions);
    return method === "bulkWrite" ? result : new InsertManyResult(result);
  }

  /** @deprecated Use `insertOne` or `insertMany`. */
  async insert(documents: Schema | Schema[], options?: WithBareConcern<BulkWriteOptions>): Promise<InsertManyResult> {
    this.warnOfDeprecation("insert", "insertOne() or insertMany()");
    requireArguments("insert", { documents });
    return await this.insertMany(Array.isArray(documents) ? documents : [documents], options);
  }
}
