import { type AnyBulkWriteOperation, type BulkWriteOptions, type Document, MongoInvalidArgumentError } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { executeBatches, preparedOperation, reviewBatches, startBatches } from "../bulk/batches.ts";
import { Bulk } from "../bulk/bulk.ts";
import { crudOptions } from "../crud-options.ts";
import { kindOf } from "../crud-documents.ts";
import type { BulkWriteResult } from "../results.ts";
import type { WithBareConcern } from "../write-concern.ts";
import { CollectionFindAndModify } from "./find-and-modify.ts";

/** The driver's type insists on an `ObjectId` for the `_id` of documents that have no type. */
export type BulkOperation<Schema extends Document> = string extends keyof Schema ? Document
  : AnyBulkWriteOperation<Schema>;

/** The methods of `Collection` that send many writes at once. */
export abstract class CollectionBulkWrites<Schema extends Document> extends CollectionFindAndModify<Schema> {
  /** Runs a list of inserts, updates, replacements and deletions. */
  async bulkWrite(
    operations: readonly BulkOperation<Schema>[],
    options?: WithBareConcern<BulkWriteOptions>,
  ): Promise<BulkWriteResult> {
    if (!Array.isArray(operations)) {
      throw new MongoInvalidArgumentError(`bulkWrite() needs an array of operations, not ${kindOf(operations)}`);
    }
    const driverOptions = crudOptions(this[SCOPE], "bulkWrite", options);
    const bulk = startBatches(this.driver, driverOptions);
    for (const operation of operations) bulk.raw(preparedOperation(this[SCOPE].context, operation));
    return await executeBatches(
      this[SCOPE],
      bulk,
      await reviewBatches(this[SCOPE], bulk, this.getFullName(), driverOptions),
    );
  }

  /** Starts a list of writes that run in order, and stop at the first error. */
  initializeOrderedBulkOp(options?: WithBareConcern<BulkWriteOptions>): Bulk {
    return this.#startBulk("initializeOrderedBulkOp", options);
  }

  /** Starts a list of writes that run in any order, and go on after an error. */
  initializeUnorderedBulkOp(options?: WithBareConcern<BulkWriteOptions>): Bulk {
    return this.#startBulk("initializeUnorderedBulkOp", options);
  }

  #startBulk(method: "initializeOrderedBulkOp" | "initializeUnorderedBulkOp", options?: BulkWriteOptions): Bulk {
    return new Bulk(this[SCOPE], this.driver[method](crudOptions(this[SCOPE], method, options)), this.getFullName());
  }
}
