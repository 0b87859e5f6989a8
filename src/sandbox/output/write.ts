import process from "node:process";
import { MongoshRuntimeError, UNCATCHABLE } from "../../base/errors.ts";
import { writeAll } from "../../base/streams.ts";
import { createWarn, type Warn } from "../../base/warnings.ts";
import type { PrintStyle } from "../../inspect/format.ts";
import type { Stream } from "../../protocol/messages.ts";
import { checkInterrupt, currentRun } from "../interrupt/runs.ts";
import { sandbox } from "../state.ts";
import { withScreen } from "./screen.ts";

const LONGEST_WRITE = 1 << 16;

export const onClosedStdout: Set<() => unknown> = new Set();

let hasLostReader = false;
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

/** The error cannot be caught, or a script could exit with 0 although its output was cut short. */
function writeOrStop(stream: Stream, text: string | Uint8Array): boolean {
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

/** Whether the program that read stdout has left, as `head` does. */
export function isStdoutClosed(): boolean {
  return hasLostReader;
}

/** From here on output is dropped, and the script goes on. The host ends it early if that can lose nothing. */
export function noteClosedStdout(): void {
  if (hasLostReader) return;
  hasLostReader = true;
  sandbox.tellHost({ type: "stdoutClosed", code: Number(process.exitCode ?? Deno.exitCode) || 0 });
  for (const listener of onClosedStdout) listener();
}

/** Writes for a script. Code that has been stopped writes nothing. */
export function write(stream: Stream, data: string | Uint8Array): void {
  const isText = typeof data === "string";
  // A terminal takes many seconds over a long text, and Ctrl+C cannot end a write that has begun.
  if (isText && data.length > LONGEST_WRITE) return piecesOf(data).forEach((piece) => write(stream, piece));
  checkInterrupt();
  if (hasLostReader && stream === "stdout") return;
  if (isText && diversion !== undefined && Deno[stream].isTerminal()) diversion(data);
  else if (!withScreen(() => writeOrStop(stream, data), data) && stream === "stdout") noteClosedStdout();
}

export const warn: Warn = createWarn((line) => write("stderr", `${line}\n`));

export function printStyle(): PrintStyle {
  const { settings, options } = sandbox;
  return { depth: settings.inspectDepth, compact: settings.inspectCompact, colors: options.colors };
}
