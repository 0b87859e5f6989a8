import { createHash } from "node:crypto";
import { basename } from "node:path";

/** Throws unless the file has this SHA-256, given in hexadecimal. */
export async function verifySha256(path: string, expected: string): Promise<void> {
  const hash = createHash("sha256");
  for await (const chunk of (await Deno.open(path)).readable) hash.update(chunk);
  const actual = hash.digest("hex");
  if (actual !== expected.toLowerCase()) {
    throw new Error(`${basename(path)} has the checksum ${actual} instead of ${expected}, so it was thrown away`);
  }
}
