// The output formats. `--format`, the `format` setting, shell completion and the reference all list them from here.
import type { OutputFormat } from "../formats/writer.ts";

export type { OutputFormat };

export interface Format {
  /** What a cursor or an array is written as, for the reference. */
  summary: string;
  /** It writes rows under one header, so `--fields` applies, and documents that are printed one by one share it. */
  hasColumns?: boolean;
}

export const FORMATS: Record<OutputFormat, Format> = {
  json: { summary: "One array of Extended JSON" },
  jsonl: { summary: "A line of relaxed Extended JSON for each document" },
  csv: { summary: "A header, then a row of comma-separated values for each document", hasColumns: true },
  table: { summary: "A header, then a row for each document, in aligned columns", hasColumns: true },
};

export const FORMAT_NAMES = Object.keys(FORMATS) as OutputFormat[];

export const COLUMN_FORMATS: OutputFormat[] = FORMAT_NAMES.filter((name) => FORMATS[name].hasColumns);
