import { MongoshInterruptedError } from "../base/errors.ts";
import { writeAll } from "../base/streams.ts";
import type { PrintStyle } from "../inspect/format.ts";
import { Signal, type Stream } from "../protocol/messages.ts";
import { checkInterrupt } from "./runs.ts";
import { withScreen } from "./screen.ts";
import { sandbox } from "./state.ts";

const warnings = new Set<string>();

/** Output that is still held back is written by these when a script quits. */
export const beforeExit: Set<() => void> = new Set();

/** Writes for a script. Code that has been stopped writes nothing. */
export function write(stream: Stream, text: string): void {
  checkInterrupt();
  if (sandbox.options.capturesOutput) sandbox.tellHost({ type: "output", stream, text });
  else if (!withScreen(() => writeAll(stream, text), text) && stream === "stdout") exit(0);
}

export function warn(message: string): void {
  if (warnings.has(message)) return;
  warnings.add(message);
  write("stderr", `${message}\n`);
}

/** Ends the shell. No more of the script runs, not even its `finally` blocks. */
export function exit(code: number): never {
  for (const finish of beforeExit) {
    beforeExit.delete(finish);
    finish();
  }
  sandbox.tellHost({ type: "exit", code });
  Atomics.store(sandbox.signals, Signal.Interrupted, 1);
  throw new MongoshInterruptedError();
}

export function printStyle(): PrintStyle {
  const { settings, options } = sandbox;
  return { depth: settings.inspectDepth, compact: settings.inspectCompact, colors: options.colors };
}
