// A scanner for the jobs that must not wait for SWC, or must come before it. It accepts any text, in linear time.

export type TokenKind = "name" | "number" | "string" | "template" | "regex" | "punctuator" | "invalid" | "end";

const NAME = /#?(?:[\p{ID_Start}$_]|\\u[\da-fA-F{]+\}?)(?:[\p{ID_Continue}$\u200c\u200d]|\\u[\da-fA-F{]+\}?)*/uy;
const NUMBER = /0[xXoObB][\w]*|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?[\d_]+)?n?/y;
const OPERATOR = /\.\.\.|\?\.(?!\d)|=>|\+\+|--|(?:>>>|<<|>>|\*\*|&&|\|\||\?\?|[=!]=|[-+*/%&|^<>=!])=?|[~?.]/y;
const LINE_END = /[\n\r\u2028\u2029]/g;
const BEFORE_EXPRESSION = new Set(
  "return typeof instanceof in of new delete void throw case do else yield await extends default".split(" "),
);
const BEFORE_CONDITION = new Set(["if", "while", "for", "with"]);

/** An open bracket: a `condition` and a `block` are followed by a statement, and the others by an operator. */
export type Bracket = "(" | "condition" | "[" | "block" | "object" | "${";

function isLineEnd(code: number): boolean {
  return code === 10 || code === 13 || code === 0x2028 || code === 0x2029;
}

function isAsciiNamePart(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95 ||
    code === 36;
}

/** Steps through tokens. The current one is held in fields, since a script can have tens of millions. */
export class Lexer {
  kind: TokenKind = "end";
  start = 0;
  end = 0;
  /** The text of a name or a punctuator. A template part that opens a substitution has `${`. */
  text = "";
  /** Whether a line ends between the last token and this one. */
  afterLineEnd = false;
  /** Whether this name follows a dot, and so is no keyword or variable. */
  isProperty = false;
  /** Whether an operand, rather than an operator, would come after this token. */
  wantsOperand = true;
  /** Whether the text ended inside a comment, a template, or a string with an escaped line end. */
  cutShort = false;
  /** Whether some closing bracket did not match. */
  mismatched = false;
  readonly brackets: Bracket[] = [];

  constructor(readonly source: string) {
    if (source.startsWith("#!")) this.end = this.lineEndFrom(0);
  }

  /** Moves to the next token, and answers false at the end of the text. */
  next(): boolean {
    const { source } = this;
    const start = this.start = this.#skipBlanks(this.end);
    if (start >= source.length) return this.#take("end", source.length, "", this.wantsOperand), false;
    const code = source.charCodeAt(start);
    const char = source[start];
    if (code === 34 || code === 39) this.#string(code);
    else if (code === 96) this.#template();
    else if (code === 44 || code === 58 || code === 59) this.#take("punctuator", start + 1, char, true);
    else if (code === 40 || code === 91 || code === 123) this.#open(char);
    else if (code === 41 || code === 93 || code === 125) this.#close(char);
    else if (code === 47 && this.wantsOperand) this.#regex();
    else if (code <= 57 && this.#matches(NUMBER)) this.#take("number", NUMBER.lastIndex, "", false);
    else if (this.#name()) return true;
    else if (this.#matches(OPERATOR)) {
      const text = source.slice(start, OPERATOR.lastIndex);
      const postfix = (text === "++" || text === "--") && !this.wantsOperand && !this.afterLineEnd;
      this.#take("punctuator", OPERATOR.lastIndex, text, !postfix);
    } else this.#take("invalid", start + 1, "", false);
    return true;
  }

  /** Goes on from `offset` as if a statement had ended there. */
  skipTo(offset: number): void {
    this.#take("punctuator", offset, ";", true);
  }

  lineEndFrom(offset: number): number {
    LINE_END.lastIndex = offset;
    return LINE_END.test(this.source) ? LINE_END.lastIndex - 1 : this.source.length;
  }

  #take(kind: TokenKind, end: number, text: string, wantsOperand: boolean): void {
    this.isProperty = kind === "name" && (this.text === "." || this.text === "?.");
    this.kind = kind;
    this.end = end;
    this.text = text;
    this.wantsOperand = wantsOperand && !this.isProperty;
  }

  #matches(pattern: RegExp): boolean {
    pattern.lastIndex = this.start;
    return pattern.test(this.source);
  }

