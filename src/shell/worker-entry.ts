/** The Worker's first module. `deno pack` renames the file, and follows that here but not in a `new URL()`. */
export const WORKER_URL: string = import.meta.resolve("../sandbox/worker.ts");

/** Never called. Deno fetches, packs and embeds only what some `import` names, and no other one names these. */
export function workerModules(): Promise<unknown>[] {
  return [import("../sandbox/worker.ts"), import("@swc/wasm")];
}
