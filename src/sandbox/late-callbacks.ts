// Keeps the callbacks of stopped code from running when a promise, a timer or some I/O calls them later.
import { createHook } from "node:async_hooks";
import process from "node:process";
import { Alarm, Signal } from "../protocol/messages.ts";
import { currentRun } from "./runs.ts";
import { sandbox } from "./state.ts";

const { and, or } = Atomics;
let isWatching = false;

const HOOKS = {
  before(): void {
    if (currentRun().isStopped) or(sandbox.signals, Signal.Interrupted, Alarm.Late);
    else HOOKS.after();
  },
  after(): void {
    if (sandbox.signals[Signal.Interrupted] & Alarm.Late) and(sandbox.signals, Signal.Interrupted, ~Alarm.Late);
  },
};

/** Raises the flag, which every rewritten function reads, for such a callback. Hooks cost time, so this is put off. */
export function stopLateCallbacks(): void {
  if (isWatching) return;
  isWatching = true;
  // Only these see the promises that were made before now.
  process.getBuiltinModule("node:v8").promiseHooks.createHook(HOOKS);
  createHook(HOOKS).enable();
}
