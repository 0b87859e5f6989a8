import { createCsvWriter } from "./csv.ts";
import { createJsonArrayWriter, createJsonLinesWriter } from "./json.ts";
import { createTableWriter } from "./table.ts";
import type { DocumentWriter, OutputFormat, Write, WriterOptions } from "./types.ts";

const CREATORS = {
  json: createJsonArrayWriter,
  jsonl: createJsonLinesWriter,
  csv: createCsvWriter,
  table: createTableWriter,
};

/** Makes a writer that streams documents to `write` in the given format. */
export function createWriter(format: OutputFormat, options: WriterOptions, write: Write): DocumentWriter {
  return CREATORS[format](options, write);
}
