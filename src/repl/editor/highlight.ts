// Syntax colours. Values have the colours that they have in results.
import { Lexer, type TokenKind } from "../../rewrite/parse/lexer.ts";
import type { Style } from "../terminal/terminal.ts";

export interface Span {
  text: string;
  style?: Style;
}

const KEYWORDS = new Set(
  ("async await break case catch class const continue debugger default delete do else export extends finally for " +
    "function if import in instanceof let new of return static super switch this throw try typeof var void while " +
    "with yield").split(" "),
);
const CONSTANTS = new Set(["true", "false", "null", "undefined", "NaN", "Infinity"]);
const COMMAND = /^\s*(?:(?:use|show|edit)(?=\s+[^\s=(.])|(?:it|cls|exit|quit|help|edit)(?=\s*$))/;
const LITERALS: Partial<Record<TokenKind, Style>> = {
  string: "green",
  template: "green",
  number: "yellow",
  regex: "red",
};

function styleOf({ kind, text, source, start, end, isProperty, brackets }: Lexer): Style | undefined {
  // A string that is still being typed.
  if (kind === "invalid") return /["']/.test(source[start]) ? "green" : undefined;
  if (kind !== "name") return LITERALS[kind];
  const isKey = brackets.at(-1) === "object" && source[end] === ":";
  if (isKey) return text.startsWith("$") ? "magenta" : undefined;
  if (!isProperty && KEYWORDS.has(text)) return "magenta";
  if (!isProperty && CONSTANTS.has(text)) return "yellow";
  return source[end] === "(" ? "cyan" : undefined;
}

/** Splits `source` into pieces that make it up again. */
export function highlight(source: string): Span[] {
  const spans: Span[] = [];
  const commandEnd = COMMAND.exec(source)?.[0].length;
  const lexer = new Lexer(source);
  let at = 0;
  for (let hasMore = true; hasMore; at = lexer.end) {
    hasMore = lexer.next();
    const between = source.slice(at, lexer.start);
    if (between !== "") spans.push({ text: between, style: between.trim() === "" ? undefined : "gray" });
    const style = lexer.end === commandEnd ? "magenta" : styleOf(lexer);
    if (hasMore) spans.push({ text: source.slice(lexer.start, lexer.end), style });
  }
  return spans;
}
