import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The files that a Worker must be allowed to read in order to load SWC: its glue script, then its WASM. */
export function parserFiles(): string[] {
  const glue = import.meta.resolve("@swc/wasm");
  const path = createRequire(glue).resolve("./wasm.js");
  return [path, join(dirname(path), "wasm_bg.wasm")];
}
