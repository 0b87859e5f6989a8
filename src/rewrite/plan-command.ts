// `show plan QUERY`. The query is handed over as functions, since running it first would perform a write.
import { type Edits, lineEndsOf } from "./edits.ts";
import { Lexer } from "./lexer.ts";

/** Up to where the query starts. */
const PLAN_COMMAND = /show[ \t\xa0]+plan[ \t\xa0]+(?=[^\s;}/])/y;

export interface LoweredCommand {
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
 */
export function lowerPlanCommand(edits: Edits, start: number): LoweredCommand | undefined {
  const { source } = edits;
  PLAN_COMMAND.lastIndex = start;
  if (!PLAN_COMMAND.test(source)) return undefined;
  const command = { start, end: PLAN_COMMAND.lastIndex };
  const { end, isFinished, awaits, lastCall } = readQuery(source, command.end);
  const arrow = awaits ? "async () =>" : "() =>";
  edits.replace(command, `show("plan", ${arrow} (`);
  if (lastCall !== undefined) {
    const lineEnds = lineEndsOf(source.slice(lastCall.start, lastCall.end));
    edits.replace(lastCall, `), "${lastCall.name}", ${arrow} [${lineEnds}`);
  }
  if (isFinished) edits.replace({ start: end - 1, end }, lastCall ? "])" : `${source[end - 1]}))`);
  return { end, isFinished };
}
