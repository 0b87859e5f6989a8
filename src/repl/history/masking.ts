// What of an input may be stored. The input need not parse: a line with a quote missing is stored like any other.
import { redact, shouldRedactCommand } from "mongodb-redact";
import { MASK, maskUris, SECRET_LABEL } from "../../base/secrets.ts";
import type { AllSettings } from "../../shell/config/options.ts";

const STRING = String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\x60(?:[^\x60\\]|\\.)*\x60?|[“‘][^”’]*[”’]?`;
const STRINGS = new RegExp(STRING, "gs");
/** A string, with its colon if it is a field's name; a comment; or a mark that may end a value. */
const TOKEN = new RegExp(
  String
    .raw`(?<=[{,]\s*)(?:${STRING})\s*:|(?<string>${STRING})|\/\/[^\n]*|[()[\]{},;]|(?<![+|?&:=]\s*)\n(?!\s*[+|?&:.])`,
  "gs",
);
/** The strings in these say where a secret is kept, and not what it is. */
const LOOKUP = /^(?:await\s+)?(?:db\b|fs\.|cat\()/;

type Span = [start: number, end: number];

/** The strings in the value that starts at `from`, however deep they lie in arrays, objects and calls. */
function* stringsInValue(text: string, from: number): Generator<Span> {
  let depth = 0;
  for (const { 0: token, index, groups } of text.slice(from).matchAll(TOKEN)) {
    if (groups!.string !== undefined) yield [from + index, from + index + token.length];
    else if ("([{".includes(token)) depth++;
    else if (")]}".includes(token) ? --depth < 0 : depth === 0 && ",;\n".includes(token)) return;
  }
}

function maskValues(text: string): string {
  const strings = Array.from(text.matchAll(STRINGS), ({ 0: string, index }): Span => [index, index + string.length]);
  let result = "";
  let done = 0;
  for (const { 0: label, index } of text.matchAll(SECRET_LABEL)) {
    const from = index + label.length;
    const value = text.slice(from);
    // A label within a string is prose or part of a URI, unless a literal follows, as in JSON.
    const isProse = strings.some(([start, end]) => start < index && from < end) && !/^["'`[]/.test(value);
    if (from < done || isProse || LOOKUP.test(value)) continue;
    for (const [start, end] of stringsInValue(text, from)) {
      result += `${text.slice(done, start)}"${MASK}"`;
      done = end;
    }
  }
  return result + text.slice(done);
}

/** Undefined if none of it may be. */
export function masked(entry: string, mode: AllSettings["redactHistory"]): string | undefined {
  if (mode === "keep") return entry;
  if (shouldRedactCommand(entry)) return undefined;
  const text = maskValues(maskUris(entry));
  return mode === "remove-redact" ? redact(text) : text;
}
