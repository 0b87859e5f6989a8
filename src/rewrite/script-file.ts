import { Buffer } from "node:buffer";
import process from "node:process";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { decodeScript } from "../base/script-text.ts";
import { checkSize } from "./limits.ts";

const CHUNK_SIZE = 1 << 16;

/** An `import` would load it at every start, in both threads, with all of its streams. */
const fs = (): typeof import("node:fs") => process.getBuiltinModule("node:fs");

/** Reads to the end, also of a pipe or a device, but never past the size limit. */
function readWithinLimit(descriptor: number, expectedSize: number): Uint8Array {
  checkSize(expectedSize);
  const chunks: Uint8Array[] = [];
  for (let total = 0;;) {
    const chunk = Buffer.allocUnsafe(Math.max(expectedSize - total, CHUNK_SIZE));
    const count = fs().readSync(descriptor, chunk);
    if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, count));
    checkSize(total += count);
  }
}

/** The text of a script file, or of standard input if there is no path. */
export function readScriptFile(path: string | undefined, encoding?: string): string {
  // On Windows, `fstat` fails for a console.
  if (path === undefined) return decodeScript(readWithinLimit(0, 0), "stdin", encoding);
  const descriptor = fs().openSync(path, "r");
  try {
    const stats = fs().fstatSync(descriptor);
    if (stats.isDirectory()) throw new MongoshInvalidInputError(`${path} is a folder: name a script in it`);
    return decodeScript(readWithinLimit(descriptor, stats.size), path, encoding);
  } finally {
    fs().closeSync(descriptor);
  }
}
