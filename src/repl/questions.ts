// Questions to the user, on stderr so that they never mix with results.
import process from "node:process";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { MongoshInterruptedError } from "../base/errors.ts";
import { writeAll } from "../base/streams.ts";
import { nextInputLine } from "./standard-input.ts";

function askAtTerminal(question: string, isSecret: boolean): Promise<string> {
  const output = isSecret ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const editor = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  if (isSecret) writeAll("stderr", question);
  return new Promise<string>((resolve, reject) => {
    editor.question(isSecret ? "" : question, resolve);
    editor.on("close", () => resolve(""));
    editor.on("SIGINT", () => {
      // In raw mode the terminal sends no signal, so the shell's listeners are told by hand.
      process.emit("SIGINT");
      reject(new MongoshInterruptedError());
    });
  }).finally(() => {
    editor.close();
    if (isSecret) writeAll("stderr", "\n");
  });
}

/** Asks without showing the answer. Without a terminal, it is the next line of standard input. */
export async function askPassword(prompt: string): Promise<string> {
  if (Deno.stdin.isTerminal()) return await askAtTerminal(prompt, true);
  writeAll("stderr", `${prompt}\n`);
  return await nextInputLine() ?? "";
}

export async function askYesOrNo(question: string): Promise<boolean> {
  return /^\s*y(es)?\s*$/i.test(await askAtTerminal(`${question} [y/N] `, false));
}
