// Inserts documents that the sandbox has encoded, without decoding them.
//
// The driver has no public way to do that. This file is the only one that fills a bulk operation's batches by hand;
// a test holds it to the driver. Sending, retrying and reporting stay the driver's.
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
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { decodeAsSent } from "../../driver/exact-replies.ts";
import { correctBulkError, startBatches } from "./batches.ts";

interface BulkState {
  batches: object[];
  bulkResult: { insertedIds: Document[]; writeErrors: { index: number; err: { op?: Document } }[] };
  maxBsonObjectSize: number;
  maxBatchSizeBytes: number;
  maxWriteBatchSize: number;
  maxKeySize: number;
}

const SMALLEST_DOCUMENT = 5;

/** Stands for all the documents of a batch. Were the driver ever to encode it, nothing would be sent. */
const ENCODED: Document = {
  toBSON(): never {
    throw new MongoshRuntimeError("The driver has tried to encode documents that are encoded already");
  },
};

/** Gives where each document starts, and where the last one ends. What is inside them is for the server to judge. */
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

/** Splits the documents just where the driver would. */
function fillBatches(state: BulkState, bytes: Uint8Array, bounds: number[]): void {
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

/** Gives an error the documents and the `_id`s that the driver would have put in it. */
function completeError(error: MongoBulkWriteError, bulk: BulkOperationBase, bytes: Uint8Array, bounds: number[]): void {
  const { bulkResult } = (bulk as unknown as { s: BulkState }).s;
  const documentAt = (index: number): Document => decodeAsSent(bytes.subarray(bounds[index], bounds[index + 1]));
  for (const { index, err } of bulkResult.writeErrors) err.op = documentAt(index);
  const failed = new Set(bulkResult.writeErrors.map(({ index }) => index));
  for (let index = 0; index < bounds.length - 1; index++) {
    const { _id } = documentAt(index);
    bulkResult.insertedIds.push({ index, _id });
    if (!failed.has(index)) error.result.insertedIds[index] = _id;
  }
  correctBulkError(error);
}

/** Whether the driver would send documents just as the sandbox has encoded them. */
function sendsAsEncoded(collection: Collection, options: BulkWriteOptions): boolean {
  const { autoEncryption, forceServerObjectId, ignoreUndefined, checkKeys } = collection.db.client.options as Document;
  const isUsual = !(autoEncryption || forceServerObjectId || ignoreUndefined || checkKeys);
  const isConnected = (collection.db.client as { topology?: unknown }).topology != null;
  return isUsual && isConnected && !(options.forceServerObjectId || options.ignoreUndefined || options.checkKeys) &&
    options.serializeFunctions === undefined;
}

/**
 * Inserts documents that lie end to end, each with its `_id`. The result lists no `_id`s; an error does.
 * Gives undefined, having sent nothing, if the driver must see the documents themselves.
 */
export async function insertEncoded(
  collection: Collection,
  bytes: Uint8Array,
  options: BulkWriteOptions,
): Promise<{ result: BulkWriteResult; acknowledged: boolean } | undefined> {
  if (!sendsAsEncoded(collection, options)) return undefined;
  const bulk = startBatches(collection, options);
  const state = (bulk as unknown as { s: BulkState }).s;
  const bounds = boundsOf(bytes, state.maxBsonObjectSize);
  fillBatches(state, bytes, bounds);
  try {
    return { result: await bulk.execute(options), acknowledged: bulk.writeConcern?.w !== 0 };
  } catch (error) {
    if (error instanceof MongoBulkWriteError) completeError(error, bulk, bytes, bounds);
    throw error;
  }
}
