// Runs the garbage collector where waiting for it would let memory, or cursors on a server, pile up.
import process from "node:process";

const now = performance.now.bind(performance);
let collect: (() => void) | undefined;
let lastStart = 0;
let lastDuration = 0;

function makeCollector(): () => void {
  const v8 = process.getBuiltinModule("node:v8");
  const vm = process.getBuiltinModule("node:vm");
  v8.setFlagsFromString("--expose-gc");
  const context = vm.createContext({}, { microtaskMode: "afterEvaluate" });
  v8.setFlagsFromString("--no-expose-gc");
  return () => {
    // A WeakRef keeps its target until some microtask queue is next emptied. This context has one of its own.
    vm.runInContext("", context);
    vm.runInContext("globalThis.gc?.()", context);
  };
}

/**
 * Frees all that this thread cannot reach, and clears its WeakRefs, even in code that never gives the event loop a
 * turn. Does nothing, and gives false, if collecting would take more than `mostShare` of the time.
 */
export function collectGarbage(mostShare: number): boolean {
  if (now() < lastStart + lastDuration / mostShare) return false;
  collect ??= makeCollector();
  lastStart = now();
  collect();
  lastDuration = now() - lastStart;
  return true;
}
