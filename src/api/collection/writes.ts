// The work of a collection's inserts, updates, deletions and bulk writes. None changes the caller's documents.
import {
  type AnyBulkWriteOperation,
  type BulkWriteOptions,
  type DeleteOptions,
  type Document,
  MongoInvalidArgumentError,
  type UpdateOptions,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { addEncodedInserts, sendsAsEncoded } from "../../driver/bulk-batches.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments/checks.ts";
import { executeBatches, preparedOperation, reviewBatches, startBatches } from "../bulk/batches.ts";
import { hasOperators, insertable, kindOf, preparedOperators, type Update } from "../arguments/documents.ts";
import { crudOptions, warnOfSortedDeletion } from "../arguments/options.ts";
import {
  type BulkWriteResult,
  DeleteResult,
  type IdOf,
  InsertManyResult,
  type Stored,
  UpdateResult,
} from "../results.ts";
import type { WithBareConcern } from "../arguments/concerns.ts";
import type { AnyCollection, Collection } from "./collection.ts";

/** The driver's type insists on an `ObjectId` for the `_id` of documents that have no type. */
export type BulkOperation<Schema extends Document> = string extends keyof Schema ? Document
  : AnyBulkWriteOperation<Schema>;

/** The options of `update()`. */
export type LegacyUpdateOptions = WithBareConcern<UpdateOptions> & { multi?: boolean };

/** The options of `remove()`. */
export type RemoveOptions = WithBareConcern<DeleteOptions> & { justOne?: boolean };

/** With the option `explain`, the driver's reply is the explanation, and is given back as it is. */
function resultOf<Reply, Result>(Class: new (reply: Reply) => Result, reply: Reply, options: Document): Result {
  return options.explain === undefined ? new Class(reply) : reply as unknown as Result;
}

export async function insertMany<Schema extends Document>(
  collection: Collection<Schema>,
  documents: readonly (Schema | Stored<Schema>)[],
  options?: WithBareConcern<BulkWriteOptions>,
): Promise<InsertManyResult<IdOf<Schema>>> {
  requireArguments("insertMany", { documents });
  if (!Array.isArray(documents)) {
    throw new MongoInvalidArgumentError(`insertMany() needs an array of documents, not ${kindOf(documents)}`);
  }
  const driverOptions = crudOptions(collection[SCOPE], "insertMany", options);
  const bulk = startBatches(collection[DRIVER], driverOptions);
  for (const document of documents) bulk.insert(insertable("insertMany", document));
  const result = await executeBatches(collection[SCOPE], bulk, driverOptions);
  return new InsertManyResult(result) as InsertManyResult<IdOf<Schema>>;
}

/**
 * The fast path of `insertMany`, and of a `bulkWrite` that only inserts: the sandbox has encoded the documents into the
 * first `length` bytes. Gives undefined if the options rule that out, so that it must send them the usual way. The
 * sandbox fills in `insertedIds`, and the documents of the writes that failed.
 */
export async function insertEncoded(
  collection: AnyCollection,
  method: "insertMany" | "bulkWrite",
  bytes: Uint8Array,
  length: number,
  options?: WithBareConcern<BulkWriteOptions>,
): Promise<InsertManyResult | BulkWriteResult | undefined> {
  const driverOptions = crudOptions(collection[SCOPE], method, options);
  if (!sendsAsEncoded(collection[DRIVER], driverOptions)) return undefined;
  const bulk = startBatches(collection[DRIVER], driverOptions);
  addEncodedInserts(bulk, bytes.subarray(0, length));
  const result = await executeBatches(collection[SCOPE], bulk, driverOptions);
  return method === "bulkWrite" ? result : new InsertManyResult(result);
}

export async function updateMatching(
  collection: AnyCollection,
  method: "updateOne" | "updateMany",
  filter: Document,
  update: Update,
  given: UpdateOptions | undefined,
  calledAs: string = method,
): Promise<UpdateResult> {
  requireArguments(calledAs, { filter });
  const operators = preparedOperators(collection[SCOPE].context, calledAs, update);
  const options = crudOptions(collection[SCOPE], calledAs, given);
  return resultOf(UpdateResult, await collection[DRIVER][method](filter, operators, options), options);
}

export async function legacyUpdate(
  collection: AnyCollection,
  filter: Document,
  update: Update,
  optionsOrUpsert?: LegacyUpdateOptions | boolean,
  isMulti?: boolean,
): Promise<UpdateResult> {
  requireArguments("update", { filter, update });
  const hasOptions = isDocument(optionsOrUpsert);
  if (hasOptions && isMulti) {
    throw new MongoshInvalidInputError("update() takes no argument after its options: put multi: true among them");
  }
  const given = hasOptions ? optionsOrUpsert : { upsert: optionsOrUpsert, multi: isMulti };
  const { multi, ...options } = crudOptions(collection[SCOPE], "update", given as LegacyUpdateOptions);
  const isOldForm = !hasOptions && (options.upsert !== undefined || multi !== undefined);
  if (isOldForm && !multi && isDocument(update) && !hasOperators(update)) {
    return await collection.replaceOne(filter, update, options);
  }
  return await updateMatching(collection, multi ? "updateMany" : "updateOne", filter, update, options, "update");
}

export async function deleteMatching(
  collection: AnyCollection,
  method: "deleteOne" | "deleteMany",
  filter: Document,
  given?: DeleteOptions,
): Promise<DeleteResult> {
  requireArguments(method, { filter });
  const options = crudOptions(collection[SCOPE], method, given);
  if (method === "deleteOne") warnOfSortedDeletion(collection[SCOPE].context, options);
  return resultOf(DeleteResult, await collection[DRIVER][method](filter, options), options);
}

export async function bulkWrite<Schema extends Document>(
  collection: Collection<Schema>,
  operations: readonly BulkOperation<Schema>[],
  options?: WithBareConcern<BulkWriteOptions>,
): Promise<BulkWriteResult> {
  if (!Array.isArray(operations)) {
    throw new MongoInvalidArgumentError(`bulkWrite() needs an array of operations, not ${kindOf(operations)}`);
  }
  const driverOptions = crudOptions(collection[SCOPE], "bulkWrite", options);
  const bulk = startBatches(collection[DRIVER], driverOptions);
  for (const operation of operations) bulk.raw(preparedOperation(collection[SCOPE].context, operation));
  return await executeBatches(
    collection[SCOPE],
    bulk,
    await reviewBatches(collection[SCOPE], bulk, collection.getFullName(), driverOptions),
  );
}