  #skipBlanks(at: number): number {
    const { source } = this;
    this.afterLineEnd = false;
    while (at < source.length) {
      const code = source.charCodeAt(at);
      if (code === 32 || code === 9) at++;
      else if (isLineEnd(code)) at++, this.afterLineEnd = true;
      else if (code === 47 && source[at + 1] === "/") at = this.lineEndFrom(at);
      else if (code === 47 && source[at + 1] === "*") {
        const close = source.indexOf("*/", at + 2);
        this.cutShort ||= close === -1;
        const end = close === -1 ? source.length : close + 2;
        for (; at < end; at++) this.afterLineEnd ||= isLineEnd(source.charCodeAt(at));
      } else if (code === 60 && source.startsWith("<!--", at)) at = this.lineEndFrom(at);
      else if (code === 45 && this.afterLineEnd && source.startsWith("-->", at)) at = this.lineEndFrom(at);
      else if ((code < 32 || code > 127) && /\s/.test(source[at])) at++;
      else break;
    }
    return at;
  }

  #name(): boolean {
    const { source, start } = this;
    let end = start;
    while (isAsciiNamePart(source.charCodeAt(end))) end++;
    const stop = source.charCodeAt(end);
    if (stop > 127 || stop === 92 || stop === 35) end = this.#matches(NAME) ? NAME.lastIndex : end;
    if (end === start) return false;
    const text = source.slice(start, end);
    this.#take("name", end, text, BEFORE_EXPRESSION.has(text));
    return true;
  }

  #string(quote: number): void {
    const { source } = this;
    let at = this.start + 1;
    for (; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === quote) return this.#take("string", at + 1, "", false);
      if (code === 10 || code === 13) break;
      if (code === 92) {
        at += source.startsWith("\r\n", at + 1) ? 2 : 1;
        this.cutShort ||= at >= source.length || (at === source.length - 1 && isLineEnd(source.charCodeAt(at)));
      }
    }
    this.#take("invalid", Math.min(at, source.length), "", false);
  }

  #template(): void {
    const { source } = this;
    for (let at = this.start + 1; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code === 92) at++;
      else if (code === 96) return this.#take("template", at + 1, "", false);
      else if (code === 36 && source[at + 1] === "{") {
        this.brackets.push("${");
        return this.#take("template", at + 2, "${", true);
      }
    }
    this.cutShort = true;
    this.#take("template", source.length, "", false);
  }

  #regex(): void {
    const { source } = this;
    let inClass = false;
    let at = this.start + 1;
    for (; at < source.length && !isLineEnd(source.charCodeAt(at)); at++) {
      const char = source[at];
      if (char === "\\") at++;
      else if (char === "[" || char === "]") inClass = char === "[";
      else if (char === "/" && !inClass) {
        do at++; while (isAsciiNamePart(source.charCodeAt(at)));
        return this.#take("regex", at, "", false);
      }
    }
    this.#take("invalid", Math.min(at, source.length), "", false);
  }

  #open(char: string): void {
    const keyword = this.kind === "name" && !this.isProperty ? this.text : "";
    if (char === "[") this.brackets.push("[");
    else if (char === "(") this.brackets.push(BEFORE_CONDITION.has(keyword) ? "condition" : "(");
    else this.brackets.push(this.#opensBlock(keyword) ? "block" : "object");
    this.#take("punctuator", this.start + 1, char, true);
  }

  #opensBlock(keyword: string): boolean {
    if (keyword === "let" || keyword === "const" || keyword === "var" || keyword === "import") return false;
    if (!this.wantsOperand || keyword === "do" || keyword === "else") return true;
    if (this.text === ":") return this.brackets.at(-1) === "block";
    return ["", ";", "{", "}", ")", "=>"].includes(this.text);
  }

  #close(char: string): void {
    const bracket = this.brackets.pop();
    if (bracket === "${" && char === "}") return this.#template();
    this.mismatched ||= bracket === undefined || closerOf(bracket) !== char;
    this.#take("punctuator", this.start + 1, char, bracket === "condition" || bracket === "block");
  }
}

export function closerOf(bracket: Bracket): string {
  return bracket === "(" || bracket === "condition" ? ")" : bracket === "[" ? "]" : bracket === "${" ? "}`" : "}";
}

/** A lexer that has reached the end of `source`. */
export function scan(source: string): Lexer {
  const lexer = new Lexer(source);
  while (lexer.next());
  return lexer;
}

/** A lexer that is at the first token from `offset` on. */
export function tokenAfter(source: string, offset: number): Lexer {
  const lexer = new Lexer(source);
  lexer.skipTo(offset);
  lexer.next();
  return lexer;
}

/** Where a global pattern last matches, or -1. A pass that looks for a word need not read tokens past there. */
export function lastMatch(source: string, pattern: RegExp): number {
  let last = -1;
  for (const match of source.matchAll(pattern)) last = match.index;
  return last;
}
