// SWC takes seconds and hundreds of megabytes for a few megabytes of documents. There is nothing in them to rewrite, so
// they are cut out of the text that it sees. A call in such a stretch does not await: the shell blocks there.
import type { Range } from "./edits.ts";
import { type Bracket, Lexer } from "./lexer.ts";
import { PLAIN_GLOBALS } from "./waits.ts";

/** Below this, the pass would not pay for itself. */
const SMALLEST_SCRIPT = 16_000;
/** Above this a script is surely data, and calls of its own helpers count as data too. */
const SURELY_DATA = 1_000_000;

const DATA_PUNCTUATORS = new Set([",", ":", ".", "-", "+", "*", "/"]);
const ACTIVE_WORDS = new Set(
  ("await yield async function class eval arguments super import this var let const using if else for while do " +
    "switch case default try throw return break continue with debugger").split(" "),
);

/** An open bracket, or the top level. */
interface Region {
  bracket: Bracket;
  start: number;
  /** How many holes there were before it. */
  holeCount: number;
  /** Whether all in it is data; in a block, all since the last `db` that started a statement. */
  inert: boolean;
  /** Whether it is known to be no destructuring pattern, and for an array, no index or computed key. */
  isValue: boolean;
  hasComma: boolean;
  /** In a block: the hole that starts after the first of a run of `db…` statements. */
  run?: { start: number; holeCount: number };
}

function newRegion(bracket: Bracket, start: number, holeCount: number): Region {
  const inert = bracket === "object" || bracket === "[" || bracket === "(";
  return { bracket, start, holeCount, inert, isValue: false, hasComma: false, run: undefined };
}

/**
 * The stretches of a valid script that can be left out with no change to the rest of its tree, in order: the insides of
 * literal documents and arrays, and all but the first and last of a run of statements like `db.a.insertOne({…})`.
 */
export function findLiteralData(source: string): Range[] {
  if (source.length < SMALLEST_SCRIPT || source.includes("@@mongosh.synthetic")) return [];
  const holes: Range[] = [];
  const outer: Region[] = [];
  const lexer = new Lexer(source);
  let region = newRegion("block", 0, 0);
  let previous = ";";
  let wantedOperand = true;
  let root = "";

  while (lexer.next()) {
    const { kind, text } = lexer;
    if (kind === "template" && source[lexer.start] === "}") region = outer.pop() ?? region, region.inert = false;
    if (lexer.brackets.length > outer.length) {
      const isCall = text === "(" && !wantedOperand && previous !== ")";
      const isDataCall = PLAIN_GLOBALS.has(root) || region.bracket === "block" || source.length > SURELY_DATA;
      if (isCall) region.inert &&= isDataCall, region.isValue = true;
      outer.push(region);
      region = newRegion(lexer.brackets.at(-1)!, lexer.end, holes.length);
    } else if (lexer.brackets.length < outer.length) {
      const closed = region;
      region = outer.pop()!;
      const inert = closed.inert && closed.bracket !== "block";
      region.inert &&= inert;
      region.isValue ||= closed.isValue;
      if (inert && closed.isValue && (closed.bracket === "object" || (closed.bracket === "[" && closed.hasComma))) {
        holes.length = closed.holeCount;
        holes.push({ start: closed.start, end: lexer.start });
      }
    } else if (kind === "name") {
      if (!lexer.isProperty) root = text;
      const isKey = region.bracket === "object" && (previous === "{" || previous === ",");
      const startsStatement = region.bracket === "block" &&
        (previous === ";" || (lexer.afterLineEnd && !wantedOperand && !lexer.isProperty));
      if (startsStatement && text === "db") extendRun(region, lexer.start, holes);
      else if (region.bracket === "block" && !lexer.isProperty) region.inert = false;
      else if (!isKey && !lexer.isProperty && ACTIVE_WORDS.has(text)) region.inert = false;
    } else if (kind === "punctuator") {
      region.hasComma ||= text === ",";
      region.inert &&= DATA_PUNCTUATORS.has(text) || text === ";";
    } else {
      region.isValue ||= previous === ":" || (previous === "," && region.bracket === "[");
    }
    previous = text;
    wantedOperand = lexer.wantsOperand;
  }
  return holes;
}

/** At the start of a `db…` statement. */
function extendRun(block: Region, at: number, holes: Range[]): void {
  if (!block.inert) block.run = undefined;
  else if (!block.run) block.run = { start: at, holeCount: holes.length };
  else {
    holes.length = block.run.holeCount;
    holes.push({ start: block.run.start, end: at });
  }
  block.inert = true;
}

export function withoutHoles(source: string, holes: Range[]): string {
  const kept = holes.map((hole, index) => source.slice(holes[index - 1]?.end ?? 0, hole.start));
  return kept.join("") + source.slice(holes.at(-1)?.end ?? 0);
}
