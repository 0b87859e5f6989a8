// Draws the screen of a terminal emulator as an SVG picture.
import type { IBufferCell, Terminal } from "@xterm/headless";

const CELL = { width: 8.4, height: 19 };
const MARGIN = 18;
const BACKGROUND = "#1c2026";
const FOREGROUND = "#dfe3e8";
/** Black, red, green, yellow, blue, magenta, cyan, white and grey. */
const PALETTE = ["#1c2026", "#f47b7b", "#8fd18a", "#e8c872", "#78b0f5", "#d497ec", "#6ccfdc", "#dfe3e8", "#848d99"];
const FONT = 'font-family="ui-monospace, Menlo, Consolas, \'DejaVu Sans Mono\', monospace" font-size="14"';

const left = (column: number): string => (MARGIN + column * CELL.width).toFixed(1);
const top = (row: number): number => MARGIN + row * CELL.height;

function block(row: number, column: number, cells: number): string {
  const size = `width="${(cells * CELL.width).toFixed(1)}" height="${CELL.height}"`;
  return `<rect x="${left(column)}" y="${top(row)}" ${size} fill="${FOREGROUND}"/>`;
}

function attributesOf(cell: IBufferCell): string {
  const index = cell.getFgColor();
  const color = cell.isInverse() ? BACKGROUND : PALETTE[index > 8 ? index - 8 : index] ?? FOREGROUND;
  return `fill="${color}"${cell.isBold() ? ' font-weight="bold"' : ""}${cell.isDim() ? ' opacity="0.6"' : ""}`;
}

/** Each word is placed by itself, so that the columns line up whatever font the reader has. */
function rowSvg(cells: IBufferCell[], row: number): string {
  let svg = "";
  for (let column = 0; column < cells.length;) {
    const start = column;
    const attributes = attributesOf(cells[start]);
    let word = "";
    while (cells[column]?.getChars().trim() && attributesOf(cells[column]) === attributes) {
      word += cells[column].getChars();
      column += cells[column].getWidth();
    }
    if (word === "") {
      column++;
      continue;
    }
    if (cells[start].isInverse()) svg += block(row, start, column - start);
    const text = word.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
    svg += `<text x="${left(start)}" y="${top(row) + 14}" ${attributes}>${text}</text>`;
  }
  return svg;
}

export function screenSvg({ cols, buffer: { active } }: Terminal, rows: number, title: string): string {
  const [width, height] = [Math.ceil(cols * CELL.width + 2 * MARGIN), top(rows) + MARGIN];
  const cellsOf = (row: number): IBufferCell[] =>
    Array.from({ length: cols }, (_, column) => active.getLine(active.baseY + row)!.getCell(column)!);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${FONT}>`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    ...Array.from({ length: rows }, (_, row) => rowSvg(cellsOf(row), row)),
    block(active.cursorY, active.cursorX, 0.25),
    "</svg>\n",
  ].join("\n");
}
