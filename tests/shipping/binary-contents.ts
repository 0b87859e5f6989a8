// Reads what `deno compile` has put in a binary. Each part is its length in eight bytes, and then its bytes.
import type { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";

/** The part whose bytes begin at `start`. */
function partAt(binary: Buffer, start: number): Buffer {
  return binary.subarray(start, start + Number(binary.readBigUInt64LE(start - 8)));
}

/** Gives the flags and settings, and each file's bytes by its path. */
export function contentsOf(path: string) {
  const binary = readFileSync(path);
  const metadataStart = binary.lastIndexOf('{"argv":');
  const treeStart = binary.indexOf('[{"Dir":', metadataStart);
  const tree = partAt(binary, treeStart);
  const data = partAt(binary, treeStart + tree.length + 8);
  const filesIn = (entries, folder) =>
    entries.flatMap(({ Dir, File }) =>
      Dir ? filesIn(Dir.e, `${folder}${Dir.n}/`) : [[folder + File.n, data.subarray(File.o[0], File.o[0] + File.o[1])]]
    );
  return {
    metadata: JSON.parse(partAt(binary, metadataStart).toString()),
    files: Object.fromEntries(filesIn(JSON.parse(tree.toString()), "")) as Record<string, Buffer>,
  };
}
