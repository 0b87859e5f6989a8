// Cuts arriving lines into inputs that can run, in time that grows only with their length.
import { QUERY_TOPICS } from "../catalog/topics.ts";
import { isIncomplete } from "../rewrite/input.ts";
import { type Bracket, Lexer } from "../rewrite/parse/lexer.ts";
import { checkSize } from "../rewrite/limits.ts";
import type { LineReader } from "./standard-input.ts";

export interface Statement {
  source: string;
  firstLine: number;
  /** Whether it goes on with the statement before it, but came after that one had been given. */
  isLate?: boolean;
}

/** A line that cannot start a statement, or hardly would, goes on with the one before it. */
export const CONTINUES =
  /^\s*(?:\.(?![.\d]|exit\s*$)|[?:,*%^&|=>]|<(?!!--)|!=|[+-]\s|(?:else|catch|finally|in|instanceof)(?![\w$]))/;
const SAYS_NOTHING = /^\s*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/\s*)?$/;
/** A command that ends with its line. `show plan` and its like do not: their query may go on in the next. */
const SHELL_COMMAND = new RegExp(String.raw`^\s*(?:use|show(?!\s+(?:${QUERY_TOPICS})\s+\S))\s+[^\s(=]`);
const ENDS_A_CALL = /\);?$/;

/** A statement that is longer than this is parsed as a whole only where its last part seems finished. */
const LONG = 4096;
const INFIX_OPERATOR = /^(?:[-+*/%&|^<>=,.?]+|!=+|in|instanceof)$/;

/** If a statement can be resumed at this token: a short text after which the token means the same. */
function resumptionAt({ text, isProperty }: Lexer, previous: string): string | undefined {
  if (isProperty || previous === "function" || text === "++" || text === "--") return undefined;
  if (text === "else") return "if (a); ";
  if (text === "while") return "do; ";
  if (text === ":") return "a ? a ";
  return INFIX_OPERATOR.test(text) ? "a " : undefined;
}

/** Follows brackets, templates and comments from line to line, without reading earlier lines again. */
class Nesting {
  #brackets: Bracket[] = [];
  #wantsOperand = true;
  /** How the token that the last line ended inside began. */
  #unfinished = "";
  #isFirstLine = true;
  #isBroken = false;
  #lastToken = "";
  /** The statement from its last operator or `else` outside brackets, with a stub for all that comes before. */
  #tail = "";

  get isOpen(): boolean {
    return !this.#isBroken && (this.#brackets.length > 0 || this.#unfinished !== "");
  }

  get endsWithSemicolon(): boolean {
    return this.#lastToken === ";";
  }

  get endsWithOperator(): boolean {
    return this.#wantsOperand && INFIX_OPERATOR.test(this.#lastToken);
  }

  /** Tells at a fixed cost that more must follow, as after `else if (a)` or `b = function ()`. */
  get hasIncompleteTail(): boolean {
    return isIncomplete(this.#tail);
  }

  /** Gives false for a line that changes nothing: a blank one or a comment, between two tokens. */
  add(line: string): boolean {
    let matters = this.#isFirstLine || this.isOpen;
    const text = `${this.#unfinished}${line}\n`;
    const lexer = Object.assign(new Lexer(text), { brackets: this.#brackets, wantsOperand: this.#wantsOperand });
    let tailStart = this.#unfinished.length;
    this.#unfinished = "";
    for (let innermost = this.#brackets.at(-1); lexer.next(); innermost = this.#brackets.at(-1)) {
      const stub = innermost === undefined ? resumptionAt(lexer, this.#lastToken) : undefined;
      if (stub !== undefined) [this.#tail, tailStart] = [stub, lexer.start];
      this.#lastToken = lexer.text;
      matters = true;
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
    this.#tail += text.slice(tailStart);
    return matters;
  }
}

/** The next line that says anything. */
async function upcoming(lines: LineReader, patienceMs: number): Promise<string> {
  for (let ahead = 0, line; (line = await lines.peek(ahead, patienceMs)) !== undefined; ahead++) {
    if (!SAYS_NOTHING.test(line)) return line;
  }
  return "";
}

/** What a line must start with to go on with this statement, if any line can. */
function continuationOf(source: string, { endsWithSemicolon }: Nesting): RegExp | undefined {
  if (!endsWithSemicolon) return CONTINUES;
  // After a semicolon only `else` can follow, so a program that drives the shell is not kept waiting.
  return source.length > LONG || /\bif\b/.test(source) ? /^\s*else\b/ : undefined;
}

/** Whether a statement whose brackets are all closed ends here. */
async function endsHere(source: string, nesting: Nesting, lines: LineReader, patienceMs: number): Promise<boolean> {
  const isLong = source.length > LONG;
  if (isLong && nesting.endsWithOperator) return false;
  const goesOn = continuationOf(source, nesting)?.test(await upcoming(lines, patienceMs));
  return !goesOn && !(isLong && nesting.hasIncompleteTail) && !isIncomplete(source);
}

/**
 * Gives each statement once it is whole. One with a syntax error is still given whole, up to its closing bracket, so
 * that its inner lines never run by themselves. `patienceMs` is how long to wait for a line that may go on with it.
 */
export async function* statementsOf(lines: LineReader, patienceMs: number): AsyncGenerator<Statement> {
  let continuation: RegExp | undefined;
  for (let line; (line = await lines.next()) !== undefined;) {
    if (SAYS_NOTHING.test(line)) continue;
    const firstLine = lines.lineCount;
    const isLate = continuation?.test(line);
    continuation = undefined;
    if (SHELL_COMMAND.test(line) && !isIncomplete(line)) {
      yield { source: line, firstLine };
      continue;
    }
    const nesting = new Nesting();
    let source = line;
    while (true) {
      if (nesting.add(line) && !nesting.isOpen && await endsHere(source, nesting, lines, patienceMs)) break;
      if ((line = await lines.next()) === undefined) break;
      checkSize(source.length + line.length);
      source += `\n${line}`;
    }
    continuation = continuationOf(source, nesting);
    yield { source, firstLine, ...isLate && { isLate } };
  }
}
