// deno-lint-ignore-file no-control-regex
// How `util.inspect` packs the short entries of a long array into columns.

import { DECLINED } from "./scalars.ts";

const COLOUR = /\x1b\[\d\d?m/g;
const NOT_ASCII = /[^\x00-\x7f]/;
const SEPARATOR = 2;

/** The text less its colour codes. */
export function withoutColours(text: string): string {
  return text.replace(COLOUR, "");
}

/** What decides the columns. */
export interface ColumnOptions {
  /** The line's width, less the array's indentation. */
  room: number;
  compact: number;
  colors: boolean;
  alignRight: boolean;
  /** Whether the last entry is the note "... more items", which keeps a line of its own. */
  endsWithNote: boolean;
}

/** Counts the printable ASCII characters, but no further than `limit`. */
function asciiWidth(text: string, limit: number): number {
  let width = 0;
  for (let at = 0; at < text.length && width < limit; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x20 && code < 0x7f) width++;
  }
  return width;
}

/** Joins entries into rows, or gives `entries` back where columns do not pay. */
export function groupInColumns(entries: string[], options: ColumnOptions): string[] {
  const { room, compact, colors, alignRight, endsWithNote } = options;
  const count = entries.length - (endsWithNote ? 1 : 0);
  const widths: number[] = [];
  let total = 0;
  let widest = 0;
  for (let index = 0; index < count; index++) {
    const width = asciiWidth(colors ? withoutColours(entries[index]) : entries[index], room);
    if ((width + SEPARATOR) * 3 >= room) return entries;
    widths.push(width);
    total += width + SEPARATOR;
    if (width > widest) widest = width;
  }
  // Only `util.inspect` knows how wide it takes other characters to be.
  if (entries.some((entry) => NOT_ASCII.test(entry))) throw DECLINED;

  const cell = widest + SEPARATOR;
  if (total / cell <= 5 && widest > 6) return entries;
  // Aims at a square block, given that a character is 2.5 times as tall as it is wide.
  const biased = Math.max(cell - 3 - Math.sqrt(cell - total / entries.length), 1);
  const square = Math.round(Math.sqrt(2.5 * biased * count) / biased);
  const columns = Math.min(square, Math.floor(room / cell), compact * 4, 15);
  if (columns <= 1) return entries;

  const columnWidths = new Array<number>(columns).fill(0);
  widths.forEach((width, index) => columnWidths[index % columns] = Math.max(columnWidths[index % columns], width));
  const rows: string[] = [];
  for (let first = 0; first < count; first += columns) {
    const last = Math.min(first + columns, count) - 1;
    let row = "";
    for (let index = first; index <= last; index++) {
      const padding = " ".repeat(columnWidths[index - first] - widths[index]);
      if (alignRight) row += padding + entries[index] + (index < last ? ", " : "");
      else row += entries[index] + (index < last ? ", " + padding : "");
    }
    rows.push(row);
  }
  if (endsWithNote) rows.push(entries[count]);
  return rows;
}
