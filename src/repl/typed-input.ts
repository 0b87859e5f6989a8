// How typed text is read: when it is whole, and when it is a document and not a block.
import { isIncomplete } from "../rewrite/input.ts";
import { scan } from "../rewrite/parse/lexer.ts";
import { checkSyntax } from "../rewrite/parse/syntax.ts";
import { CONTINUES } from "./statements.ts";

/** Node's commands, as the source that does the same. */
const DOT_COMMANDS: ReadonlyMap<string, string> = new Map([
  [".exit", "exit"],
  [".help", "help"],
  [".break", ""],
  [".clear", ""],
]);
/** The way out of an input that is not whole, without running any of it. */
const ENDS_IN_BREAK = /\n[ \t]*\.break$/;
/** What is typed from habit, and is no JavaScript. */
const HABITS: readonly [typed: RegExp, hint: string][] = [
  [/^clear;?$/, "cls, or Ctrl+L, clears the screen."],
  [/^(?:[\\:]q|bye|logout);?$/, "exit, or Ctrl+D, leaves."],
  [/^\.load\b/, 'load("file.js") runs a file.'],
  [/^\.save\b/, "history() gives the earlier inputs."],
];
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
  if (isBrokenOff(text)) return true;
  if (text.length > LONG && ahead.trim() !== "") return false;
  return !continuesStatement(ahead) && !needsMore(text);
}

export function isBrokenOff(text: string): boolean {
  return ENDS_IN_BREAK.test(text);
}

/** For an input that has failed. */
export function habitHint(text: string): string | undefined {
  const hint = HABITS.find(([typed]) => typed.test(text.trim()))?.[1];
  return hint && `Hint: ${hint}`;
}

/** Translates a dot command, and puts a document such as `{ a: 1 }` in brackets, where JavaScript would see a block. */
export function asSource(text: string): string {
  const command = DOT_COMMANDS.get(text.trim());
  if (command !== undefined) return command;
  if (!STARTS_WITH_BRACE.test(text)) return text;
  const expression = `(${text.replace(/;\s*$/, "")}\n)`;
  try {
    return checkSyntax(expression).message === undefined ? expression : text;
  } catch {
    // Too deep for V8. The rewriter will say so.
    return text;
  }
}
