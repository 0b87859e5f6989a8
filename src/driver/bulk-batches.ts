// The batches of the driver's bulk operations: filling them with documents that are encoded already, for which it has
// no public way, and sending them. Retrying and reporting stay the driver's.
import {
  BatchType,
  type BulkOperationBase,
  type BulkWriteOptions,
  type BulkWriteResult,
  type Collection,
  type Document,
  MongoBulkWriteError,
  MongoInvalidArgumentError,
} from "mongodb";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../base/errors.ts";
import { bulkInternals, clientInternals } from "./internals.ts";

const SMALLEST_DOCUMENT = 5;

/**
 * A placeholder for a batch's documents. The driver sends `serializedOperations` instead; if it did not, this throws.
 */
const ENCODED: Document = {
  toBSON(): never {
    throw new MongoshRuntimeError("The driver has tried to encode documents that are encoded already");
  },
};

/** The offset of each document, and the end of the last. Only the sizes are checked: the server validates the rest. */
function boundsOf(bytes: Uint8Array, largest: number): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const bounds = [0];
  for (let at = 0; at < bytes.length;) {
    const size = at + SMALLEST_DOCUMENT <= bytes.length ? view.getInt32(at, true) : 0;
    if (size < SMALLEST_DOCUMENT || bytes[(at += size) - 1] !== 0) {
      throw new MongoshInvalidInputError("The documents to insert are not BSON");
    }
    if (size >= largest) throw new MongoInvalidArgumentError(`Document is larger than the maximum size ${largest}`);
    bounds.push(at);
  }
  return bounds;
}

/** Adds the insertion of documents that lie end to end, split just where the driver would split them. */
export function addEncodedInserts(bulk: BulkOperationBase, bytes: Uint8Array): void {
  const state = bulkInternals(bulk);
  const bounds = boundsOf(bytes, state.maxBsonObjectSize);
  for (let next = 0; next < bounds.length - 1;) {
    const first = next;
    const originalIndexes = [next++];
    while (
      next < bounds.length - 1 && next - first + 1 < state.maxWriteBatchSize &&
      bounds[next + 1] - bounds[first] + (next - first + 1) * state.maxKeySize < state.maxBatchSizeBytes
    ) originalIndexes.push(next++);
    state.batches.push({
      batchType: BatchType.INSERT,
      originalZeroIndex: first,
      originalIndexes,
      operations: [ENCODED],
      serializedOperations: [bytes.subarray(bounds[first], bounds[next])],
    });
  }
}

/** Whether the driver would send documents just as the sandbox has encoded them. */
export function sendsAsEncoded(collection: Collection, options: BulkWriteOptions): boolean {
  const { autoEncryption, forceServerObjectId, ignoreUndefined, checkKeys } = collection.db.client.options as Document;
  const isUsual = !(autoEncryption || forceServerObjectId || ignoreUndefined || checkKeys);
  const isConnected = clientInternals(collection.db.client).topology != null;
  return isUsual && isConnected && !(options.forceServerObjectId || options.ignoreUndefined || options.checkKeys) &&
    options.serializeFunctions === undefined;
}

/**
 * Sends the batches. The result, or that of the error, lists the `_id` of each insert that is known to have been done.
 *
 * The driver would also list those that were never sent, and would compare every id with every failed write after
 * each batch, which takes minutes for a long list of duplicates. So the ids are kept from it.
 */
export async function sendBatches(bulk: BulkOperationBase, options: BulkWriteOptions): Promise<BulkWriteResult> {
  const { bulkResult } = bulkInternals(bulk);
  const { batches } = bulk;
  const ids = bulkResult.insertedIds.splice(0);
  try {
    const result = await bulk.execute(options);
    for (const { index, _id } of ids) result.insertedIds[index] = _id;
    bulkResult.insertedIds = ids;
    return result;
  } catch (error) {
    if (!(error instanceof MongoBulkWriteError)) throw error;
    const { result } = error;
    bulkResult.insertedIds = ids;
    const failed = new Set(result.getWriteErrors().map(({ index }) => index));
    const inserted = batches.filter(({ batchType }) => batchType === BatchType.INSERT)
      .flatMap(({ originalIndexes }) => originalIndexes);
    for (let at = 0, left = result.insertedCount; left > 0 && at < inserted.length; at++) {
      if (failed.has(inserted[at])) continue;
      // Encoded documents have no ids here: whoever encoded them fills those in.
      result.insertedIds[inserted[at]] = ids[at]?._id;
      left--;
    }
    for (const { err } of result.getWriteErrors()) if (err.op === ENCODED) Object.assign(err, { op: undefined });
    throw error;
  }
}
