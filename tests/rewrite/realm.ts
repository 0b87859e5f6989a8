import vm from "node:vm";
import { rewrite, type RewriteOptions, rewriteScript } from "../../src/rewrite/rewrite.ts";
import { installRuntime, REWRITE_RUNTIME } from "../../src/rewrite/runtime.ts";

type RunOptions = RewriteOptions & { filename?: string };

export const MARK = Symbol.for("@@mongosh.syntheticPromise");

export const marked = (promise: Promise<unknown>) => Object.assign(promise, { [MARK]: true });

/** A context with the runtime and nothing of the shell. `later(value)` gives a marked promise of the value. */
export function bareRealm(globals: object = {}) {
  const context = vm.createContext({ later: (value: unknown) => marked(Promise.resolve(value)), ...globals });
  vm.runInContext(REWRITE_RUNTIME, context);
  return async (source: string) => await vm.runInContext(await rewrite(source), context);
}

/** Readies this realm as the sandbox does. `slow(value)` awaits where it may, and else "blocks". */
export function shellRealm() {
  const interrupted = new Int32Array(new SharedArrayBuffer(4));
  const stopped = Object.assign(new Error("stopped"), { [Symbol.for("@@mongosh.uncatchable")]: true });
  const hooks = { interrupted, interruption: () => stopped, afterAwait: () => {} };
  const runtime = installRuntime(hooks);
  const counts = { awaited: 0, blocked: 0 };
  function slow(value: unknown) {
    if (!runtime.canAwait(slow)) return counts.blocked++, value;
    counts.awaited++;
    return runtime.mark(Promise.resolve(value));
  }
  Object.assign(globalThis, { slow });
  const start = (source: string, options: RunOptions = {}) =>
    vm.runInThisContext(rewriteScript(source, options).code, {
      filename: options.filename,
      importModuleDynamically: ((specifier: string) => import(specifier)) as never,
    });
  const run = async (source: string, options?: RunOptions) => await start(source, options);
  return { run, start, runtime, hooks, counts, interrupted, stopped };
}
