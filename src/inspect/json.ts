import { EjsonWriter } from "./ejson-writer.ts";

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
