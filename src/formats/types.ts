import type { JsonMode } from "./json.ts";

/** Holds rows until their columns are known. */
export interface Spool {
  append(text: string): void;
  /** All that was appended, in pieces that may end anywhere but inside a character. */
  read(): Iterable<string>;
}

/** How documents are written. */
export interface WriterOptions {
  /** For json and jsonl. The default is relaxed. */
  mode?: JsonMode;
  /** The columns of csv and table, as dotted paths. The default is every field that appears. */
  fields?: readonly string[];
  /** Whether a csv text cell that a spreadsheet would run gets a leading `'`. The default is true. */
  guardFormulas?: boolean;
  /** Hears of each such cell. */
  onFormula?(): void;
  /** Whether the text goes to a terminal, so that control characters must be escaped. In a table they always are. */
  terminal?: boolean;
  /** For table, and for csv without `fields`. The default keeps the rows in memory. */
  spool?: Spool;
}

/** Takes documents one at a time. The text is complete, with its last line end, after `end`. */
export interface DocumentWriter {
  add(document: unknown): void;
  end(): void;
}

/** Where the text goes. */
export type Write = (text: string) => void;
