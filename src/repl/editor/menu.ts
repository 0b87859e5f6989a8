// The candidates of a completion, under the input.
import type { Completions } from "../completion/completer.ts";
import { type Cell, cellsOf, fitted, widthOf } from "../terminal/cells.ts";
import { HAS_COLORS, type Size } from "../terminal/terminal.ts";
import type { EditBuffer } from "./buffer.ts";
import { styled } from "./view.ts";

const LONGEST_LIST = 8;
/** A grid may cover this much of the screen. */
const GRID_SHARE = 2 / 3;
/** A column of a long grid fits this share of the names. The others take more columns than one. */
const FITTING_SHARE = 0.75;
const WIDEST_NAME = 40;
const MARK_WIDTH = 2;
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

function nameWidth(text: string, widest: number): number {
  return Math.min(/^[ -~]*$/.test(text) ? text.length : widthOf(cellsOf(text)), widest);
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
    const height = Math.max(1, Math.min(Math.max(LONGEST_LIST, Math.floor(rows * GRID_SHARE)), rows - 3));
    const isList = this.size <= Math.min(height, LONGEST_LIST) && candidates.some(({ note }) => note);
    const widest = Math.max(1, Math.min(WIDEST_NAME, columns - 4));
    const widths = candidates.slice(0, SAMPLE).map(({ text }) => nameWidth(text, widest)).sort((a, b) => a - b);
    const evenRows = Math.ceil(this.size / Math.floor((columns - 1) / (widths.at(-1)! + MARK_WIDTH)));
    const isEven = isList || evenRows <= Math.min(height, LONGEST_LIST);
    const pitch = widths[Math.ceil(widths.length * (isEven ? 1 : FITTING_SHARE)) - 1] + MARK_WIDTH;
    const roomOf = (text: string): number => Math.ceil((nameWidth(text, widest) + MARK_WIDTH) / pitch) * pitch;
    const page = this.#page(height, isList ? 0 : columns - 1, roomOf);
    const lines = page.map((row) =>
      row.flatMap((index, place) => {
        const { text, note = "" } = candidates[index];
        const isChosen = index === this.#chosen;
        const name = fitted(styled(isChosen ? "inverse" : undefined, text), widest);
        const gap = isList || place < row.length - 1 ? roomOf(text) - MARK_WIDTH - widthOf(name) : 0;
        const mark = cellsOf(isChosen && !HAS_COLORS ? " >" : "  ");
        return [...mark, ...name, ...cellsOf(" ".repeat(gap)), ...isList ? styled("gray", `  ${note}`) : []];
      })
    );
    const shown = page.flat();
    const count = shown.length < this.size ? `${shown[0] + 1} to ${shown[0] + shown.length} of ${this.size}` : "";
    const note = isList || this.#chosen === undefined ? "" : candidates[this.#chosen].note;
    if (count || note) lines.push(styled("gray", `  ${[count, note].filter(Boolean).join(" · ")}`));
    return lines.map((line) => fitted(line, columns - 1));
  }

  /** The rows of the page that holds the chosen candidate, as indexes. Each row has at least one. */
  #page(height: number, width: number, roomOf: (text: string) => number): number[][] {
    let page: number[][] = [];
    let used = Infinity;
    for (const [index, { text }] of this.#completions.candidates.entries()) {
      const room = roomOf(text);
      if (used + room > width) {
        if (page.length === height && index > (this.#chosen ?? 0)) break;
        if (page.length === height) page = [];
        page.push([]);
        used = 0;
      }
      page.at(-1)!.push(index);
      used += room;
    }
    return page;
  }
}
