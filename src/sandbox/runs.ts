// Each input starts a run, which all the callbacks and continuations of its code belong to. Ctrl+C stops a run for good.
import { AsyncLocalStorage } from "node:async_hooks";
import { MongoshInterruptedError } from "../base/errors.ts";
import { Signal } from "../protocol/messages.ts";
import { sandbox } from "./state.ts";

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

export function isInterrupted(): boolean {
  return sandbox.signals[Signal.Interrupted] !== 0 || currentRun().isStopped;
}

/** Throws the uncatchable error if the code that is running must stop. */
export function checkInterrupt(): void {
  if (isInterrupted()) throw new MongoshInterruptedError();
}
