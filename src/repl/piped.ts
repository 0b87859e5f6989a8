// Runs statements as they arrive on standard input, and prints their values without prompts.
import { fstatSync } from "node:fs";
import { MongoshInvalidInputError } from "../base/errors.ts";
import type { Input } from "../protocol/messages.ts";
import { standardInput } from "./standard-input.ts";
import { statementsOf } from "./statements.ts";
import { asSource } from "./typed-input.ts";

/** How long a statement waits for a next line that may go on with it, such as `.limit(5)`. */
const PATIENCE_MS = 100;
/** The usual last line of a here-document. It names no exit code, and so must not hide an error. */
const LEAVES_WITHOUT_CODE = /^\s*(?:exit|quit)(?:\(\s*\))?\s*;?\s*(?:\/\/.*)?$/;

export interface PipeOptions {
  /** Runs one input, reports its error, and tells whether it had none. */
  run(input: Input): Promise<boolean>;
  /** Reports an error that is no input's. */
  fail(error: Error): void;
  /** Whether there has been an error so far, in an input or in the background. */
  hasFailed(): boolean;
  /** Whether to stop at the first error. */
  bail: boolean;
  encoding?: string;
}

/** A file has all its lines already, however slowly the disk gives them. On Windows, Deno takes a pipe for a file. */
function patience(): number {
  return Deno.build.os !== "windows" && fstatSync(0).isFile() ? Infinity : PATIENCE_MS;
}

function lateLine(line: number): Error {
  return new MongoshInvalidInputError(
    `Line ${line} of the input goes on with the statement before it, which has already run without it: it came more ` +
      `than ${PATIENCE_MS} ms later. Send the lines together, or give - as the script, which is read whole first`,
  );
}

export async function runPiped({ run, fail, hasFailed, bail, encoding }: PipeOptions): Promise<void> {
  for await (const { source: text, firstLine, isLate } of statementsOf(standardInput(encoding), patience())) {
    if (isLate) {
      fail(lateLine(firstLine));
      if (bail) return;
      continue;
    }
    let source = asSource(text);
    if (hasFailed() && LEAVES_WITHOUT_CODE.test(source)) source = "exit(1)";
    if (!await run({ source, label: "stdin", firstLine, result: "print", isTyped: true }) && bail) return;
  }
}
