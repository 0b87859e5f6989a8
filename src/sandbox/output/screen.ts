// Takes turns with the host at the terminal, so that a script's output never lands in a prompt or a spinner.
import { stripVTControlCharacters } from "node:util";
import { Holder, ScreenLock, Written } from "../../protocol/transport/screen-lock.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { sandbox } from "../state.ts";

const ASK_AGAIN_MS = 100;
/** Enough of a text's end to see past its escape codes. */
const TAIL_LENGTH = 64;

/** Set only while there is a prompt to share the terminal with. */
let lock: ScreenLock | undefined;
let isHeld = false;

function noteWritten(lock: ScreenLock, data: unknown): void {
  const tail = data instanceof Uint8Array
    ? String.fromCharCode(...data.subarray(-TAIL_LENGTH))
    : typeof data === "string"
    ? data.slice(-TAIL_LENGTH)
    : "";
  const shown = tail.endsWith("\n") ? tail : stripVTControlCharacters(tail);
  if (shown !== "") lock.written = shown.endsWith("\n") ? Written.WholeLines : Written.OpenLine;
}

/** Runs `action`, which writes `data` or anything else to the terminal, once the host has made way. */
export function withScreen<Result>(action: () => Result, data?: unknown): Result {
  if (lock === undefined || isHeld) return action();
  checkInterrupt();
  while (!lock.tryTake(Holder.Sandbox)) {
    sandbox.tellHost({ type: "screen" });
    lock.waitForHost(ASK_AGAIN_MS);
    checkInterrupt();
  }
  isHeld = true;
  try {
    return action();
  } finally {
    isHeld = false;
    noteWritten(lock, data);
    lock.release(Holder.Sandbox);
  }
}

/** Tells the host that what was just written will be drawn over. */
export function markRedrawable(): void {
  if (lock !== undefined) lock.written = Written.Redrawable;
}

/** From now on, `withScreen` waits for its turn. */
export function shareScreen(): void {
  lock = new ScreenLock(sandbox.shared);
}
