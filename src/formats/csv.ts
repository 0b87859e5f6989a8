import { stringify } from "csv-stringify/sync";
import { isNumeric } from "../base/value-kinds.ts";
import { cellText } from "./cells.ts";
import { visibleText } from "../inspect/visible-text.ts";
import { Columns, HeldRows } from "./rows.ts";
import type { DocumentWriter, Write, WriterOptions } from "./types.ts";

/**
 * Text that a spreadsheet would run as a formula. csv-stringify's `escape_formulas` would also escape a negative
 * `Long`.
 */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** RFC 4180. With `fields`, rows are written as they come; otherwise they wait until every column is known. */
export function createCsvWriter(options: WriterOptions, write: Write): DocumentWriter {
  const { fields, guardFormulas = true, onFormula, terminal = false } = options;
  const columns = new Columns(fields);

  function cellOf(value: unknown): string {
    if (value === null || value === undefined) return "";
    const text = cellText(value);
    const guarded = guardFormulas && FORMULA.test(text) && !isNumeric(value) ? `'${text}` : text;
    if (guarded !== text) onFormula?.();
    return terminal ? visibleText(guarded) : guarded;
  }

  function writeRows(rows: string[][]): void {
    // Readers skip a blank line, so a row's only cell is quoted when it is empty.
    const quoted_empty = columns.names.length === 1 ? true : undefined;
    write(stringify(rows, { record_delimiter: "\r\n", quote_record_delimiter: true, quoted_empty }));
  }

  const cellsOf = (document: unknown) => columns.rowOf(document).map(cellOf);
  const writeHeader = () => writeRows([columns.names.map(cellOf)]);
  if (fields !== undefined) {
    writeHeader();
    return { add: (document) => writeRows([cellsOf(document)]), end() {} };
  }
  const held = new HeldRows(options.spool);
  return {
    add: (document) => held.add(cellsOf(document)),
    end() {
      if (columns.names.length === 0) return;
      writeHeader();
      for (const rows of held.batches(columns.names.length)) writeRows(rows);
    },
  };
}
