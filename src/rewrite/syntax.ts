// V8 is the judge of syntax: it knows every early error, and users know its wording.
import { Script } from "node:vm";
import { closerOf, Lexer } from "./lexer.ts";
import { countPassing, type Position } from "./positions.ts";

export type Goal = "script" | "async";

/** A SyntaxError that says where it lies in the user's text. */
export type PlacedSyntaxError = SyntaxError & Position;

export function syntaxError(message: string, { line, column }: Position): PlacedSyntaxError {
  const hidden = { writable: true, configurable: true };
  return Object.defineProperties(new SyntaxError(message), {
    line: { value: line, ...hidden },
    column: { value: column, ...hidden },
  }) as PlacedSyntaxError;
}

export const UNEXPECTED_END = "Unexpected end of input";

function compileError(text: string): string | undefined {
  try {
    new Script(text);
  } catch (error) {
    if ((error as Error).name !== "SyntaxError") throw error;
    return (error as Error).message;
  }
}

/** What V8 has against `source`, if anything. */
export function complaint(source: string, goal: Goal): string | undefined {
  if (goal === "script") return compileError(source);
  const opened = `async()=>{${source}\n`;
  const message = compileError(`${opened}}`);
  // Left open, the wrapper lends no brace to an unfinished text, and shows up a text that closes it.
  if (message !== undefined) return compileError(opened) ?? "Unexpected token '}'";
  const escapes = /\breturn\b/.test(source) && compileError(source) === "Illegal return statement";
  if (escapes) return "Illegal return statement";
  return compileError(opened) === UNEXPECTED_END && !closesTooMuch(source) ? undefined : "Unexpected token '}'";
}

function closesTooMuch(source: string): boolean {
  return compileError(`async()=>{for(;;){${source}\n}}`) === undefined &&
    compileError(source) === "Unexpected token '}'";
}

export type Verdict = { goal: Goal; message?: string };

/** Finds whether `await` is a keyword in `source`, and whether the text is valid. */
export function judge(source: string): Verdict {
  if (!source.includes("await")) return { goal: "script", message: complaint(source, "script") };
  const message = complaint(source, "async");
  if (message !== undefined && complaint(source, "script") === undefined) return { goal: "script" };
  return { goal: "async", message };
}

/** The offset of the token at fault. V8 does not tell it, so this finds the shortest start of the text that has it. */
export function locateFault(source: string, { goal, message = "" }: Verdict): number {
  const starts: number[] = [];
  const ends: number[] = [];
  for (const lexer = new Lexer(source); lexer.next();) starts.push(lexer.start), ends.push(lexer.end);
  const index = message === UNEXPECTED_END ? ends.length : countPassing(ends.length, (index) => {
    const head = source.slice(0, ends[index]);
    return complaint(head + harmlessEnding(head, message), goal) !== message;
  });
  return starts[index] ?? ends.at(-1) ?? 0;
}

/** What to put after a cut, so that the cut itself does not draw the complaint that we are looking for. */
function harmlessEnding(head: string, message: string): string {
  if (message.startsWith("Invalid or unexpected")) return "";
  if (!/^missing/i.test(message)) return "\n@";
  const lexer = new Lexer(head);
  while (lexer.next());
  if (message.includes("initializer") && !lexer.wantsOperand && lexer.brackets.length === 0) return "=0";
  return lexer.brackets.reverse().map(closerOf).join("");
}
