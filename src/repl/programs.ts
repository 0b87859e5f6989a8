// The user's own programs: the editor and the pager. They run on the host, never through a shell, and with the
// environment as it was at the start, which no script can change.
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { MongoshRuntimeError } from "../base/errors.ts";
import { temporaryFolder } from "../base/folders.ts";
import { coloredLines, widthOf } from "./terminal/cells.ts";
import { screen } from "./terminal/screen.ts";
import { CAN_DRAW, terminalSize } from "./terminal/terminal.ts";

/** Splits a command such as `code --wait` at blanks outside quotes. The path of a file stays whole. */
function wordsOf(command: string): string[] {
  if (existsSync(command)) return [command];
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

function run(role: string, [program, ...args]: string[], input?: string, env = {}): Promise<Deno.CommandStatus> {
  return screen.exclusively(async () => {
    let child: Deno.ChildProcess;
    try {
      child = new Deno.Command(program, {
        args,
        clearEnv: true,
        env: { ...process.env as Record<string, string>, ...env },
        stdin: input === undefined ? "inherit" : "piped",
      }).spawn();
    } catch (cause) {
      const reason = cause instanceof Deno.errors.NotFound ? "there is no such program" : (cause as Error).message;
      throw new MongoshRuntimeError(`Cannot start the ${role} "${program}": ${reason}`);
    }
    // A pager may be left before it has read everything.
    if (input !== undefined) new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
    // Left running, it would fight the user's own shell for the terminal.
    const stop = (): void => child.kill();
    addEventListener("unload", stop);
    return await child.status.finally(() => removeEventListener("unload", stop));
  });
}

/** Gives the text as the user has saved it. */
export async function editText(text: string, setting: string | null): Promise<string> {
  const editor = [setting, process.env.VISUAL, process.env.EDITOR].find((command) => command?.trim());
  if (!editor) {
    throw new MongoshRuntimeError('No editor is set: use config.set("editor", "nano"), or the variable EDITOR');
  }
  const folder = await Deno.makeTempDir({ dir: temporaryFolder(), prefix: "dmsh-" });
  try {
    const path = join(folder, "input.js");
    await Deno.writeTextFile(path, text === "" ? "" : `${text}\n`, { mode: 0o600 });
    const { success, code } = await run("editor", [...wordsOf(editor), path]);
    if (!success) throw new MongoshRuntimeError(`The editor ended with code ${code}, so its text is not used`);
    return (await Deno.readTextFile(path)).replaceAll("\r\n", "\n").trimEnd();
  } finally {
    await Deno.remove(folder, { recursive: true }).catch(() => {});
  }
}

function isTallerThanScreen(text: string): boolean {
  const { columns, rows } = terminalSize();
  // One row is for the next prompt.
  const lines = text.split("\n", rows).map((line) => line.slice(0, 2 * columns * rows));
  return lines.reduce((sum, line) => sum + (Math.ceil(widthOf(coloredLines(line)[0]) / columns) || 1), 0) >= rows;
}

const pager = (): string[] => wordsOf(process.env.DMSH_PAGER ?? process.env.PAGER ?? "");

export function hasPager(): boolean {
  return !["", "cat"].includes(pager().join(" ")) && CAN_DRAW && Deno.stdout.isTerminal();
}

/** Shows a text in the user's pager, if it needs that. Gives whether it did. */
export async function page(text: string): Promise<boolean> {
  if (!isTallerThanScreen(text)) return false;
  const words = pager();
  // Only less is known to show colours, if told to. With X, what was read stays on the screen.
  const isLess = /^less(\.exe)?$/.test(basename(words[0]));
  const { success, signal } = isLess
    ? await run("pager", [...words, "-R"], `${text}\n`, { LESS: process.env.LESS ?? "FX" })
    : await run("pager", words, `${stripVTControlCharacters(text)}\n`);
  // A pager that fails may have shown nothing, and the result cannot be had again.
  return success || signal === "SIGINT";
}
