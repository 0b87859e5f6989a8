// Text as a terminal lays it out: in cells, on rows.
import stringWidth from "string-width";
import { visibleText } from "../../inspect/visible-text.ts";

/** One grapheme. `style` is the escape codes that colour it. */
export interface Cell {
  text: string;
  width: number;
  style: string;
}

export interface Row {
  cells: Cell[];
  /** The next row goes on with the same line. */
  wraps: boolean;
}

export interface Position {
  row: number;
  column: number;
}

/** Lines of cells, and the cell of one of them that the cursor is on. */
export interface Picture {
  lines: Cell[][];
  cursor: { line: number; cell: number };
}

const TAB_WIDTH = 4;
const PLAIN = /^[ -~]*$/;
// deno-lint-ignore no-control-regex
const ESCAPE_CODE = /(\x1b\[[\d;:?]*[A-Za-z]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\))/;
const RESET = /^.\[0?m$/s;

let segmenter: Intl.Segmenter | undefined;

export function graphemes(text: string): string[] {
  if (PLAIN.test(text)) return text.split("");
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

/** Control characters are spelt out, so that no text can steer the terminal. */
export function cellsOf(text: string, style = ""): Cell[] {
  return graphemes(visibleText(text.replaceAll("\t", " ".repeat(TAB_WIDTH))))
    .map((text) => ({ text, width: text.length === 1 && text < "\x7f" ? 1 : stringWidth(text), style }));
}

/** The lines of a text that may hold colours. Other escape codes are dropped. */
export function coloredLines(text: string): Cell[][] {
  const lines: Cell[][] = [[]];
  let style = "";
  for (const [index, part] of text.split(ESCAPE_CODE).entries()) {
    if (index % 2 === 1) {
      if (part.endsWith("m")) style = RESET.test(part) ? "" : style + part;
      continue;
    }
    for (const [number, piece] of part.split("\n").entries()) {
      if (number > 0) lines.push([]);
      const line = lines.at(-1)!;
      for (const cell of cellsOf(piece, style)) line.push(cell);
    }
  }
  return lines;
}

export function widthOf(cells: readonly Cell[]): number {
  return cells.reduce((sum, { width }) => sum + width, 0);
}

/** Cuts a line down to a width, and marks the cut. */
export function fitted(cells: Cell[], width: number): Cell[] {
  if (widthOf(cells) <= width) return cells;
  let room = width - 1;
  return [...cells.filter((cell) => (room -= cell.width) >= 0), { text: "…", width: 1, style: cells.at(-1)!.style }];
}

/** Breaks the lines into rows. A line that fills its last row gets an empty one, where the cursor can be. */
export function wrap({ lines, cursor }: Picture, columns: number): { rows: Row[]; cursor: Position } {
  const rows: Row[] = [];
  let position: Position = { row: 0, column: 0 };
  for (const [number, line] of lines.entries()) {
    let row: Row = { cells: [], wraps: false };
    let column = 0;
    for (let index = 0; index <= line.length; index++) {
      const cell: Cell | undefined = line[index];
      if (column + (cell?.width ?? 1) > columns) {
        if (column < columns) row.cells.push({ text: " ", width: 1, style: "" });
        rows.push({ ...row, wraps: true });
        row = { cells: [], wraps: false };
        column = 0;
      }
      if (number === cursor.line && index === cursor.cell) position = { row: rows.length, column };
      if (cell !== undefined) row.cells.push(cell);
      column += cell?.width ?? 0;
    }
    rows.push(row);
  }
  return { rows, cursor: position };
}

export function textOf(cells: readonly Cell[]): string {
  let text = "";
  let style = "";
  for (const cell of cells) {
    if (cell.style !== style) text += (style === "" ? "" : "\x1b[0m") + cell.style;
    style = cell.style;
    text += cell.text;
  }
  return style === "" ? text : `${text}\x1b[0m`;
}
