// The shell's commands that are not JavaScript, `use` and `show`, become calls.
import { QUERY_TOPICS } from "../../catalog/topics.ts";
import { type Edited, Edits, lineEndsOf } from "../text/edits.ts";
import { lastMatch, Lexer } from "../parse/lexer.ts";

/** Curly quotes and invisible characters. As part of a name, they would silently choose another database. */
const PASTED = String.raw`\u2018-\u201f«»\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060`;
const WORD = String.raw`(?!\/[/*])[^\s;"'\x60()[\]{}=,${PASTED}]+?`;
const QUOTED = String.raw`"[^"\\\n\r]*"|'[^'\\\n\r]*'`;
const ARGUMENT = `(${WORD}|${QUOTED})`;
const ENDING = String.raw`(?=[ \t\xa0]*(?:;|\/[/*]|[\n\r})]|$))`;
const COMMAND = new RegExp(`(use|show)[ \\t\\xa0]+${ARGUMENT}(?:[ \\t\\xa0]+${ARGUMENT})?${ENDING}`, "y");
/** An input that starts with the word alone, as `use $DB` does when the variable is unset. It must not pass in silence. */
const BARE = /^\s*(?:use|show)(?=[ \t\xa0]*;|\s*$|[ \t\xa0]*[\n\r]\s*(?!(?:in|instanceof)\b)\w)/;

/** Operators with which a line of TypeScript can end, as in `let a: Array<B>`. */
const TYPE_END = /^(?:>+|!|void)$/;

/** Whether `use WORD` could be the start of an expression over a variable named `use`. */
function continuesExpression(word: string): boolean {
  return /^[-+*/%&|^<>!?:.]/.test(word) || word === "in" || word === "instanceof";
}

