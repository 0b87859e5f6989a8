// Keeps a picture on the terminal, and rewrites only what has changed.
import { type Cell, type Picture, type Position, type Row, textOf, widthOf, wrap } from "./cells.ts";
import { screen } from "./screen.ts";
import { terminalSize, write } from "./terminal.ts";

const HOME: Position = { row: 0, column: 0 };
const ERASE_DOWN = "\x1b[J";

function move(from: Position, to: Position): string {
  const [down, right] = [to.row - from.row, to.column - from.column];
  const vertical = down === 0 ? "" : `\x1b[${Math.abs(down)}${down > 0 ? "B" : "A"}`;
  return vertical + (right === 0 ? "" : `\x1b[${to.column + 1}G`);
}

function isSame(one: Cell | undefined, other: Cell | undefined): boolean {
  return one?.text === other?.text && one?.style === other?.style;
}

/** The row and cell from which `after` has to be written over `before`; undefined if they are alike. */
function firstChange(before: Row[], after: Row[]): [row: number, cell: number] | undefined {
  for (const [row, { cells }] of after.entries()) {
    const old = before[row].cells;
    let cell = 0;
    while (cell < cells.length && isSame(cells[cell], old[cell])) cell++;
    const endsOnlyOne = (row === before.length - 1) !== (row === after.length - 1);
    if (cell === cells.length && cell === old.length && !endsOnlyOne) continue;
    // Erasing a whole row would make the terminal forget that it belongs to the row above.
    return cell === 0 && after[row - 1]?.wraps ? [row - 1, after[row - 1].cells.length - 1] : [row, cell];
  }
}

export class Painter {
  /** Empty when nothing is on the screen. */
  #rows: Row[] = [];
  #cursor = HOME;
  /** The first row in view, of a picture that is taller than the screen. */
  #top = 0;

  draw(picture: Picture): void {
    const { columns, rows: height } = terminalSize();
    const { rows, cursor } = wrap(picture, columns);
    const nearest = Math.min(Math.max(this.#top, cursor.row - height + 1), cursor.row);
    this.#top = Math.max(0, Math.min(nearest, rows.length - height));
    const inView = rows.slice(this.#top, this.#top + height);
    const last = inView.at(-1)!;
    // The cursor must not pass the end of the screen's last row.
    if (last.wraps) inView[inView.length - 1] = { cells: last.cells.slice(0, -1), wraps: false };
    this.#show(inView, { row: cursor.row - this.#top, column: cursor.column });
  }

  /** Draws all of the picture for good, and goes to the row below it. */
  finish(picture: Picture): void {
    const { rows } = wrap(picture, terminalSize().columns);
    const column = widthOf(rows.at(-1)!.cells);
    this.#show(rows, { row: rows.length - 1, column });
    write("\r\n");
    this.forget();
  }

  erase(): void {
    if (this.#rows.length > 0) write(`${move(this.#cursor, HOME)}\r${ERASE_DOWN}`);
    this.forget();
  }

  /**
   * Erases after a change of width. Some terminals wrap the cursor's line anew and some do not; the column that the
   * cursor is in now, if it is known, tells which kind this is.
   */
  eraseResized(column: number | undefined): void {
    const { columns } = terminalSize();
    const lines: Cell[][] = [[]];
    let rowsInLine = 0;
    for (const { cells, wraps } of this.#rows.slice(0, this.#cursor.row)) {
      lines.at(-1)!.push(...cells);
      rowsInLine = wraps ? rowsInLine + 1 : 0;
      if (!wraps) lines.push([]);
    }
    const line = lines.length - 1;
    let room = this.#cursor.column;
    lines[line].push(...this.#rows[this.#cursor.row]?.cells.filter(({ width }) => (room -= width) >= 0) ?? []);
    const positionOf = (cell: number): Position => wrap({ lines, cursor: { line, cell } }, columns).cursor;
    const rewrapped = positionOf(lines[line].length);
    const isRewrapped = column === undefined || Math.abs(column - rewrapped.column) <= 1;
    this.#cursor = isRewrapped ? rewrapped : { row: positionOf(0).row + rowsInLine, column };
    this.erase();
  }

  /** For when something else has cleared the screen. */
  forget(): void {
    this.#rows = [];
    this.#cursor = HOME;
  }

  #show(rows: Row[], cursor: Position): void {
    if (this.#rows.length === 0) screen.startInput();
    const change = firstChange(this.#rows.length > 0 ? this.#rows : [{ cells: [], wraps: false }], rows);
    let text = "";
    if (change !== undefined) {
      const [first, cell] = change;
      text = move(this.#cursor, { row: first, column: widthOf(rows[first].cells.slice(0, cell)) });
      if (this.#rows.length > 0) text += ERASE_DOWN;
      for (let row = first; row < rows.length; row++) {
        const { cells, wraps } = rows[row];
        text += textOf(row === first ? cells.slice(cell) : cells);
        // A terminal wraps only when one more character comes.
        if (row < rows.length - 1) text += !wraps ? "\r\n" : rows[row + 1].cells.length === 0 ? " \r" : "";
      }
      this.#cursor = { row: rows.length - 1, column: widthOf(rows.at(-1)!.cells) };
    }
    write(text + move(this.#cursor, cursor));
    this.#rows = rows;
    this.#cursor = cursor;
  }
}
