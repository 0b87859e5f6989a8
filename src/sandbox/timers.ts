// Scripts' timers, watched so that Ctrl+C can cancel them and a blocked `sleep` can still run them.
import { Signal } from "../protocol/messages.ts";
import { type AnyFunction, type Caller, named } from "./caller.ts";
import { pendingCall } from "./pending.ts";
import { checkInterrupt, currentRun, inRun } from "./runs.ts";
import { sandbox } from "./state.ts";

/** What Node's timers keep of their state. A script can also end one by `close()`, or through node:timers. */
type Handle = NodeJS.Timeout & { _destroyed: boolean; _idleTimeout: number };

interface Timer {
  handle: Handle;
  due: number;
  /** Runs the callback now, in place of the event loop. */
  fireEarly(): void;
  cancel(): void;
}

/** The longest delay that a timer takes; past it, it would fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const { setTimeout, setInterval, clearTimeout } = globalThis;
const NativePromise = Promise;
const now = performance.now.bind(performance);
const timers = new Map<number, Timer>();

export function nextTurn(): Promise<void> {
  return new NativePromise((resolve) => setTimeout(resolve, 0));
}

function watched(start: typeof setInterval, repeats: boolean): AnyFunction {
  const watchedStart = (callback: AnyFunction, delay = 0, ...args: unknown[]): unknown => {
    if (typeof callback !== "function") return start(callback, delay);
    const run = currentRun();
    const fire = (): void => {
      if (repeats) timer.due = now() + handle._idleTimeout;
      else forget();
      Reflect.apply(callback, handle, args);
    };
    const handle = start(fire, delay) as Handle;
    const timer: Timer = {
      handle,
      due: now() + handle._idleTimeout,
      fireEarly() {
        if (repeats) handle.refresh();
        else clearTimeout(handle);
        try {
          inRun(run, fire);
        } catch (error) {
          reportError(error);
        }
      },
      cancel() {
        clearTimeout(handle);
        forget();
      },
    };
    const takeBack = run.onStop(timer.cancel);
    const forget = (): void => {
      takeBack();
      timers.delete(Number(handle));
    };
    timers.set(Number(handle), timer);
    return handle;
  };
  // util.promisify finds its own version of setTimeout under a symbol.
  return named(start.name, Object.setPrototypeOf(watchedStart, start));
}

function cancel(handle: Parameters<typeof clearTimeout>[0]): void {
  timers.get(Number(handle))?.cancel();
  clearTimeout(handle);
}

export const TIMER_GLOBALS: Record<string, unknown> = {
  setTimeout: watched(setTimeout, false),
  setInterval: watched(setInterval, true),
  clearTimeout: cancel,
  clearInterval: cancel,
};

/** Waits by a promise if the caller can await it, since scripts poll with `while (!done) sleep(10)`. */
export function sleep(caller: Caller, milliseconds: number): Promise<void> | undefined {
  if (caller.canAwait) {
    return pendingCall((resolve) => {
      const handle = setTimeout(resolve, Math.min(milliseconds, LONGEST_DELAY));
      return () => clearTimeout(handle);
    });
  }
  const deadline = now() + milliseconds;
  do {
    let wakeAt = deadline;
    for (const { due } of timers.values()) wakeAt = Math.min(wakeAt, due);
    Atomics.wait(sandbox.signals, Signal.Interrupted, 0, wakeAt - now());
    for (const timer of [...timers.values()]) {
      checkInterrupt();
      if (timer.handle._destroyed) timer.cancel();
      else if (timers.has(Number(timer.handle)) && timer.due <= now()) timer.fireEarly();
    }
    checkInterrupt();
  } while (now() < deadline);
}
