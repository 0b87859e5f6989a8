// Runs statements as they arrive on standard input, and prints their values without prompts.
import { fstatSync } from "node:fs";
import type { Input } from "../protocol/messages.ts";
import { standardInput } from "./standard-input.ts";
import { statementsOf } from "./statements.ts";
import { asSource } from "./typed-input.ts";

/** How long a statement waits for a next line that may go on with it, such as `.limit(5)`. */
const PATIENCE_MS = 100;

export interface PipeOptions {
  /** Runs one input, reports its error, and tells whether it had none. */
  run(input: Input): Promise<boolean>;
  /** Whether to stop at the first error. */
  bail: boolean;
  encoding?: string;
}

/** Gives whether every statement ran without an error. */
export async function runPiped({ run, bail, encoding }: PipeOptions): Promise<boolean> {
  let isClean = true;
  // A file has all its lines already, however slowly the disk gives them.
  const patienceMs = fstatSync(0).isFile() ? Infinity : PATIENCE_MS;
  for await (const { source, firstLine } of statementsOf(standardInput(encoding), patienceMs)) {
    if (await run({ source: asSource(source), label: "stdin", firstLine, result: "print" })) continue;
    isClean = false;
    if (bail) break;
  }
  return isClean;
}
