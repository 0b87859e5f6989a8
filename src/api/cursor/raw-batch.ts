// Takes a batch from the driver's cursor as the bytes that the server sent.
//
// The public way, `raw: true`, parses each document's outline and slices it out, which costs several times more than
// the server's own scan. So this reaches into the driver's cursor, as change-stream/server-stream.ts does.
import { type AbstractCursor, BSON } from "mongodb";

interface CursorInternals {
  fetchBatch(): Promise<void>;
  documents: { isExplain?: boolean; batchSize: number; batch: { toBytes(): Uint8Array }; clear(): void } | null;
}

export interface RawBatch {
  /** A BSON array, in a buffer of its own. */
  bytes: Uint8Array;
  count: number;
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

/** Fetches once, unless documents are waiting. The batch is empty at the end, or if a tailable cursor has no news. */
export async function takeRawBatch(cursor: AbstractCursor): Promise<RawBatch> {
  const internals = cursor as unknown as CursorInternals;
  if (cursor.bufferedCount() === 0) await internals.fetchBatch();
  const count = cursor.bufferedCount();
  const response = internals.documents;
  if (response === null || response.isExplain || count !== response.batchSize) {
    return batchOf(cursor.readBufferedDocuments());
  }
  const bytes = new Uint8Array(response.batch.toBytes());
  response.clear();
  return { bytes, count };
}
