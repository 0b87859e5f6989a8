// What `bulkWrite()` and `Bulk` share: filling the driver's batches, and sending them.
import {
  type AnyBulkWriteOperation,
  type Batch,
  BatchType,
  type BulkOperationBase,
  type BulkWriteOptions,
  type BulkWriteResult as DriverResult,
  type Collection,
  type Document,
  MongoBulkWriteError,
  MongoInvalidArgumentError,
  WriteConcern,
} from "mongodb";
import { isDocument } from "../../base/value-kinds.ts";
import { sendBatches } from "../../driver/bulk-batches.ts";
import { withOneClock } from "../connection/time-limit.ts";
import type { Context } from "../context.ts";
import { convertOptions, warnOfSortedDeletion, warnOfUnknownOptions } from "../arguments/options.ts";
import { insertable, preparedUpdate, withPlainOperators } from "../arguments/documents.ts";
import { reviewTogether } from "../guards/guards.ts";
import { BulkWriteResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { noteLowerBound } from "./lower-bound.ts";

const KINDS: ReadonlySet<string> = new Set([
  "insertOne",
  "updateOne",
  "updateMany",
  "replaceOne",
  "deleteOne",
  "deleteMany",
]);

/** Names the write in an operation. The driver would pick one of several, and pass over all else in silence. */
function kindOfWrite(context: Context, operation: Document): string | undefined {
  const keys = Object.keys(operation);
  if (keys.length === 1) return keys[0];
  const [kind, second] = keys.filter((key) => KINDS.has(key));
  if (second !== undefined) {
    throw new MongoInvalidArgumentError(
      `An operation of bulkWrite() has both ${kind} and ${second}: give each an object of its own`,
    );
  }
  const stray = JSON.stringify(keys.find((key) => key !== kind));
  if (kind !== undefined) {
    context.warn(`bulkWrite() ignores ${stray} beside ${kind}. Its options go inside it`);
  }
  return kind;
}

/** Starts a bulk operation of the driver's, ordered unless the options say otherwise. */
export function startBatches(collection: Collection, options: BulkWriteOptions): BulkOperationBase {
  return options.ordered === false
    ? collection.initializeUnorderedBulkOp(options)
    : collection.initializeOrderedBulkOp(options);
}

/** Prepares, in place, the update or the replacement in one write of a bulk write of any kind. */
export function prepareStatement(context: Context, kind: string, statement: Document): void {
  if (kind === "deleteOne") warnOfSortedDeletion(context, statement);
  if ("update" in statement) statement.update = preparedUpdate(context, statement.update);
  if ("replacement" in statement) statement.replacement = withPlainOperators(statement.replacement);
}

/** Prepares one operation of `bulkWrite()`. A malformed one is passed on unchanged, for the driver to refuse. */
export function preparedOperation(context: Context, operation: Document): AnyBulkWriteOperation {
  const kind = isDocument(operation) ? kindOfWrite(context, operation) : undefined;
  if (kind === undefined || !isDocument(operation[kind])) return operation as AnyBulkWriteOperation;
  if (kind === "insertOne") {
    const { insertOne } = operation;
    return {
      insertOne: { document: insertable("bulkWrite", "document" in insertOne ? insertOne.document : insertOne) },
    };
  }
  const statement = convertOptions(context, operation[kind]);
  warnOfUnknownOptions(context, "bulkWrite", statement, "filter update replacement");
  prepareStatement(context, kind, statement);
  return { [kind]: statement } as AnyBulkWriteOperation;
}

/**
 * Corrects the keys of `upsertedIds`. The driver assumes that a batch's operations were consecutive in the caller's
 * list, which is not so for unordered writes, since those are batched by kind.
 */
function renumberUpserts(result: DriverResult, batches: Batch[]): void {
  const updates = batches.filter(({ batchType }) => batchType === BatchType.UPDATE);
  const upsertedIds = Object.entries(result.upsertedIds).map(([index, id]) => {
    const { originalIndexes, originalZeroIndex } = updates.findLast((batch) => batch.originalZeroIndex <= +index)!;
    return [originalIndexes[+index - originalZeroIndex], id];
  });
  Object.assign(result, { upsertedIds: Object.fromEntries(upsertedIds) });
}

/** Has the guards see all the batches before any is sent. Gives the options to execute them with. */
export function reviewBatches(
  scope: Scope,
  bulk: BulkOperationBase,
  namespace: string,
  options: BulkWriteOptions,
): Promise<BulkWriteOptions> {
  const [database, ...rest] = namespace.split(".");
  const commandOf = ({ batchType, operations }: Batch): Document =>
    batchType === BatchType.INSERT
      ? { insert: rest.join("."), documents: operations }
      : batchType === BatchType.DELETE
      ? { delete: rest.join("."), deletes: operations }
      : { update: rest.join("."), updates: operations };
  const { ignoreUndefined } = bulk.bsonOptions;
  return reviewTogether(scope.connection, database, bulk.batches.map(commandOf), { ignoreUndefined, ...options });
}

/** Sends the batches, one after another. */
export async function executeBatches(
  scope: Scope,
  bulk: BulkOperationBase,
  options: BulkWriteOptions,
): Promise<BulkWriteResult> {
  const { batches } = bulk;
  try {
    const result = await sendBatches(bulk, withOneClock(options));
    renumberUpserts(result, batches);
    return new BulkWriteResult(result, (WriteConcern.fromOptions(options) ?? bulk.writeConcern)?.w !== 0);
  } catch (error) {
    if (error instanceof MongoBulkWriteError) {
      renumberUpserts(error.result, batches);
      // The driver lists no failed writes if the write concern is unmet too, or if a later command is refused.
      error.writeErrors = error.result.getWriteErrors();
      noteLowerBound(scope, error);
    }
    throw error;
  }
}