/** Turns `use shop` or `show log global` into a call. Undefined if the text at `start` is no such command. */
function lowerWordCommand(edits: Edits, start: number): LoweredCommand | undefined {
  COMMAND.lastIndex = start;
  const [whole, command, ...rest] = COMMAND.exec(edits.source) ?? [];
  const words = rest.filter((word) => word !== undefined);
  if (!whole || continuesExpression(words[0]) || (command === "use" && words.length > 1)) return undefined;
  const end = start + whole.length;
  const texts = words.map((word) => /^["']/.test(word) ? word : JSON.stringify(word));
  edits.replace({ start, end }, `${command}(${texts.join(", ")})`);
  return { end, isFinished: true };
}

/** Up to where the query starts. */
const QUERY_COMMAND = new RegExp(String.raw`show[ \t\xa0]+(${QUERY_TOPICS})[ \t\xa0]+(?=[^\s;}/])`, "y");

interface LoweredCommand {
  end: number;
  isFinished: boolean;
}

interface Query extends LoweredCommand {
  awaits: boolean;
  /** If it is a chain that ends with `.name(…)`: the name, and the stretch from the dot to the first argument. */
  lastCall?: { name: string; start: number; end: number };
}

/** Whether a token on a new line goes on with the expression before it. A bracket there starts a new statement. */
function continues({ kind, text }: Lexer): boolean {
  return kind === "punctuator" && !["(", "[", "{", "!", "~", "++", "--"].includes(text);
}

function readQuery(source: string, start: number): Query {
  const lexer = new Lexer(source);
  lexer.skipTo(start);
  // As after `(`, so that a brace opens an object.
  lexer.text = "(";
  const query: Query = { end: start, isFinished: false, awaits: false };
  let isChain = true;
  let dot = start;
  let method: string | undefined;
  for (let depth = 0; lexer.next(); depth = lexer.brackets.length) {
    const { kind, text } = lexer;
    if (depth === 0) {
      const isBoundary = kind === "punctuator" && [";", ",", ")", "]", "}"].includes(text);
      if (isBoundary || (lexer.afterLineEnd && query.isFinished && !continues(lexer))) break;
      query.lastCall = text === "(" && method ? { name: method, start: dot, end: lexer.end } : undefined;
      if (text === "." || text === "?.") dot = lexer.start;
      else isChain &&= text === "(" || text === "[" || (kind === "name" && (!lexer.wantsOperand || text === "await"));
      method = lexer.isProperty && !text.startsWith("#") ? text : undefined;
    }
    query.awaits ||= text === "await" && !lexer.isProperty;
    query.end = lexer.end;
    query.isFinished = lexer.brackets.length === 0 && !lexer.wantsOperand && !lexer.cutShort;
  }
  return isChain && query.isFinished ? query : { ...query, lastCall: undefined };
}

/**
 * Turns `show plan db.a.deleteOne(x)` into `show("plan", () => (db.a), "deleteOne", () => [x])`, and any other query
 * into `show("plan", () => (query))`. One that is not finished is left open. Undefined for any other command.
 * The query is handed over as functions, since running it first would perform a write.
 */
function lowerQueryCommand(edits: Edits, start: number): LoweredCommand | undefined {
  const { source } = edits;
  QUERY_COMMAND.lastIndex = start;
  const topic = QUERY_COMMAND.exec(source)?.[1];
  if (topic === undefined) return undefined;
  const command = { start, end: QUERY_COMMAND.lastIndex };
  const { end, isFinished, awaits, lastCall } = readQuery(source, command.end);
  const arrow = awaits ? "async () =>" : "() =>";
  edits.replace(command, `show("${topic}", ${arrow} (`);
  if (lastCall !== undefined) {
    const lineEnds = lineEndsOf(source.slice(lastCall.start, lastCall.end));
    edits.replace(lastCall, `), "${lastCall.name}", ${arrow} [${lineEnds}`);
  }
  if (isFinished) edits.replace({ start: end - 1, end }, lastCall ? "])" : `${source[end - 1]}))`);
  return { end, isFinished };
}

function isAtEnd(source: string, offset: number): boolean {
  const lexer = new Lexer(source);
  lexer.skipTo(offset);
  while (lexer.text === ";") lexer.next();
  return lexer.kind === "end";
}

/**
 * Turns `use shop` and `show dbs` into calls, wherever a statement can start. Undefined when there is none.
 * A `show` prints its result, unless that is an arrow's value, or the script's while `showsValue` is set.
 */
export function lowerShellCommands(source: string, showsValue = true): Edited | undefined {
  const last = lastMatch(source, /\b(?:use|show)[ \t\xa0]/g);
  const edits = new Edits(source);
  const lexer = new Lexer(source);
  const bare = BARE.exec(source);
  if (bare) edits.wrap({ start: 0, end: bare[0].length }, "", "()");
  let found = bare !== null;
  let previous = ";";
  let wantedOperand = true;
  while (lexer.end <= last && lexer.next()) {
    const { text, start } = lexer;
    const inStatements = (lexer.brackets.at(-1) ?? "block") === "block";
    const isBody = previous === ")" && wantedOperand;
    const couldEnd = wantedOperand ? TYPE_END.test(previous) : !["var", "let", "const"].includes(previous);
    const startsStatement = [";", "{", "}", ":", "else"].includes(previous) || isBody ||
      (lexer.afterLineEnd && couldEnd);
    // As in `every(2, () => show ops)`.
    const isArrowBody = text === "show" && previous === "=>" &&
      !/^\s+(as|satisfies)\b/.test(source.slice(lexer.end, lexer.end + 80));
    const isCommand = isArrowBody || ((text === "use" || text === "show") && inStatements && startsStatement);
    const command = isCommand ? lowerQueryCommand(edits, start) ?? lowerWordCommand(edits, start) : undefined;
    if (command?.isFinished && !isArrowBody) {
      const { end } = command;
      const prints = text === "show" && !(showsValue && !isBody && isAtEnd(source, end));
      // The semicolon keeps a next line that starts with a bracket apart.
      const semicolon = /^[ \t\xa0]*[;,]/.test(source.slice(end, end + 80)) ? "" : ";";
      edits.wrap({ start, end }, prints ? "printjson(" : "", `${prints ? ")" : ""}${semicolon}`);
    }
    if (command) lexer.skipTo(command.end);
    found ||= command !== undefined;
    previous = lexer.isProperty ? "" : lexer.text;
    wantedOperand = lexer.wantsOperand;
  }
  return found ? edits.apply({ reversible: false }) : undefined;
}
