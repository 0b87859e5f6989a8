// Works out from the text alone where the caret is: after which chain of names, and how deep in which call.
import { Lexer } from "../../rewrite/parse/lexer.ts";

/**
 * One part of a chain such as `db.getCollection("a").find`: a name, or a call with its first argument if that is a
 * string. A value that is not followed, such as a number, counts as a call, and so resolves to nothing.
 */
export type ChainLink = string | { argument?: string };

/** One array or object that the caret is in, within an argument. For an object, `key` says in whose value. */
export interface PathPart {
  key?: string;
  /** The earlier keys of the same object that have a string as their value. */
  strings: Map<string, string>;
}

export interface Call {
  callee: ChainLink[];
  argument: number;
  path: PathPart[];
  /** The fields that the earlier stages of a pipeline add, as with `$group` or `as`. */
  stageFields: string[];
}

/** The word that is being completed, and what surrounds it. */
export interface Site {
  /** Where the word begins; for a string, at its quote. */
  start: number;
  /** What has been typed of it, without the quote. */
  prefix: string;
  quote?: string;
  /** `member` follows a dot, and `index` a bracket. */
  role: "member" | "index" | "key" | "value";
  /** What a member or an index belongs to. */
  owner: ChainLink[];
  call?: Call;
}

/** What has been read so far inside one bracket that is still open. */
interface OpenBracket extends PathPart {
  kind: "call" | "index" | "array" | "object" | "code";
  /** The chain that is being read. */
  chain: ChainLink[];
  commas: number;
  /** How many tokens have come since the bracket, the last comma or the key's colon. */
  tokens: number;
  /** The first of those, if it is a name or a string. */
  first?: string;
  isString: boolean;
  /** The first argument or the index, if that is a string literal alone. */
  argument?: string;
  stageFields: string[];
}

const WORD_PART = /[\p{ID_Continue}$]/u;
const ADDS_FIELDS = /^\$(group|project|addFields|set)$/;

function openBracket(kind: OpenBracket["kind"]): OpenBracket {
  return { kind, chain: [], commas: 0, tokens: 0, isString: false, strings: new Map(), stageFields: [] };
}

function unescaped(text: string): string {
  return text.replace(
    /\\(?:x([\da-f]{2})|u([\da-f]{4})|(.))/gi,
    (_, short, long, plain) => plain ?? String.fromCharCode(parseInt(short ?? long, 16)),
  );
}

/** Follows the tokens, and keeps what it has seen inside each open bracket. */
class BracketTracker {
  readonly brackets: OpenBracket[] = [openBracket("code")];
  isAfterDot = false;

  get top(): OpenBracket {
    return this.brackets.at(-1)!;
  }

  take(lexer: Lexer): void {
    const { top } = this;
    const { kind, text } = lexer;
    const wasAfterDot = this.isAfterDot;
    this.isAfterDot = text === "." || text === "?.";
    if (text === ",") return this.#endItem();
    if (text === ":" && top.kind === "object" && top.key === undefined) return this.#endKey();
    if (lexer.brackets.length < this.brackets.length - 1) return this.#close();
    const string = kind === "string" ? unescaped(lexer.source.slice(lexer.start + 1, lexer.end - 1)) : undefined;
    top.isString = ++top.tokens === 1 && string !== undefined;
    if (top.tokens === 1) top.first = kind === "name" ? text : string;
    if (lexer.brackets.length === this.brackets.length) this.#open(lexer.brackets.at(-1)!);
    else if (kind === "name" && wasAfterDot) top.chain.push(text);
    else if (kind === "name") top.chain = lexer.wantsOperand ? [] : [text];
    else if (kind === "string") top.chain = ["String", "prototype"];
    else if (!this.isAfterDot) top.chain = kind === "punctuator" ? [] : [{}];
  }

  #open(bracket: string): void {
    const hasOwner = this.top.chain.length > 0;
    if (bracket === "(") this.brackets.push(openBracket(hasOwner ? "call" : "code"));
    else if (bracket === "[") this.brackets.push(openBracket(hasOwner ? "index" : "array"));
    else this.brackets.push(openBracket(bracket === "object" ? "object" : "code"));
  }

  #close(): void {
    const { chain } = this.top;
    this.#endItem();
    const { kind, argument } = this.brackets.pop()!;
    const { top } = this;
    if (kind === "call") top.chain.push({ argument });
    else if (kind === "index") top.chain.push(argument ?? {});
    else if (kind === "array") top.chain = ["Array", "prototype"];
    else top.chain = kind === "code" && top.chain.length === 0 ? chain : [{}];
  }

  #endKey(): void {
    const { top } = this;
    Object.assign(top, { key: top.first ?? "", tokens: 0, first: undefined, isString: false, chain: [] });
  }

  #endItem(): void {
    const { top, brackets } = this;
    const string = top.isString ? top.first : undefined;
    if (top.commas++ === 0) top.argument = string;
    if (top.key !== undefined && string !== undefined) top.strings.set(top.key, string);
    const isAddingStage = ADDS_FIELDS.test(brackets.at(-2)?.key ?? "") && brackets.at(-3)?.kind !== "call";
    const made = top.key === "as" || top.key === "$count" ? string : isAddingStage ? top.key : undefined;
    if (made) brackets.findLast(({ kind }) => kind === "call")?.stageFields.push(made);
    Object.assign(top, { key: undefined, tokens: 0, first: undefined, isString: false, chain: [] });
  }

  /** The call whose argument the caret is in, if only objects and arrays lie between. */
  get call(): Call | undefined {
    const { brackets } = this;
    const at = brackets.findLastIndex(({ kind }) => kind !== "object" && kind !== "array");
    if (brackets[at].kind !== "call") return undefined;
    const { commas, stageFields } = brackets[at];
    const inner = brackets.slice(at + 1).filter(({ kind, key }) => kind === "array" || key !== undefined);
    return { callee: brackets[at - 1].chain, argument: commas, path: inner, stageFields };
  }
}

/** Undefined in a comment, a template, a regular expression, or right after a finished value. */
export function siteAt(text: string): Site | undefined {
  // An added letter makes the last token the word or open string being typed, even if nothing of it has been typed yet.
  const source = `${text}x`;
  const lexer = new Lexer(source);
  const tracker = new BracketTracker();
  while (lexer.next() && lexer.end < source.length) tracker.take(lexer);
  const { top, call } = tracker;
  const isKey = top.kind === "object" && top.key === undefined;
  const quote = lexer.kind === "invalid" && /["']/.test(source[lexer.start]) ? source[lexer.start] : undefined;
  let { start } = lexer;
  if (quote !== undefined) {
    const site = { start, quote, prefix: unescaped(text.slice(start + 1)) };
    if (top.tokens > 0) return undefined;
    if (top.kind === "index") return { ...site, role: "index", owner: tracker.brackets.at(-2)!.chain };
    return { ...site, role: isKey ? "key" : "value", owner: [], call };
  }
  if (lexer.kind !== "name" || /["'`]/.test(source[start - 1] ?? "")) return undefined;
  if (isKey && !(top.tokens > 0 && top.first === undefined)) {
    // A path that has no quotes yet is one word.
    while (start > 0 && (text[start - 1] === "." || WORD_PART.test(text[start - 1]))) start--;
    return { start, prefix: text.slice(start), role: "key", owner: [], call };
  }
  const prefix = text.slice(start);
  if (tracker.isAfterDot) return { start, prefix, role: "member", owner: top.chain };
  return { start, prefix, role: "value", owner: [], call: top.tokens === 0 ? call : undefined };
}
