// V8 hashes a string of digits to its own value. Many such literals in a row fill one stretch of its table of strings,
// and compiling then takes quadratic time, as for a seed script with `NumberLong("1")`, `NumberLong("2")`….
import { type Edited, Edits } from "../text/edits.ts";
import { Lexer } from "../parse/lexer.ts";

/** Fewer than this do no harm. */
const MANY = 10_000;
/** A string of digits that ends an argument, an item or a field. */
const DIGITS = /(["'])([1-9]\d{0,8})\1(?=\s*[,)\]}])/;

export function hasManyDigitStrings(source: string): boolean {
  return !source.matchAll(new RegExp(DIGITS, "g")).drop(MANY).next().done;
}

/** In a script that has many of them, writes `"123"` as `""+123`. */
export function computeDigitStrings(source: string): Edited | undefined {
  if (!hasManyDigitStrings(source)) return undefined;
  const here = new RegExp(DIGITS, "y");
  const edits = new Edits(source);
  let startsValue = false;
  for (const lexer = new Lexer(source); lexer.next();) {
    const { kind, text, start, end } = lexer;
    here.lastIndex = start;
    const digits = startsValue && kind === "string" ? here.exec(source)?.[2] : undefined;
    if (digits !== undefined) edits.replace({ start, end }, `""+${digits}`);
    startsValue = text === ":" || text === "," || text === "(" || text === "[";
  }
  return edits.apply({ reversible: false });
}
