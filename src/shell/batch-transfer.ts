// Hands a cursor's batches to the sandbox without leaving copies of them behind.
import { collectGarbage } from "../base/garbage.ts";
import type { Batch } from "../protocol/results.ts";

/** The driver leaves two spent buffers for each batch. Unasked, the collector lets about 60 MB of them gather. */
const COLLECT_AFTER_BYTES = 16 << 20;
const MOST_COLLECTING_SHARE = 0.5;

let bytesSinceCollecting = 0;

/** Gives the buffers to move with a batch: none for a stream, which may have to send it again. */
export function transferOf({ bytes, waits, last }: Batch): ArrayBuffer[] {
  bytesSinceCollecting += bytes.length;
  if (bytesSinceCollecting >= COLLECT_AFTER_BYTES && !last) {
    bytesSinceCollecting = 0;
    // By then the sandbox has the batch, and the server is at work on the next.
    setTimeout(collectGarbage, 0, MOST_COLLECTING_SHARE);
  }
  return waits ? [] : [bytes.buffer as ArrayBuffer];
}
