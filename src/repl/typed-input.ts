// How typed text is read: when it is whole, and when it is a document and not a block.
import { isIncomplete } from "../rewrite/input.ts";
import { scan } from "../rewrite/lexer.ts";
import { judge } from "../rewrite/syntax.ts";
import { CONTINUES } from "./statements.ts";

const STARTS_WITH_BRACE = /^\s*\{/;
const LEADING_COMMENTS = /^(?:\s*\/\/.*\n)+/;

/** A paste that has grown this long is taken to its end, and not parsed again at each line. */
const LONG = 4096;

function needsMore(text: string): boolean {
  if (isIncomplete(text)) return true;
  return STARTS_WITH_BRACE.test(text) && scan(text).brackets.length > 0 && isIncomplete(`(${text}`);
}

/** Whether lines that have come already go on with the statement before them, as `.limit(5)` does. */
function continuesStatement(ahead: string): boolean {
  const next = ahead.replace(LEADING_COMMENTS, "");
  return CONTINUES.test(next) && !/^\s*\.(?:exit|editor|help)\b(?!\()/.test(next);
}

/** Whether Enter should run `text`. `ahead` is the start of what has come after it. */
export function isWhole(text: string, ahead: string): boolean {
  if (text.length > LONG && ahead.trim() !== "") return false;
  return !continuesStatement(ahead) && !needsMore(text);
}

/** Puts a document such as `{ a: 1 }` in brackets, where JavaScript would see a block. */
export function asSource(text: string): string {
  if (!STARTS_WITH_BRACE.test(text)) return text;
  const expression = `(${text.replace(/;\s*$/, "")}\n)`;
  try {
    return judge(expression).message === undefined ? expression : text;
  } catch {
    // Too deep for V8. The rewriter will say so.
    return text;
  }
}
