// Keeps a long read from growing the sandbox.
import { collectGarbage } from "../../base/garbage.ts";

const LARGE_BATCH_BYTES = 1 << 18;
/** Left alone, V8 goes on doubling the young heap of code that makes garbage steadily. A collection shrinks it. */
const COLLECT_AFTER_BYTES = 32 << 20;
const MOST_COLLECTING_SHARE = 0.1;

let bytesSinceCollecting = 0;

/** Gives a large batch's memory back now. Nothing may refer to its bytes any more. */
export function freeBatch({ buffer, length }: Uint8Array): void {
  if (length < LARGE_BATCH_BYTES) return;
  (buffer as ArrayBuffer).transfer(0);
  bytesSinceCollecting += length;
  if (bytesSinceCollecting >= COLLECT_AFTER_BYTES && collectGarbage(MOST_COLLECTING_SHARE)) bytesSinceCollecting = 0;
}
