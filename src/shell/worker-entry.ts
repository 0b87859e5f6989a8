import { fileURLToPath } from "node:url";
import { parserFiles } from "../rewrite/parser-files.ts";

/** The Worker's first module. `deno pack` renames the file, and follows that here but not in a `new URL()`. */
export const WORKER_URL: string = import.meta.resolve("../sandbox/worker.ts");

/** Never called. Deno fetches, packs and embeds only what some `import` names, and no other one names these. */
export function workerModules(): Promise<unknown>[] {
  return [import("../sandbox/worker.ts"), import("@swc/wasm")];
}

// A clone and the installed command start a tenth sooner with Deno's `lazy-dynamic-imports`, under which it looks at a
// module only when that is imported. The two functions below make up for that.

/** What the Worker must be allowed to read: SWC, and those of our modules that it imports later. */
export function workerFiles(): string[] {
  const sources = new URL("..", WORKER_URL);
  return [...parserFiles(), ...sources.protocol === "file:" ? [fileURLToPath(sources)] : []];
}

/** To be awaited before a shell starts. SWC is never imported, so on a first run nothing may have fetched it yet. */
export async function fetchParser(): Promise<void> {
  try {
    Deno.statSync(new URL(import.meta.resolve("@swc/wasm")));
  } catch {
    await import("@swc/wasm");
  }
}
