// The writer of each output format. CSV and tables load slowly, so the sandbox imports this file only when it must.
import { createCsvWriter } from "./csv.ts";
import { createJsonArrayWriter, createJsonLinesWriter } from "./json.ts";
import { createTableWriter } from "./table.ts";
import type { DocumentWriter, Write, WriterOptions } from "./types.ts";

/** The forms in which documents can be written for other programs. src/catalog/formats.ts describes each. */
export type OutputFormat = "json" | "jsonl" | "csv" | "table";

const CREATORS: Record<OutputFormat, (options: WriterOptions, write: Write) => DocumentWriter> = {
  json: createJsonArrayWriter,
  jsonl: createJsonLinesWriter,
  csv: createCsvWriter,
  table: createTableWriter,
};

/** Makes a writer that streams documents to `write` in the given format. */
export function createWriter(format: OutputFormat, options: WriterOptions, write: Write): DocumentWriter {
  return CREATORS[format](options, write);
}
