// The timers of scripts and their modules. They are watched so that Ctrl+C can cancel them, a blocked `sleep` can still
// run them, and the end of a script can name them.
import { createHook } from "node:async_hooks";
import { SharedSlot } from "../../protocol/transport/shared-slots.ts";
import type { AnyFunction, Caller } from "../calls/caller.ts";
import { pendingCall } from "../calls/pending.ts";
import { isWorkOfInterval, setIntervalFiring, traceNextWaits } from "../ending/waits.ts";
import { Trace } from "../errors/stack.ts";
import { checkInterrupt, currentRun, inRun, type Run } from "../interrupt/runs.ts";
import { sandbox } from "../state.ts";
import { runSignalHandlers } from "./signals.ts";

/** What Node's timers keep of their state. An immediate has only the first of these. */
type Handle = NodeJS.Timeout & {
  _destroyed: boolean;
  _idleTimeout: number;
  _repeat: boolean;
  _onTimeout: AnyFunction;
  _timerArgs: unknown[] | undefined;
};

export interface Timer {
  handle: Handle;
  isImmediate: boolean;
  /** Whether its callback is running. */
  isFiring: boolean;
  /** Whether a callback of `setInterval` began the work that set it. */
  isFromInterval: boolean;
  trace: Trace;
  run: Run;
  due: number;
  forget(): void;
}

/** The longest delay that a timer takes; past it, it would fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

const { setTimeout, setInterval, clearTimeout } = globalThis;
const NativePromise = Promise;
const now = performance.now.bind(performance);
/** By their ids in `async_hooks`. */
const timers = new Map<number, Timer>();
let isMakingOwn = false;
let hasQueuedTick = false;

/** An immediate is left to be refused when it runs: Deno's queue breaks if one is cleared just after another threw. */
export function cancel({ handle, isImmediate }: Timer): void {
  if (!isImmediate) clearTimeout(handle);
}

function add(id: number, type: string, _trigger: number, resource: object): void {
  hasQueuedTick ||= type === "TickObject";
  const isImmediate = type === "Immediate";
  if (isMakingOwn || (type !== "Timeout" && !isImmediate)) return;
  traceNextWaits();
  const [handle, run] = [resource as Handle, currentRun()];
  const takeBack = run.onStop(() => cancel(timer));
  const forget = (): void => {
    takeBack();
    timers.delete(id);
  };
  const due = isImmediate ? Infinity : now() + handle._idleTimeout;
  const timer: Timer = {
    handle,
    isImmediate,
    isFiring: false,
    isFromInterval: isWorkOfInterval(),
    trace: new Trace(),
    run,
    due,
    forget,
  };
  timers.set(id, timer);
}

function setFiring(timer: Timer | undefined, isFiring: boolean): void {
  hasQueuedTick = false;
  if (timer === undefined) return;
  timer.isFiring = isFiring;
  setIntervalFiring(isFiring && (timer.handle._repeat || timer.isFromInterval));
  if (isFiring) timer.due = timer.handle._repeat ? now() + timer.handle._idleTimeout : Infinity;
}

/** As Node's. Deno's uses a timer that no hook sees, and that passes for I/O once the signal has a listener. */
function timeout(milliseconds: number): AbortSignal {
  if (!(milliseconds >= 0 && milliseconds < Infinity)) {
    throw new TypeError("AbortSignal.timeout() takes a number of milliseconds, from 0 up");
  }
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(new DOMException("The operation was aborted due to timeout", "TimeoutError"));
  (setTimeout(abort, Math.min(milliseconds, LONGEST_DELAY)) as unknown as Handle).unref();
  return controller.signal;
}

/** A hook sees every way to make a timer: the globals, `node:timers` and its promises. */
export function watchTimers(): void {
  createHook({
    init: add,
    before: (id) => setFiring(timers.get(id), true),
    after: (id) => setFiring(timers.get(id), false),
    destroy: (id) => timers.get(id)?.forget(),
  }).enable();
  AbortSignal.timeout = timeout;
}

/** Whether the running code has called `nextTick`, as a stream does when it is given work. */
export function hasNewTicks(): boolean {
  return hasQueuedTick;
}

export function liveTimers(): Timer[] {
  // The hook is not told of the end of one whose callback threw.
  for (const timer of timers.values()) if (timer.handle._destroyed && !timer.isFiring) timer.forget();
  return [...timers.values()];
}

export function cancelTimers(): void {
  liveTimers().forEach(cancel);
}

/** Makes a timer of the shell's own, which is no work of a script's. Unref'ed, it fires all the same in a Worker. */
function own(start: typeof setInterval, callback: () => void, delay: number): NodeJS.Timeout {
  isMakingOwn = true;
  try {
    return (start(callback, delay) as NodeJS.Timeout).unref();
  } finally {
    isMakingOwn = false;
  }
}

/** Also ends when the present run is stopped. */
export function ownInterval(callback: () => void, delay: number): { close(): void } {
  const handle = own(setInterval, callback, delay);
  const close = (): void => {
    takeBack();
    clearTimeout(handle);
  };
  const takeBack = currentRun().onStop(close);
  return { close };
}

export function nextTurn(): Promise<void> {
  return new NativePromise((resolve) => own(setTimeout, resolve, 0));
}

/** Calls `look` after a delay, at a moment when no microtask or `nextTick` waits: those are run between two timers. */
export function atQuietMoment<Result>(delay: number, look: () => Result): Promise<Result> {
  return new NativePromise((resolve) => {
    own(setTimeout, () => {}, delay);
    own(setTimeout, () => resolve(NativePromise.try(look)), delay);
  });
}

/** Runs the callback now, in place of the event loop. */
function fire(timer: Timer): void {
  const { handle, run } = timer;
  const { _onTimeout: callback, _timerArgs: args = [] } = handle;
  if (handle._repeat) handle.refresh();
  else clearTimeout(handle);
  setFiring(timer, true);
  try {
    inRun(run, () => Reflect.apply(callback, handle, args));
  } catch (error) {
    reportError(error);
  } finally {
    setFiring(timer, false);
  }
}

/** Waits by a promise if the caller can await it, since scripts poll with `while (!done) sleep(10)`. */
export function sleep(caller: Caller, milliseconds: number): Promise<void> | undefined {
  if (caller.canAwait) {
    return pendingCall((resolve) => {
      const handle = own(setTimeout, resolve, Math.min(milliseconds, LONGEST_DELAY));
      return () => clearTimeout(handle);
    });
  }
  const deadline = now() + milliseconds;
  do {
    const wakeUps = Atomics.load(sandbox.shared, SharedSlot.WakeUps);
    checkInterrupt();
    runSignalHandlers();
    let wakeAt = deadline;
    for (const { due } of liveTimers()) wakeAt = Math.min(wakeAt, due);
    Atomics.wait(sandbox.shared, SharedSlot.WakeUps, wakeUps, wakeAt - now());
    for (const timer of liveTimers()) {
      checkInterrupt();
      if (!timer.handle._destroyed && timer.due <= now()) fire(timer);
    }
    checkInterrupt();
  } while (now() < deadline);
}
