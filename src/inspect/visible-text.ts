// Text from data, with nothing left in it that a terminal would act on.
import { escapeCharacter } from "./quote.ts";

/** Control characters, and the marks that reorder or break the rest of a line. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

/** Spells out the characters that a terminal would act on, line breaks included. */
export function visibleText(text: unknown): string {
  return String(text).replace(UNSAFE, escapeCharacter);
}

/** The same for text whose lines and tabs are to stay. */
export function visibleLines(text: unknown): string {
  return String(text).replace(/[^\n\t]+/g, visibleText);
}
