import stringWidth from "string-width";
import { isNumeric } from "../base/value-kinds.ts";
import { cellText } from "./cells.ts";
import { visibleText } from "../inspect/visible-text.ts";
import { Columns, HeldRows } from "./rows.ts";
import type { DocumentWriter, Write, WriterOptions } from "./types.ts";

/** A longer cell is written whole, but does not make every other row as wide. */
const WIDEST_COLUMN = 200;
const GUTTER = "  ";

/** A header, a rule and one line for each document. Columns of numbers line up on the right. */
export function createTableWriter(options: WriterOptions, write: Write): DocumentWriter {
  const columns = new Columns(options.fields);
  const held = new HeldRows(options.spool);
  const widths: number[] = [];
  const holdsText: boolean[] = [];

  function measured(text: string, column: number): string {
    const cell = visibleText(text);
    widths[column] = Math.max(widths[column] ?? 1, Math.min(stringWidth(cell), WIDEST_COLUMN));
    return cell;
  }

  function cellOf(value: unknown, column: number): string {
    if (value === undefined) return "";
    if (value !== null && !isNumeric(value)) holdsText[column] = true;
    return measured(cellText(value), column);
  }

  function line(cells: string[]): string {
    const padded = cells.map((cell, column) => {
      const padding = " ".repeat(Math.max(widths[column] - stringWidth(cell), 0));
      return holdsText[column] ? cell + padding : padding + cell;
    });
    return padded.join(GUTTER).trimEnd() + "\n";
  }

  return {
    add: (document) => held.add(columns.rowOf(document).map(cellOf)),
    end() {
      if (columns.names.length === 0) return;
      write(line(columns.names.map(measured)) + line(widths.map((width) => "-".repeat(width))));
      for (const rows of held.batches(columns.names.length)) write(rows.map(line).join(""));
    },
  };
}
