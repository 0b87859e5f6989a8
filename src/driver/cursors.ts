// Reads the driver's cursors as the bytes that the server sent, and closes them safely while a read is waiting.
//
// The public way, `raw: true`, parses each document's outline and slices it out, which costs several times more than
// the server's own scan.
import { type AbstractCursor, BSON, type ChangeStream } from "mongodb";
import { once } from "node:events";
import { type Cursor, cursorInternals, cursorOfStream } from "./internals.ts";

export interface RawBatch {
  /** A BSON array, in a buffer of its own. */
  bytes: Uint8Array;
  count: number;
}

/** The server fills a batch up to 16 MB, unless told a count. Past this size, a result is taken to be a long one. */
const LONG_RESULT_BYTES = 8 << 20;
/** The rest of a long result comes in batches of about this size, so that memory does not pile up. */
const PACED_BYTES = 2 << 20;

const paced = new WeakSet<Cursor>();

/**
 * Once a result proves long, sets `batchSize` so that each batch is about `PACED_BYTES`, unless the user has set one.
 */
function pace(cursor: Cursor, { bytes, count }: RawBatch): void {
  if (cursor.cursorOptions.batchSize === undefined && bytes.length >= LONG_RESULT_BYTES) paced.add(cursor);
  if (paced.has(cursor) && count > 0) cursor.cursorOptions.batchSize = Math.ceil(count * PACED_BYTES / bytes.length);
}

/** Makes a batch of documents that are already decoded. */
export function batchOf(documents: readonly BSON.Document[]): RawBatch {
  const array = { ...documents };
  const bytes = BSON.serialize(
    array,
    { minInternalBufferSize: BSON.calculateObjectSize(array) } as BSON.SerializeOptions,
  );
  return { bytes: new Uint8Array(bytes), count: documents.length };
}

/** Leaves out the first documents of a BSON array. The rest keep their keys, which no reader looks at. */
export function withoutFirst(bytes: Uint8Array, count: number): Uint8Array {
  if (count === 0) return bytes;
  const [, , , start, size] = [...BSON.onDemand.parseToElements(bytes)][count - 1];
  const rest = bytes.slice(start + size - 4);
  new DataView(rest.buffer).setInt32(0, rest.length, true);
  return rest;
}

/** Whether a mongos has said of the last batch that it goes on without a shard. */
export function isPartial(cursor: AbstractCursor): boolean {
  const { findOptions, documents } = cursorInternals(cursor);
  return Boolean(findOptions?.allowPartialResults) &&
    documents?.cursor?.get("partialResultsReturned", BSON.BSONType.bool) === true;
}

/** Fetches once, unless documents are waiting. The batch is empty at the end, or if a tailable cursor has no news. */
export async function takeRawBatch(cursor: AbstractCursor): Promise<RawBatch> {
  const internals = cursorInternals(cursor);
  if (cursor.bufferedCount() === 0) await internals.fetchBatch();
  const count = cursor.bufferedCount();
  const response = internals.documents;
  if (response === null || response.isExplain || count !== response.batchSize) {
    return batchOf(cursor.readBufferedDocuments());
  }
  const batch = { bytes: new Uint8Array(response.batch.toBytes()), count };
  response.clear();
  pace(internals, batch);
  return batch;
}

/**
 * Closes with the driver's `cleanup` switched off for later calls. When the waiting read returns, the driver would call
 * it again, and end the session that `killCursors` still needs while it waits for a socket.
 */
async function closeDespiteRead(cursor: AbstractCursor, close: () => Promise<void>): Promise<void> {
  const internals = cursorInternals(cursor);
  const closing = close();
  internals.cleanup = () => Promise.resolve();
  await closing.finally(() => delete internals.cleanup);
}

/** Closes a cursor on which a read may be waiting. */
export async function closeCursor(cursor: AbstractCursor): Promise<void> {
  // After an abort the driver is closing it already, and a second close would keep that from reaching the server.
  if (cursor.killed && !cursorInternals(cursor).hasEmittedClose) await once(cursor, "close");
  else await closeDespiteRead(cursor, () => cursor.close());
}

/** The same for a change stream. */
export function closeStream(stream: ChangeStream): Promise<void> {
  return closeDespiteRead(cursorOfStream(stream), () => stream.close());
}

/** Opens a change stream on the server. The driver does so only with a first read, which waits a second for an event. */
export function openStream(stream: ChangeStream): Promise<void> {
  return cursorInternals(cursorOfStream(stream)).cursorInit();
}

/** The `host:port` of the server that a change stream was opened on. */
export function addressOfStream(stream: ChangeStream): string | undefined {
  return cursorInternals(cursorOfStream(stream)).server?.description.address;
}

/** The last batch of a change stream as the server sent it: a BSON array. */
export function lastBatchOfStream(stream: ChangeStream): Uint8Array {
  return new Uint8Array(cursorInternals(cursorOfStream(stream)).documents!.batch.toBytes());
}
