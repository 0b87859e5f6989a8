// Hands a cursor's batches to the sandbox without leaving copies of them behind.
import { collectGarbage } from "../base/garbage.ts";
import type { Batch } from "../protocol/results.ts";

/** The driver leaves two spent buffers for each batch. Unasked, the collector lets about 60 MB of them gather. */
const COLLECT_AFTER_BYTES = 16 << 20;
const MOST_COLLECTING_SHARE = 0.5;

let bytesSinceCollecting = 0;

/** Gives the buffers to transfer with a batch. A cursor that waits for data keeps its batch, and may send it again. */
export function transferOf({ bytes, waits, last }: Batch): ArrayBuffer[] {
  bytesSinceCollecting += bytes.length;
  if (bytesSinceCollecting >= COLLECT_AFTER_BYTES && !last) {
    bytesSinceCollecting = 0;
    // Put off, so that it runs while the sandbox decodes this batch and the server prepares the next.
    setTimeout(collectGarbage, 0, MOST_COLLECTING_SHARE);
  }
  return waits ? [] : [bytes.buffer as ArrayBuffer];
}
