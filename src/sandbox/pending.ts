// The shell calls that wait without blocking. A script ends only when there are none.
import { currentRun } from "./runs.ts";

const NativePromise = Promise;
let count = 0;
let whenNone: (() => void)[] = [];

export function hasPendingCalls(): boolean {
  return count > 0;
}

export function untilNonePending(): Promise<void> {
  return new NativePromise((resolve) => count === 0 ? resolve() : whenNone.push(resolve));
}

/**
 * A promise that counts as a pending call. If its run is stopped it never settles, so nothing of that run resumes.
 * `start` returns the function that gives up the wait.
 */
export function pendingCall<Value>(start: (resolve: (value: Value) => void) => () => void): Promise<Value> {
  return new NativePromise((resolve) => {
    const end = (): void => {
      forget();
      if (--count > 0) return;
      for (const waiter of whenNone) waiter();
      whenNone = [];
    };
    count++;
    const forget = currentRun().onStop(() => {
      giveUp();
      end();
    });
    const giveUp = start((value) => {
      end();
      resolve(value);
    });
  });
}
