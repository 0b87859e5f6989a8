import { EjsonWriter } from "../ejson-writer.ts";
import type { DocumentWriter, Write, WriterOptions } from "./types.ts";

/** JSON escapes the other control characters itself. */
const HIGH_CONTROLS = /[\x7f-\x9f]/g;

/** The same JSON, with nothing left in it that a terminal would act on. */
export function visibleJson(text: string): string {
  return text.replace(HIGH_CONTROLS, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

function jsonOf({ mode, terminal }: WriterOptions, gap: string, level: number): (document: unknown) => string {
  const writer = new EjsonWriter({ relaxed: mode !== "canonical", gap, numberKeys: true, keepsTypes: true });
  return (document) => {
    const text = writer.write(document, level) ?? "null";
    return terminal ? visibleJson(text) : text;
  };
}

/** One array, with the text that `formatJson` gives for all the documents together. */
export function createJsonArrayWriter(options: WriterOptions, write: Write): DocumentWriter {
  const textOf = jsonOf(options, "  ", 1);
  let isEmpty = true;
  return {
    add(document) {
      write((isEmpty ? "[\n  " : ",\n  ") + textOf(document));
      isEmpty = false;
    },
    end: () => write(isEmpty ? "[]\n" : "\n]\n"),
  };
}

/** One document on each line. */
export function createJsonLinesWriter(options: WriterOptions, write: Write): DocumentWriter {
  const textOf = jsonOf(options, "", 0);
  return { add: (document) => write(textOf(document) + "\n"), end() {} };
}
