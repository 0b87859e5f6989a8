// The prompt at a terminal.
import process from "node:process";
import { createInterface } from "node:readline";
import type { Failure } from "../protocol/messages.ts";
import { isIncomplete } from "../rewrite/input.ts";
import type { Shell } from "../shell/shell.ts";

/** Reads one input of one or more lines; undefined after Ctrl+D. The terminal is in raw mode only meanwhile. */
function readInput(prompt: string, history: string[]): Promise<string | undefined> {
  const editor = createInterface({ input: process.stdin, output: process.stdout, history, prompt });
  let lines: string[] = [];
  return new Promise<string | undefined>((resolve) => {
    editor.on("close", () => resolve(undefined));
    editor.on("line", (line) => {
      lines.push(line);
      if (!isIncomplete(lines.join("\n"))) return resolve(lines.join("\n"));
      editor.setPrompt("... ");
      editor.prompt();
    });
    editor.on("SIGINT", () => {
      lines = [];
      editor.write(null, { ctrl: true, name: "e" });
      editor.write(null, { ctrl: true, name: "u" });
      editor.setPrompt(prompt);
      process.stdout.write("\n");
      editor.prompt();
    });
    editor.prompt();
  }).finally(() => editor.close());
}

/** Runs until Ctrl+D. */
export async function runRepl(shell: Shell, report: (failure: Failure) => void): Promise<void> {
  const history: string[] = [];
  for (let source; (source = await readInput(`${shell.database?.getName() ?? ""}> `, history)) !== undefined;) {
    if (source.trim() === "") continue;
    const { failure } = await shell.evaluate({ source, result: "print" });
    if (failure !== undefined) report(failure);
  }
}
