// What each key does to one input. It knows nothing of the terminal's state.
import { scan } from "../../rewrite/parse/lexer.ts";
import type { Completer } from "../completion/completer.ts";
import { isEnter, type Key } from "../terminal/keys.ts";
import { HAS_COLORS, terminalSize } from "../terminal/terminal.ts";
import { isWhole } from "../typed-input.ts";
import { ALIASES, EDITS, KILLS, MOVES } from "./bindings.ts";
import { EditBuffer } from "./buffer.ts";
import { Menu } from "./menu.ts";
import { Browser, Search, suggestionFor } from "./recall.ts";
import type { View } from "./view.ts";

export interface ReadOptions {
  prompt: string;
  /** What the input starts out with. */
  text?: string;
  /** Enter only breaks the line, and Ctrl+D submits. */
  isBlock?: boolean;
  /** Oldest first. */
  history: readonly string[];
  completer: Completer;
}

/** How an input ends: to be run, dropped, with the wish to leave, or to go on in the user's editor. */
export type Ending = "submit" | "cancel" | "leave" | "edit";

const INDENT = "  ";
const STEPS: Readonly<Record<string, -1 | 1>> = { up: -1, down: 1, pageup: -1, pagedown: 1 };
/** Of the keys that wait, this many are enough to see how the next line starts. */
const LOOK_AHEAD = 100;

export function textAhead(waiting: readonly Key[]): string {
  return waiting.slice(0, LOOK_AHEAD).map((key) => key.text ?? (isEnter(key) ? "\n" : " ")).join("");
}

export class Editing {
  readonly buffer: EditBuffer = new EditBuffer();
  /** How often an entry of the history has taken the place of the input. */
  recalls = 0;
  readonly #options: ReadOptions;
  #menu: Menu | undefined;
  #search: Search | undefined;
  #browser: Browser | undefined;
  #lastKey = "";
  /** The line so far is only the indentation that was put there for the user. */
  #isIndented = false;

  constructor(options: ReadOptions) {
    this.#options = options;
    this.buffer.set(options.text ?? "");
  }

