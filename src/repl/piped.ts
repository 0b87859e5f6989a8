// Runs statements as they arrive on standard input, and prints their values without prompts.
import type { Failure } from "../protocol/messages.ts";
import { isIncomplete } from "../rewrite/input.ts";
import type { Shell } from "../shell/shell.ts";
import { nextInputLine } from "./standard-input.ts";

/** Gives whether every statement ran without an error. */
export async function runPiped(shell: Shell, report: (failure: Failure) => void): Promise<boolean> {
  let isClean = true;
  let source = "";
  while (true) {
    const line = await nextInputLine();
    source += `${line ?? ""}\n`;
    if (line !== undefined && isIncomplete(source)) continue;
    const { failure } = source.trim() === ""
      ? { failure: undefined }
      : await shell.evaluate({ source, result: "print" });
    source = "";
    if (failure !== undefined) {
      report(failure);
      isClean = false;
    }
    if (line === undefined) return isClean;
  }
}
