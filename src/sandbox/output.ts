import { MongoshInterruptedError, MongoshInvalidInputError, MongoshRuntimeError, UNCATCHABLE } from "../base/errors.ts";
import { writeAll } from "../base/streams.ts";
import type { PrintStyle } from "../inspect/format.ts";
import { Alarm, Signal, type Stream } from "../protocol/messages.ts";
import { announceExit } from "./process-exit.ts";
import { checkInterrupt, currentRun } from "./runs.ts";
import { withScreen } from "./screen.ts";
import { sandbox } from "./state.ts";
import { takeUnfinished } from "./unfinished.ts";

const LONGEST_WRITE = 1 << 16;

const warnings = new Set<string>();

/** Output that is still held back is written by these when a script quits. */
export const beforeExit: Set<() => void> = new Set();

let diversion: ((text: string) => void) | undefined;

/** Hands all output for the terminal to `take`, until the returned function is called or Ctrl+C is pressed. */
export function divertOutput(take: (text: string) => void): () => void {
  const earlier = diversion;
  const forget = currentRun().onStop(() => diversion = undefined);
  diversion = take;
  return () => {
    forget();
    if (diversion === take) diversion = earlier;
  };
}

/** A script that could catch this would end well, with its output cut short. */
function writeOrStop(stream: Stream, text: string): boolean {
  try {
    return writeAll(stream, text);
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    const error = new MongoshRuntimeError(
      `Cannot write to ${stream}: ${(cause as Error).message}. The output is cut short`,
    );
    throw Object.defineProperty(error, UNCATCHABLE, { value: true });
  }
}

/** Cut after a line where there is one, and never within a character. */
function* piecesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length;) {
    const most = text.slice(start, start + LONGEST_WRITE);
    const piece = most.slice(0, most.lastIndexOf("\n") + 1) || most.replace(/(?<=.)[\ud800-\udbff]$/s, "");
    start += piece.length;
    yield piece;
  }
}

/** Writes for a script. Code that has been stopped writes nothing. */
export function write(stream: Stream, text: string): void {
  // A terminal takes many seconds over a long text, and Ctrl+C cannot end a write that has begun.
  if (text.length > LONGEST_WRITE) return piecesOf(text).forEach((piece) => write(stream, piece));
  checkInterrupt();
  if (diversion !== undefined && Deno[stream].isTerminal()) diversion(text);
  else if (!withScreen(() => writeOrStop(stream, text), text) && stream === "stdout") exit(0);
}

export function warn(message: string): void {
  if (warnings.has(message)) return;
  warnings.add(message);
  write("stderr", `${message}\n`);
}

/** Does what is due at the end of a script, and gives the exit code. */
export function finishScript(wanted?: unknown): number {
  const code = announceExit(wanted);
  for (const finish of beforeExit) {
    beforeExit.delete(finish);
    finish();
  }
  const unfinished = takeUnfinished();
  for (const { message } of unfinished) write("stderr", `${message}\n`);
  return code || Number(unfinished.some(({ isError }) => isError));
}

/** Ends the shell. No more of the script runs, not even its `finally` blocks. */
export function exit(wanted?: unknown): never {
  sandbox.tellHost({ type: "exit", code: finishScript(wanted) });
  Atomics.store(sandbox.signals, Signal.Interrupted, Alarm.Stop);
  throw new MongoshInterruptedError();
}

/** `exit` for scripts. A message in the place of the code must not pass for success. */
export function quit(code?: unknown): never {
  checkInterrupt();
  if (code !== undefined && !Number.isFinite(Number(code))) {
    throw new MongoshInvalidInputError("An exit code is a number, as in quit(1)");
  }
  exit(code);
}

export function printStyle(): PrintStyle {
  const { settings, options } = sandbox;
  return { depth: settings.inspectDepth, compact: settings.inspectCompact, colors: options.colors };
}
