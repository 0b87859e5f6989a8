// The last moment of a script, at its end or at `quit()`: its `exit` listeners, what it leaves undone, and its code.
import process from "node:process";
import { MongoshInterruptedError, MongoshInvalidInputError } from "../../base/errors.ts";
import { visibleText } from "../../inspect/visible-text.ts";
import { InterruptBit, SharedSlot } from "../../protocol/transport/shared-slots.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { endRows } from "../output/formats.ts";
import { warn, write } from "../output/write.ts";
import { cancelTimers } from "../platform/timers.ts";
import { sandbox } from "../state.ts";
import { PendingWork } from "./pending-work.ts";
import { takeUnfinished } from "./unfinished.ts";

let hasAnnounced = false;

/** Calls the script's `exit` listeners, once. Gives the code to exit with, which they may have changed. */
function announceExit(code: unknown = process.exitCode ?? Deno.exitCode): number {
  const wanted = Number(code) || 0;
  if (hasAnnounced || process.listenerCount("exit") === 0) return wanted;
  hasAnnounced = true;
  process.exitCode = Math.trunc(wanted);
  process.emit("exit", wanted);
  return Number(process.exitCode) || 0;
}

/** The error that ends the script is what gets reported, whatever a listener throws. */
export function announceFailure(): void {
  try {
    announceExit(1);
  } catch { /* The exit code is 1 already. */ }
}

/** Gives the exit code. After this no code of the script's runs, so what is named as dropped is dropped. */
export function finishScript({ isEarly, code: wanted }: { isEarly: boolean; code?: unknown }): number {
  const code = announceExit(wanted);
  endRows();
  // A script that gives up with an error code claims to have finished nothing.
  const dropped = isEarly && code !== 0 ? [] : new PendingWork().dropped({ isEarly });
  const unfinished = takeUnfinished();
  for (const warning of dropped) warn(visibleText(warning));
  for (const { message, isError } of unfinished) {
    if (isError) write("stderr", `Error: ${message}\n`);
    else warn(message);
  }
  cancelTimers();
  Atomics.store(sandbox.shared, SharedSlot.InterruptFlag, InterruptBit.Stop);
  return code || Number(unfinished.some(({ isError }) => isError));
}

/** Ends the shell. No more of the script runs, not even its `finally` blocks. */
export function quit(code?: unknown): never {
  checkInterrupt();
  // A message in the place of the code must not pass for success.
  if (code !== undefined && !Number.isFinite(Number(code))) {
    throw new MongoshInvalidInputError("An exit code is a number, as in quit(1)");
  }
  sandbox.tellHost({ type: "exit", code: finishScript({ isEarly: true, code }) });
  throw new MongoshInterruptedError();
}
