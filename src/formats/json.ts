// `--json` and `--format jsonl`: Extended JSON, a document at a time or as one value.
import { EjsonWriter } from "../bson/ejson/writer.ts";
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

/** The two forms of Extended JSON: with every type spelled out, or with plain numbers and readable dates. */
export type JsonMode = "canonical" | "relaxed";

/** An error's message, stack and name are not enumerable, so JSON would leave them out. */
function withErrorFields(value: unknown): unknown {
  return value instanceof Error ? { ...value, message: value.message, stack: value.stack, name: value.name } : value;
}

/** Hands the text of `formatJson` to `write` in pieces, so that a large result is never held as one string. */
export function streamJson(value: unknown, mode: JsonMode, write: (piece: string) => void, indent = 2): void {
  const writer = new EjsonWriter({
    relaxed: mode === "relaxed",
    gap: " ".repeat(indent),
    numberKeys: true,
    keepsTypes: true,
  });
  if (!writer.stream(withErrorFields(value), write)) write("null");
}

/** What `--json` prints for a result or an error, with no line end. An `indent` of 0 gives one line. */
export function formatJson(value: unknown, mode: JsonMode, indent = 2): string {
  let text = "";
  streamJson(value, mode, (piece) => text += piece, indent);
  return text;
}
