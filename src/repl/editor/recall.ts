// The ways back to earlier inputs: Up and Down, Ctrl+R, and the suggestion. Entries are oldest first.
import type { EditBuffer } from "./buffer.ts";

/** The rest of the latest entry that starts with `text`. */
export function suggestionFor(text: string, entries: readonly string[]): string {
  if (text.trim() === "") return "";
  return entries.findLast((entry) => entry.startsWith(text))?.slice(text.length) ?? "";
}

/** Steps through the entries that start with what had been typed. */
export class Browser {
  readonly #buffer: EditBuffer;
  readonly #matches: string[];
  #index: number;

  /** With an empty `draft`, it goes through all the entries, from the one that is in the buffer. */
  constructor(buffer: EditBuffer, entries: readonly string[], draft: string = buffer.text) {
    this.#buffer = buffer;
    this.#matches = [...new Set([draft, ...entries.filter((entry) => entry.startsWith(draft)).reverse()])];
    this.#index = Math.max(0, this.#matches.indexOf(buffer.text));
  }

  get isOnDraft(): boolean {
    return this.#index === 0;
  }

  /** A step of -1 goes back in time. Changes to an entry are kept until the input ends. */
  step(step: -1 | 1): void {
    const entry = this.#matches[this.#index - step];
    if (entry === undefined) return;
    this.#matches[this.#index] = this.#buffer.text;
    this.#index -= step;
    this.#buffer.set(entry);
  }
}

/** An incremental search. It ignores case unless the query has a capital. */
export class Search {
  /** It outlives the input. */
  static #lastQuery = "";
  #query = "";
  #hasFailed = false;
  #index = 0;
  readonly #buffer: EditBuffer;
  readonly #draft: string;
  readonly #newestFirst: string[];

  constructor(buffer: EditBuffer, entries: readonly string[]) {
    this.#buffer = buffer;
    this.#draft = buffer.text;
    this.#newestFirst = [...new Set(entries.toReversed())];
  }

  get prompt(): string {
    return `(${this.#hasFailed ? "failed " : ""}reverse-i-search) '${this.#query}': `;
  }

  type(text: string): void {
    this.#query += text.replace(/\p{Cc}/gu, " ");
    this.#find(this.#index, 1);
  }

  backspace(): void {
    this.#query = [...this.#query].slice(0, -1).join("");
    this.#find(0, 1);
  }

  /** A step of -1 goes to an older match. Without a query, it takes up the last one. */
  step(step: -1 | 1): void {
    if (this.#query === "") this.type(Search.#lastQuery);
    else this.#find(this.#index - step, -step);
  }

  cancel(): void {
    this.#buffer.set(this.#draft);
  }

  #find(from: number, direction: number): void {
    this.#hasFailed = false;
    if (this.#query === "") {
      this.#index = 0;
      return this.cancel();
    }
    Search.#lastQuery = this.#query;
    const ignoresCase = this.#query === this.#query.toLowerCase();
    for (let index = from; index >= 0 && index < this.#newestFirst.length; index += direction) {
      const entry = this.#newestFirst[index];
      const at = (ignoresCase ? entry.toLowerCase() : entry).indexOf(this.#query);
      if (at < 0) continue;
      this.#buffer.set(entry, Math.min(at, entry.length));
      this.#index = index;
      return;
    }
    this.#hasFailed = true;
  }
}
