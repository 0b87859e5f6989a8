// Cuts arriving lines into inputs that can run, in time that grows only with their length.
import { isIncomplete } from "../rewrite/input.ts";
import { type Bracket, Lexer } from "../rewrite/parse/lexer.ts";
import { checkSize } from "../rewrite/limits.ts";
import type { LineReader } from "./standard-input.ts";

export interface Statement {
  source: string;
  firstLine: number;
}

/** A line that cannot start a statement, or hardly would, goes on with the one before it. */
export const CONTINUES =
  /^\s*(?:\.(?![.\d]|exit\s*$)|[?:,*%^&|=>]|<(?!!--)|!=|[+-]\s|(?:else|catch|finally|in|instanceof)(?![\w$]))/;
const SAYS_NOTHING = /^\s*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/\s*)?$/;
/** Not `show plan`, whose query may go on in the next line. */
const SHELL_COMMAND = /^\s*(?:use|show(?!\s+plan\s+\S))\s+[^\s(=]/;
const ENDS_A_CALL = /\);?$/;

/** A statement that is longer than this is not parsed again at each line that ends with an operator. */
const LONG = 4096;

/** Follows brackets, templates and comments from line to line, without reading earlier lines again. */
class Nesting {
  #brackets: Bracket[] = [];
  #wantsOperand = true;
  /** How the token that the last line ended inside began. */
  #unfinished = "";
  #isFirstLine = true;
  #isBroken = false;

  get isOpen(): boolean {
    return !this.#isBroken && (this.#brackets.length > 0 || this.#unfinished !== "");
  }

  add(line: string): void {
    const text = `${this.#unfinished}${line}\n`;
    const lexer = Object.assign(new Lexer(text), { brackets: this.#brackets, wantsOperand: this.#wantsOperand });
    this.#unfinished = "";
    for (let innermost = this.#brackets.at(-1); lexer.next(); innermost = this.#brackets.at(-1)) {
      // A bracket too many must not end its block, or the rest of the block would run by itself.
      if (innermost === "block" && (lexer.text === ")" || lexer.text === "]")) this.#brackets.push("block");
      if (lexer.cutShort) this.#unfinished = lexer.kind === "template" ? "`" : text[lexer.start];
      // A one-line statement with a quote missing has its closing brackets inside the string.
      else if (lexer.kind === "invalid" && this.#brackets.length > 0 && /['"]/.test(text[lexer.start])) {
        this.#isBroken ||= this.#isFirstLine;
      }
    }
    if (lexer.cutShort && this.#unfinished === "") this.#unfinished = "/*";
    // A one-line call with a bracket missing inside it, as in `insertOne({ a: 1)`.
    if (this.#isFirstLine && lexer.mismatched && !this.#brackets.includes("block")) {
      this.#isBroken ||= ENDS_A_CALL.test(line.trimEnd());
    }
    this.#wantsOperand = lexer.wantsOperand;
    this.#isFirstLine = false;
  }
}

/** The next line that says anything. */
async function upcoming(lines: LineReader, patienceMs: number): Promise<string> {
  for (let ahead = 0, line; (line = await lines.peek(ahead, patienceMs)) !== undefined; ahead++) {
    if (!SAYS_NOTHING.test(line)) return line;
  }
  return "";
}

/** Whether a statement whose brackets are all closed ends with this line. */
async function endsWith(line: string, source: string, lines: LineReader, patienceMs: number): Promise<boolean> {
  const isLong = source.length > LONG;
  if ((isLong && /[-+*,.?:&|=]$/.test(line.trimEnd()) && !/\+\+|--|\/\//.test(line))) return false;
  if (!line.trimEnd().endsWith(";") || line.includes("//")) {
    return !CONTINUES.test(await upcoming(lines, patienceMs)) && !isIncomplete(source);
  }
  // After a semicolon only `else` can follow, so a program that drives the shell is not kept waiting.
  const hasElse = (isLong || /\bif\b/.test(source)) && /^\s*else\b/.test(await upcoming(lines, patienceMs));
  return !hasElse && !isIncomplete(source);
}

/**
 * Gives each statement once it is whole. One with a syntax error is still given whole, up to its closing bracket, so
 * that its inner lines never run by themselves. `patienceMs` is how long to wait for a line that may go on with it.
 */
export async function* statementsOf(lines: LineReader, patienceMs: number): AsyncGenerator<Statement> {
  for (let line; (line = await lines.next()) !== undefined;) {
    if (SAYS_NOTHING.test(line)) continue;
    const firstLine = lines.lineCount;
    if (SHELL_COMMAND.test(line) && !isIncomplete(line)) {
      yield { source: line, firstLine };
      continue;
    }
    const nesting = new Nesting();
    let source = line;
    while (true) {
      nesting.add(line);
      if (!nesting.isOpen && await endsWith(line, source, lines, patienceMs)) break;
      if ((line = await lines.next()) === undefined) break;
      checkSize(source.length + line.length);
      source += `\n${line}`;
    }
    yield { source, firstLine };
  }
}
