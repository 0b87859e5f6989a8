import type { BulkWriteOptions, Document, InsertOneOptions } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { InsertManyResult, InsertOneResult } from "../results.ts";
import { type WithBareConcern, withWriteConcern } from "../write-concern.ts";
import { CollectionReads } from "./reads.ts";

/** The methods of `Collection` that add documents. */
export abstract class CollectionInserts<Schema extends Document> extends CollectionReads<Schema> {
  /** Adds a document. */
  async insertOne(document: Schema, options?: WithBareConcern<InsertOneOptions>): Promise<InsertOneResult> {
    requireArguments("insertOne", { document });
    return new InsertOneResult(await this.driver.insertOne(document, this[SCOPE].options(withWriteConcern(options))));
  }

  /** Adds several documents. */
  async insertMany(documents: Schema[], options?: WithBareConcern<BulkWriteOptions>): Promise<InsertManyResult> {
    requireArguments("insertMany", { documents });
    return new InsertManyResult(
      await this.driver.insertMany(documents, this[SCOPE].options(withWriteConcern(options))),
    );
  }
}
