// Takes a batch from the driver's cursor as the bytes that the server sent.
//
// The public way, `raw: true`, parses each document's outline and slices it out, which costs several times more than
// the server's own scan. So this reaches into the driver's cursor, as change-stream/server-stream.ts does.
import { type AbstractCursor, BSON } from "mongodb";

interface CursorInternals {
  fetchBatch(): Promise<void>;
  cursorOptions: { batchSize?: number };
  findOptions?: { allowPartialResults?: boolean };
  documents: {
    isExplain?: boolean;
    batchSize: number;
    batch: { toBytes(): Uint8Array };
    cursor?: { get(name: string, type: number): unknown };
    clear(): void;
  } | null;
}

export interface RawBatch {
  /** A BSON array, in a buffer of its own. */
  bytes: Uint8Array;
  count: number;
}

/** The server fills a batch up to 16 MB, unless told a count. Past this size, a result is taken to be a long one. */
const LONG_RESULT_BYTES = 8 << 20;
/** The rest of a long result comes in batches of about this size, so that memory does not pile up. */
const PACED_BYTES = 2 << 20;

const paced = new WeakSet<CursorInternals>();

/** A size that the user has chosen is left alone. */
function pace(cursor: CursorInternals, { bytes, count }: RawBatch): void {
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
  const { findOptions, documents } = cursor as unknown as CursorInternals;
  return Boolean(findOptions?.allowPartialResults) &&
    documents?.cursor?.get("partialResultsReturned", BSON.BSONType.bool) === true;
}

/** Fetches once, unless documents are waiting. The batch is empty at the end, or if a tailable cursor has no news. */
export async function takeRawBatch(cursor: AbstractCursor): Promise<RawBatch> {
  const internals = cursor as unknown as CursorInternals;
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
