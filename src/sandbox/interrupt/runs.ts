// Each input starts a run, which all the callbacks and continuations of its code belong to. Ctrl+C stops a run for good.
import { AsyncLocalStorage } from "node:async_hooks";
import { createHook } from "node:async_hooks";
import process from "node:process";
import { MongoshInterruptedError } from "../../base/errors.ts";
import { bareFailure } from "../../protocol/messages.ts";
import { InterruptBit, SharedSlot } from "../../protocol/transport/shared-slots.ts";
import { sandbox } from "../state.ts";
import { memoryFault } from "./memory.ts";

const { and, or, store } = Atomics;

export class Run {
  isStopped = false;
  readonly #cleanUps = new Set<() => void>();

  /** Has `cleanUp` called if the run is stopped. The returned function takes that back. */
  onStop(cleanUp: () => void): () => void {
    this.#cleanUps.add(cleanUp);
    return () => void this.#cleanUps.delete(cleanUp);
  }

  stop(): void {
    this.isStopped = true;
    for (const cleanUp of this.#cleanUps) cleanUp();
    this.#cleanUps.clear();
  }
}

const storage = new AsyncLocalStorage<Run>();
/** For callbacks that have lost track of the input that they came from. */
const stray = new Run();

export function currentRun(): Run {
  return storage.getStore() ?? stray;
}

export function inRun<Result>(run: Run, action: () => Result): Result {
  return storage.run(run, action);
}

/** Whether the interrupt flag says to stop. If it only asks for a check of the heap, that is done here. */
export function mustStop(): boolean {
  const { shared } = sandbox;
  if (shared[SharedSlot.InterruptFlag] === 0) return false;
  const bits = Atomics.compareExchange(shared, SharedSlot.InterruptFlag, InterruptBit.CheckMemory, 0);
  if (bits !== InterruptBit.CheckMemory) return bits !== 0;
  const fault = memoryFault();
  if (fault !== undefined) discardSandbox(fault);
  return fault !== undefined;
}

export function isInterrupted(): boolean {
  return mustStop() || currentRun().isStopped;
}

/** Throws the uncatchable error if the code that is running must stop. */
export function checkInterrupt(): void {
  if (isInterrupted()) throw new MongoshInterruptedError();
}

/** Stops all code for good, and has the host report this error and start a new sandbox. */
export function discardSandbox(error: Error): void {
  store(sandbox.shared, SharedSlot.InterruptFlag, InterruptBit.Stop);
  sandbox.tellHost({ type: "unusable", failure: bareFailure(error) });
}

let isWatching = false;

const HOOKS = {
  before(): void {
    if (currentRun().isStopped) or(sandbox.shared, SharedSlot.InterruptFlag, InterruptBit.StoppedCallback);
    else HOOKS.after();
  },
  after(): void {
    if (sandbox.shared[SharedSlot.InterruptFlag] & InterruptBit.StoppedCallback) {
      and(sandbox.shared, SharedSlot.InterruptFlag, ~InterruptBit.StoppedCallback);
    }
  },
};

/**
 * Keeps the callbacks of a stopped run from running when a promise, a timer or some I/O calls them later: while one is
 * called, the interrupt flag is set, which each rewritten function checks. Hooks cost time, so they are installed only
 * at the first Ctrl+C.
 */
export function stopLateCallbacks(): void {
  if (isWatching) return;
  isWatching = true;
  // Promise hooks, unlike async hooks, also fire for promises that were created before they were installed.
  process.getBuiltinModule("node:v8").promiseHooks.createHook(HOOKS);
  createHook(HOOKS).enable();
}
