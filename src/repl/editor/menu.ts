// The candidates of a completion, under the input.
import type { Completions } from "../completion/completer.ts";
import { type Cell, cellsOf, fitted, widthOf } from "../terminal/cells.ts";
import { HAS_COLORS, type Size } from "../terminal/terminal.ts";
import type { EditBuffer } from "./buffer.ts";
import { styled } from "./view.ts";

const MOST_ROWS = 8;
const WIDEST_NAME = 40;
/** The widths are judged by this many candidates, since there may be thousands. */
const SAMPLE = 300;
/** What is left of a name after the cursor, and the quote that closes it. */
const REST_OF_NAME = /^[\p{L}\p{N}_$]*/u;
const REST_OF_STRING = /^[\p{L}\p{N}_$.-]*(["'])/u;

function sharedStart(texts: string[]): string {
  let shared = texts[0];
  for (const text of texts) while (!text.startsWith(shared)) shared = shared.slice(0, -1);
  return shared.replace(/\p{Cs}$/u, "");
}

export class Menu {
  readonly #completions: Completions;
  readonly #buffer: EditBuffer;
  #chosen: number | undefined;
  #isInString: boolean;

  constructor(completions: Completions, buffer: EditBuffer) {
    this.#completions = completions;
    this.#buffer = buffer;
    this.#isInString = /^["']/.test(buffer.before.slice(completions.start));
  }

  get start(): number {
    return this.#completions.start;
  }

  get size(): number {
    return this.#completions.candidates.length;
  }

  get hasChoice(): boolean {
    return this.#chosen !== undefined;
  }

  /** Types as much as all the candidates agree on. */
  insertShared(): void {
    if (this.size === 0) return;
    const shared = sharedStart(this.#completions.candidates.map(({ text }) => text));
    const typed = this.#buffer.before.slice(this.start);
    if (this.size === 1 || shared.toLowerCase().includes(typed.toLowerCase())) this.#put(shared);
  }

  /** Puts the next or the previous candidate into the input. */
  choose(step: -1 | 1): void {
    this.#chosen = ((this.#chosen ?? (step > 0 ? -1 : 0)) + step + this.size) % this.size;
    this.#put(this.#completions.candidates[this.#chosen].text);
  }

  /** Takes the place of what follows the cursor too, where that would be there twice. */
  #put(text: string): void {
    const buffer = this.#buffer;
    const after = buffer.text.slice(buffer.cursor, buffer.lineEnd);
    const [ofString, quote] = REST_OF_STRING.exec(after) ?? [""];
    const ofName = REST_OF_NAME.exec(after)![0];
    const isClosed = text.length > 1 && text[0] === quote && text.endsWith(quote);
    const added = text.slice(buffer.cursor - this.start);
    if (this.#isInString && isClosed) buffer.cursor += ofString.length;
    else if (added.endsWith(ofName)) buffer.cursor += ofName.length;
    this.#isInString &&= !isClosed;
    buffer.replace(this.start, text);
  }

  /** A few candidates are listed with their notes. More make a grid, over the note of the chosen one. */
  lines({ columns, rows }: Size): Cell[][] {
    const { candidates } = this.#completions;
    const height = Math.max(1, Math.min(MOST_ROWS, rows - 3));
    const longest = Math.max(...candidates.slice(0, SAMPLE).map(({ text }) => widthOf(cellsOf(text))));
    const width = Math.min(longest, WIDEST_NAME, columns - 4);
    const isList = this.size <= height && candidates.some(({ note }) => note);
    const perRow = isList ? 1 : Math.max(1, Math.floor((columns - 1) / (width + 2)));
    const pageSize = perRow * height;
    const first = Math.floor((this.#chosen ?? 0) / pageSize) * pageSize;
    const page = candidates.slice(first, first + pageSize);
    const lines: Cell[][] = [];
    for (const [index, { text, note = "" }] of page.entries()) {
      const isChosen = first + index === this.#chosen;
      const name = fitted(styled(isChosen ? "inverse" : undefined, text), width);
      const mark = cellsOf(isChosen && !HAS_COLORS ? " >" : "  ");
      const line = lines[Math.floor(index / perRow)] ??= [];
      line.push(...mark, ...name, ...cellsOf(" ".repeat(Math.max(0, width - widthOf(name)))));
      if (isList) line.push(...styled("gray", `  ${note}`));
    }
    const count = this.size > pageSize ? `${first + 1} to ${first + page.length} of ${this.size}` : "";
    const note = isList || this.#chosen === undefined ? "" : candidates[this.#chosen].note;
    if (count || note) lines.push(styled("gray", `  ${[count, note].filter(Boolean).join(" · ")}`));
    return lines.map((line) => fitted(line, columns - 1));
  }
}
