// The shell's own code that is loaded at its first use, which may be in a constructor or a callback.
import type { Caller, ShellTask } from "../calls/caller.ts";
import { requireOwnModule } from "./require-guard.ts";

/**
 * Gives a task that loads a module: by `load` if the caller can await, and else synchronously from `url`. `load`
 * must name it in a plain `import()`, or Deno would neither pack nor embed it. `url` must be a constant from
 * `import.meta.resolve`, which `deno pack` does not rewrite inside the arguments of a call.
 */
export function lazyModule<Exports>(url: string, load: () => Promise<Exports>): (caller: Caller) => ShellTask<Exports> {
  const location = new URL(url);
  let exports: Exports | undefined;
  return function* (caller) {
    return exports ??= (caller.canAwait ? yield load() : requireOwnModule(location)) as Exports;
  };
}
