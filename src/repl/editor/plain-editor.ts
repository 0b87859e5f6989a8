// Reads one input at a terminal that cannot be drawn on, such as an editor's shell window. It sends no escape codes.
import { stripVTControlCharacters } from "node:util";
import { visibleText } from "../../inspect/visible-text.ts";
import { graphemes } from "../terminal/cells.ts";
import { keyboard } from "../terminal/keyboard.ts";
import { isEnter, type Key } from "../terminal/keys.ts";
import { write } from "../terminal/terminal.ts";
import { isWhole } from "../typed-input.ts";
import { type Ending, type ReadOptions, textAhead } from "./editing.ts";
import type { Entered } from "./line-editor.ts";

function endingOf(key: Key, line: string): Ending | undefined {
  if (isEnter(key)) return "submit";
  if (key.name === "ctrl-c") return "cancel";
  return key.name === "hang-up" || (key.name === "ctrl-d" && line === "") ? "leave" : undefined;
}

/** Reads a line that only Backspace and Ctrl+U can edit. `echo` shows the typing. */
export async function readPlainLine(prompt: () => void, echo: (text: string) => void): Promise<Entered> {
  const typed: string[] = [];
  const ended = Promise.withResolvers<Ending>();
  let ending: Ending | undefined;
  const onKeys = (): void => {
    while (ending === undefined && keyboard.waiting.length > 0) {
      const key = keyboard.waiting.shift()!;
      const text = key.name === "tab" ? "\t" : key.text ?? "";
      for (const character of graphemes(text)) typed.push(character);
      echo(text === "\t" ? " " : visibleText(text));
      const dropped = key.name === "ctrl-u" ? typed.splice(0) : key.name === "backspace" ? typed.splice(-1) : [];
      echo("\b \b".repeat(dropped.length));
      ending = endingOf(key, typed.join(""));
    }
    if (ending !== undefined) ended.resolve(ending);
  };
  // Raw mode comes first, or the terminal would show an answer that is typed at once.
  using _keys = keyboard.listen({ onKeys });
  prompt();
  return { ending: await ended.promise, text: typed.join("") };
}

export async function readPlainly({ prompt, text = "", isBlock }: ReadOptions): Promise<Entered> {
  for (let lead = stripVTControlCharacters(prompt) + text;; lead = "| ") {
    const line = await readPlainLine(() => write(lead), write);
    write("\n");
    text += line.text;
    if (line.ending === "leave" && isBlock) return { text, ending: "submit" };
    if (line.ending !== "submit") return { text, ending: line.ending };
    if (!isBlock && isWhole(text, textAhead(keyboard.waiting))) return { ...line, text };
    text += "\n";
  }
}