  get view(): View {
    const { text, cursor } = this.buffer;
    const prompt = this.#search?.prompt ?? this.#options.prompt;
    const suggestion = this.#suggestion.replace(/(?<=^.{160}).+|\n.*/su, " …");
    return { prompt, text, cursor, suggestion, below: this.#menu?.lines(terminalSize()) };
  }

  /** Without colours, a suggestion could not be told from what was typed. */
  get #suggestion(): string {
    const isWanted = HAS_COLORS && this.buffer.isAtEnd && !this.#menu && !this.#search;
    return isWanted ? suggestionFor(this.buffer.text, this.#options.history) : "";
  }

  /** `waiting` holds the keys that came with this one or after it, as they do in a paste that is not bracketed. */
  press(key: Key, waiting: readonly Key[]): Ending | undefined {
    const name = ALIASES[key.name] ?? key.name;
    if (name !== "ctrl-_" && (name !== "text" || this.#lastKey !== "text")) this.buffer.checkpoint();
    const isTaken = this.#pressInSearch(name, key) || this.#pressInMenu(name);
    const ending = isTaken ? undefined : this.#press(name, key, waiting);
    if (!isTaken && name !== "tab") this.#narrowMenu(name);
    if (ending === undefined && waiting.length === 0) this.#options.completer.anticipate(this.buffer.before);
    this.#lastKey = name;
    return ending;
  }

  #press(name: string, key: Key, waiting: readonly Key[]): Ending | undefined {
    const { buffer } = this;
    if (name === "hang-up") return "leave";
    if (name === "ctrl-c") return "cancel";
    if (key.name === "ctrl-e" && this.#lastKey === "ctrl-x") return "edit";
    if (name === "ctrl-d" && this.#options.isBlock && buffer.isAtEnd) return "submit";
    if (name === "ctrl-d" && buffer.text === "") return "leave";
    if (name === "return" && !this.#options.isBlock && isWhole(buffer.text, textAhead(waiting))) return "submit";
    const wasIndented = this.#isIndented;
    this.#isIndented = false;
    if (key.text !== undefined) this.#type(key.text, wasIndented);
    else if (name === "return" || name === "alt-return") this.#breakLine(waiting.length > 0);
    else if (name === "tab") this.#tab(waiting);
    else if (name === "up" || name === "down") buffer.moveLine(STEPS[name]) || this.#leaf(STEPS[name]);
    else if (name in STEPS) this.#leaf(STEPS[name]);
    else if (name === "ctrl-r") this.#search = new Search(buffer, this.#options.history);
    else if (name in MOVES) this.#move(name);
    else if (name in KILLS) buffer.kill(KILLS[name](buffer), this.#lastKey in KILLS);
    else EDITS[name]?.(buffer);
  }

  #type(text: string, wasIndented: boolean): void {
    const { buffer } = this;
    // Text that brings its own indentation does not get ours as well, and a closing bracket takes one step back.
    const dropped = !wasIndented ? 0 : /^\s+\S/.test(text) ? Infinity : /^[)\]}]/.test(text) ? INDENT.length : 0;
    buffer.replace(Math.max(buffer.lineStart, buffer.cursor - dropped), text);
  }

  /** Indents as the line above is, and further if that leaves a bracket open. A paste is left as it is. */
  #breakLine(isPasted: boolean): void {
    const { buffer } = this;
    const line = buffer.text.slice(buffer.lineStart, buffer.cursor);
    const isVerbatim = isPasted || scan(`${buffer.before}\n`).cutShort;
    const indent = isVerbatim ? "" : /^[ \t]*/.exec(line)![0] + (/[([{]\s*$/.test(line) ? INDENT : "");
    buffer.insert(`\n${indent}`);
    this.#isIndented = indent !== "";
  }

  #tab(waiting: readonly Key[]): void {
    const { buffer } = this;
    if (textAhead(waiting).trim() !== "") return buffer.insert("\t");
    if (buffer.lineStart > 0 && buffer.before.slice(buffer.lineStart).trim() === "") return buffer.insert(INDENT);
    const menu = new Menu(this.#options.completer.complete(buffer.before), buffer);
    menu.insertShared();
    this.#menu = menu.size > 1 ? menu : undefined;
  }

  #move(name: string): void {
    const { buffer } = this;
    const suggestion = this.#suggestion;
    if (name === "right" || name === "end") buffer.insert(suggestion);
    if (name === "alt-f") {
      buffer.insert(suggestion.slice(0, buffer.wordRight(buffer.text + suggestion) - buffer.cursor));
    }
    buffer.cursor = MOVES[name](buffer);
  }

  #leaf(step: -1 | 1): void {
    // What the user has typed since the last step is a new start to look for.
    if (this.#browser?.isOnDraft !== false || this.buffer.text === "") {
      this.#browser = new Browser(this.buffer, this.#options.history);
    }
    this.#browser.step(step);
    this.recalls++;
  }

  /** Gives whether the search took the key. Any other key ends it, and then does what it always does. */
  #pressInSearch(name: string, { text }: Key): boolean {
    const search = this.#search;
    if (search === undefined) return false;
    if (text !== undefined) search.type(text);
    else if (name === "backspace") search.backspace();
    else if (name === "ctrl-r" || name === "ctrl-s") {
      search.step(name === "ctrl-r" ? -1 : 1);
      this.recalls++;
    } else {
      if (name === "escape") search.cancel();
      else this.#browser = new Browser(this.buffer, this.#options.history, "");
      this.#search = undefined;
      return name === "tab";
    }
    return true;
  }

  #pressInMenu(name: string): boolean {
    const menu = this.#menu;
    if (menu === undefined) return false;
    if (name === "tab" || name === "down") menu.choose(1);
    else if (name === "shift-tab" || name === "up") menu.choose(-1);
    else if (name === "return" && menu.hasChoice) this.#menu = undefined;
    else return false;
    return true;
  }

  /** An open menu follows the typing of its word, and closes at any other key. */
  #narrowMenu(name: string): void {
    const open = this.#menu;
    this.#menu = undefined;
    if (open === undefined || open.hasChoice || (name !== "text" && name !== "backspace")) return;
    const menu = new Menu(this.#options.completer.complete(this.buffer.before), this.buffer);
    if (menu.start === open.start && menu.size > 0) this.#menu = menu;
  }
}
