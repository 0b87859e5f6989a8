// `edit`: the user's editor on a variable, a statement or the last text. What is saved becomes the next input.
import type { SandboxResult } from "../protocol/messages.ts";
import type { SettingsStore } from "../shell/config/store.ts";
import { editText } from "./programs.ts";

/** Not `edit = 1` or `edit.length`, which are about a variable of that name. */
const COMMAND = /^edit(?:\s*;?$|\s+(?![=.,(?:*%&|<>+-]|in(?:stanceof)?\s)(.+)$|\(\s*(?:(["'])([^"']*)\2)?\s*\);?$)/s;
const VARIABLE = /^(?!db\b)[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Continue}$]+|\[(?:\d+|"[^"]*"|'[^']*')\])*$/u;

/** What follows `edit`; undefined if the input is not that command. */
export function editArgument(input: string): string | undefined {
  const match = COMMAND.exec(input);
  return match ? match[1] ?? match[3] ?? "" : undefined;
}

export class EditCommand {
  readonly #settings: SettingsStore;
  readonly #sourceOf: (variable: string) => Promise<SandboxResult>;
  #lastText = "";

  constructor(settings: SettingsStore, sourceOf: (variable: string) => Promise<SandboxResult>) {
    this.#settings = settings;
    this.#sourceOf = sourceOf;
  }

  async run(argument: string): Promise<string> {
    if (!VARIABLE.test(argument)) return await this.edit(argument || this.#lastText);
    // A variable that is not there yet starts out empty.
    const { text = "" } = await this.#sourceOf(argument);
    const edited = await editText(text, this.#settings.values.editor);
    return this.#lastText = edited === "" ? "" : `${argument} = ${edited}`;
  }

  async edit(text: string): Promise<string> {
    return this.#lastText = await editText(text, this.#settings.values.editor);
  }
}
