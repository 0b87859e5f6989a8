// V8 ends the whole process when a Worker's heap is full, so the sandbox gives up shortly before.
import process from "node:process";
import { collectGarbage } from "../../base/garbage.ts";

const MEBIBYTE = 1 << 20;
/** The part of the heap's limit that is kept for young objects, at most. */
const YOUNG_SPACE = 96 * MEBIBYTE;
/** With this share of the heap in use, V8 may give up on collecting, and end the process. */
const FULL = 0.8;
const MOST_COLLECTING_SHARE = 0.7;

const { memoryUsage } = Deno;
let limit: number | undefined;

/** The error to report, if the heap is nearly full. */
export function memoryFault(): Error | undefined {
  limit ??= process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  const size = limit > 2 * YOUNG_SPACE ? limit - YOUNG_SPACE : limit / 2;
  const hasRoom = (): boolean => memoryUsage().heapUsed < FULL * size;
  if (hasRoom() || (collectGarbage(MOST_COLLECTING_SHARE) && hasRoom())) return undefined;
  const mebibytes = size / MEBIBYTE | 0;
  return new RangeError(
    `The script ran out of memory (${mebibytes} MiB). Read cursors with forEach() rather than toArray(), ` +
      `or allow more with DENO_V8_FLAGS=--max-old-space-size=${2 * mebibytes}`,
  );
}
