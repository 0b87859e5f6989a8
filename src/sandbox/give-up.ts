import { Alarm, bareFailure, Signal } from "../protocol/messages.ts";
import { sandbox } from "./state.ts";

const { store } = Atomics;

/** Stops all code for good, and has the host report this error and start a new sandbox. */
export function giveUp(error: Error): void {
  store(sandbox.signals, Signal.Interrupted, Alarm.Stop);
  sandbox.tellHost({ type: "unusable", failure: bareFailure(error) });
}
