import { type BulkWriteOptions, type Document, type InsertOneOptions, MongoBulkWriteError } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { correctBulkError } from "../bulk/batches.ts";
import { insertEncoded } from "../bulk/encoded-inserts.ts";
import { crudOptions } from "../crud-options.ts";
import { insertable } from "../crud-documents.ts";
import { BulkWriteResult, type IdOf, InsertManyResult, InsertOneResult, type Stored } from "../results.ts";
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
    // The driver has the error for what is no array.
    const copies = Array.isArray(documents)
      ? Array.from(documents, (each) => insertable("insertMany", each))
      : documents;
    try {
      const reply = await this.driver.insertMany(copies, crudOptions(this[SCOPE], "insertMany", options));
      return new InsertManyResult(reply) as InsertManyResult<IdOf<Schema>>;
    } catch (error) {
      if (error instanceof MongoBulkWriteError) correctBulkError(error);
      throw error;
    }
  }

  /**
   * Does the work of `insertMany`, or of a `bulkWrite` that only inserts, for the first `length` bytes of BSON.
   * Gives undefined if the documents themselves are needed.
   *
   * @internal For the sandbox, which fills in `insertedIds`.
   */
  async insertEncoded(
    method: "insertMany" | "bulkWrite",
    bytes: Uint8Array,
    length: number,
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<InsertManyResult | BulkWriteResult | undefined> {
    const done = await insertEncoded(this.driver, bytes.subarray(0, length), crudOptions(this[SCOPE], method, options));
    if (done === undefined) return undefined;
    const { result, acknowledged } = done;
    return method === "bulkWrite"
      ? new BulkWriteResult(result, acknowledged)
      : new InsertManyResult({ acknowledged, insertedIds: {} });
  }

  /** @deprecated Use `insertOne` or `insertMany`. */
  async insert(documents: Schema | Schema[], options?: WithBareConcern<BulkWriteOptions>): Promise<InsertManyResult> {
    this.warnOfDeprecation("insert", "insertOne() or insertMany()");
    requireArguments("insert", { documents });
    return await this.insertMany(Array.isArray(documents) ? documents : [documents], options);
  }
}
