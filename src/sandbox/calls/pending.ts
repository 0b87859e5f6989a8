// The shell calls that wait without blocking. A script ends only when there are none.
import { Trace } from "../errors/stack.ts";
import { currentRun } from "../interrupt/runs.ts";

const NativePromise = Promise;
const calls = new Set<Trace>();
let whenNone: (() => void)[] = [];

export function hasPendingCalls(): boolean {
  return calls.size > 0;
}

/** Where each of them was made. */
export function pendingCalls(): Trace[] {
  return [...calls];
}

export function untilNonePending(): Promise<void> {
  return new NativePromise((resolve) => calls.size === 0 ? resolve() : whenNone.push(resolve));
}

/**
 * A promise that counts as a pending call. If its run is stopped it never settles, so nothing of that run resumes.
 * `start` returns the function that gives up the wait.
 */
export function pendingCall<Value>(start: (resolve: (value: Value) => void) => () => void): Promise<Value> {
  const trace = new Trace();
  return new NativePromise((resolve) => {
    const end = (): void => {
      forget();
      calls.delete(trace);
      if (calls.size > 0) return;
      for (const waiter of whenNone) waiter();
      whenNone = [];
    };
    calls.add(trace);
    const forget = currentRun().onStop(() => {
      stopWaiting();
      end();
    });
    const stopWaiting = start((value) => {
      end();
      resolve(value);
    });
  });
}
