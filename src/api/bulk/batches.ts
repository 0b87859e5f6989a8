// What `bulkWrite()` and `Bulk` share: filling the driver's batches, and sending them.
import {
  type AnyBulkWriteOperation,
  type Batch,
  BatchType,
  type BulkOperationBase,
  type BulkWriteOptions,
  type BulkWriteResult as DriverResult,
  type Document,
  MongoBulkWriteError,
  WriteConcern,
} from "mongodb";
import type { Context } from "../context.ts";
import { convertOptions } from "../crud-options.ts";
import { insertable, isDocument, withPlainOperators } from "../crud-documents.ts";
import { BulkWriteResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { preparedUpdate } from "../updates.ts";

/** Readies one operation of `bulkWrite()` for the driver, which has the errors for those that are malformed. */
export function preparedOperation(context: Context, operation: Document): AnyBulkWriteOperation {
  const [kind] = isDocument(operation) ? Object.keys(operation) : [];
  if (kind === undefined || !isDocument(operation[kind])) return operation as AnyBulkWriteOperation;
  if (kind === "insertOne") {
    const { insertOne } = operation;
    return {
      insertOne: { document: insertable("bulkWrite", "document" in insertOne ? insertOne.document : insertOne) },
    };
  }
  const statement = convertOptions(context, operation[kind]);
  if ("update" in statement) statement.update = preparedUpdate(context, statement.update);
  if ("replacement" in statement) statement.replacement = withPlainOperators(statement.replacement);
  return { [kind]: statement } as AnyBulkWriteOperation;
}

/** The driver numbers upserts as if the operations of a batch had been neighbours, which unordered ones need not be. */
function renumberUpserts(result: DriverResult, batches: Batch[]): void {
  const updates = batches.filter(({ batchType }) => batchType === BatchType.UPDATE);
  const upsertedIds = Object.entries(result.upsertedIds).map(([place, id]) => {
    const { originalIndexes, originalZeroIndex } = updates.findLast((batch) => batch.originalZeroIndex <= +place)!;
    return [originalIndexes[+place - originalZeroIndex], id];
  });
  Object.assign(result, { upsertedIds: Object.fromEntries(upsertedIds) });
}

/** In a shell that confirms, asks once for all the batches, before any is sent. */
export async function confirmBatches(
  scope: Scope,
  bulk: BulkOperationBase,
  namespace: string,
  options: Document,
): Promise<void> {
  const [database, ...rest] = namespace.split(".");
  const commandOf = ({ batchType, operations }: Batch): Document =>
    batchType === BatchType.DELETE
      ? { delete: rest.join("."), deletes: operations }
      : { update: rest.join("."), updates: operations };
  const commands = (): Document[] =>
    bulk.batches.filter(({ batchType }) => batchType !== BatchType.INSERT).map(commandOf);
  await scope.confirm(database, commands, { ...bulk.bsonOptions, ...options });
}

/** Sends the batches, one after another. */
export async function executeBatches(bulk: BulkOperationBase, options: BulkWriteOptions): Promise<BulkWriteResult> {
  const { batches } = bulk;
  try {
    const result = await bulk.execute(options);
    renumberUpserts(result, batches);
    return new BulkWriteResult(result, (WriteConcern.fromOptions(options) ?? bulk.writeConcern)?.w !== 0);
  } catch (error) {
    if (error instanceof MongoBulkWriteError) renumberUpserts(error.result, batches);
    throw error;
  }
}
