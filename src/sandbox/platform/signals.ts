// A script's own handlers for the signals that would end the shell. The host gets the signal, and passes it on here.
import process from "node:process";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { ENDING_SIGNALS, type EndingSignal, signalBit } from "../../protocol/messages.ts";
import { SharedSlot } from "../../protocol/transport/shared-slots.ts";
import { currentRun, inRun, type Run } from "../interrupt/runs.ts";
import { sandbox } from "../state.ts";

const { and, exchange, load, or, wait } = Atomics;
const handlers = new Map<EndingSignal, Map<() => void, Run>>(ENDING_SIGNALS.map((signal) => [signal, new Map()]));

function removeHandler(signal: EndingSignal, handler: () => void): void {
  const own = handlers.get(signal)!;
  own.delete(handler);
  if (own.size === 0) and(sandbox.shared, SharedSlot.HandledSignals, ~signalBit(signal));
}

/** `process.on` goes through Deno's two functions as well. */
export function adaptSignals(): void {
  const { addSignalListener, removeSignalListener } = Deno;
  const isEnding = (signal: Deno.Signal): signal is EndingSignal => handlers.has(signal as EndingSignal);
  Deno.addSignalListener = (signal, handler) => {
    if (!isEnding(signal) || typeof handler !== "function") return addSignalListener(signal, handler);
    const run = currentRun();
    handlers.get(signal)!.set(handler, run);
    run.onStop(() => removeHandler(signal, handler));
    or(sandbox.shared, SharedSlot.HandledSignals, signalBit(signal));
  };
  Deno.removeSignalListener = (signal, handler) => {
    if (isEnding(signal)) removeHandler(signal, handler);
    else removeSignalListener(signal, handler);
  };
  const { kill } = process;
  process.kill = (pid, signal) => {
    // A handler often ends by raising its signal again, which the host must not take for an echo of the first.
    if (pid === Deno.pid) wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, STOP_LIMITS.echoedSignal);
    return kill(pid, signal);
  };
}

export function hasSignalHandlers(): boolean {
  return load(sandbox.shared, SharedSlot.HandledSignals) !== 0;
}

/** Runs the handlers of the signals that have come. Code that blocks calls this where it would have awaited. */
export function runSignalHandlers(): void {
  if (sandbox.shared[SharedSlot.ReceivedSignals] === 0) return;
  const received = exchange(sandbox.shared, SharedSlot.ReceivedSignals, 0);
  for (const signal of ENDING_SIGNALS.filter((each) => received & signalBit(each))) {
    for (const [handler, run] of [...handlers.get(signal)!]) {
      try {
        inRun(run, handler);
      } catch (error) {
        reportError(error);
      }
    }
  }
}
