// V8 is the judge of syntax: it knows every early error, and users know its wording.
import { Script } from "node:vm";
import { closerOf, Lexer, scan } from "./lexer.ts";
import { findLiteralData, withoutHoles } from "./literal-data.ts";
import { countPassing, type Position } from "../text/positions.ts";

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

/** V8 only skims the body of a function, so a large text is checked as one: far faster, and in little memory. */
const LARGE = 50_000;

const STRAY_BRACE = "Unexpected token '}'";

function compileError(text: string): string | undefined {
  try {
    new Script(text);
  } catch (error) {
    if ((error as Error).name !== "SyntaxError") throw error;
    return (error as Error).message;
  }
}

/** The message of V8's syntax error for `source`, if it has one. */
export function syntaxErrorIn(source: string, goal: Goal): string | undefined {
  if (goal === "script" && source.length < LARGE) return compileError(source);
  const opened = `${goal === "async" ? "async" : ""}()=>{\n${source.replace(/^#!/, "//")}\n`;
  const message = compileError(`${opened}}`);
  // Compile again without the closing brace, which an unfinished text would take for its own and so change the message.
  if (message !== undefined) return compileError(opened) ?? STRAY_BRACE;
  return closesWrapper(source, goal) ? STRAY_BRACE : undefined;
}

/**
 * Whether the text is valid only because it closes the function around it and opens another, as `}; () => {` does.
 * No such text compiles both in a function declaration and in a method.
 */
function closesWrapper(source: string, goal: Goal): boolean {
  if (!scan(source).mismatched) return false;
  const kind = goal === "async" ? "async" : "";
  return [`${kind} function _(){${source}\n}`, `({${kind} _(){${source}\n}})`].some((text) => compileError(text));
}

export type SyntaxCheck = { goal: Goal; message?: string };

/** What the top level of a bare script cannot hold, but the function that it will run in can. */
const NEEDS_FUNCTION = /await|\busing[ \t]+[\w$]+\s*=/;

/** Finds whether `await` is a keyword in `source`, and whether the text is valid. */
export function checkSyntax(source: string): SyntaxCheck {
  if (!NEEDS_FUNCTION.test(source)) return { goal: "script", message: syntaxErrorIn(source, "script") };
  const message = syntaxErrorIn(source, "async");
  if (message !== undefined && syntaxErrorIn(source, "script") === undefined) return { goal: "script" };
  return { goal: "async", message };
}

/** V8 would repeat a word that follows a string at once. It belongs inside a string, and so may be a password. */
export function withoutSecret(source: string, offset: number, message: string): string {
  const followsString = message.startsWith("Unexpected identifier") && /["'`]/.test(source.charAt(offset - 1));
  return followsString ? "Unexpected identifier after a string: is a quote missing?" : message;
}

/** The offset of the token at fault. V8 does not tell it, so this bisects for the shortest prefix with the error. */
export function locateError(source: string, { goal, message = "" }: SyntaxCheck): number {
  const starts: number[] = [];
  for (const lexer = new Lexer(source); lexer.next();) {
    starts.push(lexer.start);
    if (lexer.mismatched && message === STRAY_BRACE) return lexer.start;
  }
  // A prefix that has passed loses its literal data, so that all the tries together read the text about twice.
  let sound = { text: "", end: 0 };
  const index = message === UNEXPECTED_END ? starts.length : countPassing(starts.length, (index) => {
    const end = starts[index + 1] ?? source.length;
    const head = sound.text + source.slice(sound.end, end);
    // Cutting the text short must not itself cause the error that we are looking for.
    const ending = supplyMissing(head, message) ?? (message.startsWith("Invalid or unexpected") ? "" : "\n@");
    if (syntaxErrorIn(head + ending, goal) === message) return false;
    sound = { text: withoutHoles(head, findLiteralData(head)), end };
    return true;
  });
  return starts[index] ?? source.trimEnd().length;
}

/** V8 says "missing …" also when a text just stops. This gives what to append to `head` to rule that cause out. */
export function supplyMissing(head: string, message: string): string | undefined {
  if (!/^missing/i.test(message)) return undefined;
  if (message.includes("initializer")) return "\n=0 @";
  if (message.includes("catch")) return "\nfinally @";
  return `\n${scan(head).brackets.reverse().map(closerOf).join("")}`;
}
