// The line of the user's code that an error's report shows, less any secret in it.
import { mayHoldSecret } from "../../base/secrets.ts";
import type { SourceLine } from "./stack.ts";

/** Of a long line, this much is shown on each side of the column. */
const REACH = 60;
/** Further into a line than this, strings are not told from code. */
const LONGEST_READ = 10_000;

const STRING = /(["'`])((?:\\.|(?!\1)[^\\])*)(\1|\\?$)/g;
/** Where a string, a comment or a regular expression may start. */
const OPENER = /["'`“”„‘’‚«»/]/;

/** The stretch of a line from `start` to `end`, with stars for all that could be a secret. */
function masked(line: string, start: number, end: number, isValid: boolean): string {
  if (isValid && end <= LONGEST_READ) {
    const stars = (_: string, open: string, inside: string, close: string) => open + "*".repeat(inside.length) + close;
    const plain = line.slice(0, end).replace(STRING, stars);
    if (!plain.includes("/")) return plain.slice(start);
  }
  // After a missing quote, or one in a comment, strings would pass for code. So all from the first opener on is masked.
  const opener = line.search(OPENER);
  const from = opener === -1 ? end : Math.min(end, Math.max(start, opener + 1));
  return line.slice(start, from) + line.slice(from, end).replace(/[^\s"'`]/g, "*");
}

/** The line with its number, and a mark under the column. `isValid` is false if it could not be parsed. */
export function excerptOf({ line, column, text, before }: SourceLine, isValid: boolean): string {
  const [start, end] = [Math.max(0, column - 1 - REACH), column + REACH];
  const isSensitive = mayHoldSecret(text) || mayHoldSecret(before);
  const shown = (isSensitive ? masked(text, start, end, isValid) : text.slice(start, end)).replace(/\p{Cc}/gu, " ");
  return `${line} | ${shown}\n${" ".repeat(`${line}`.length)} | ${" ".repeat(column - 1 - start)}^`;
}
