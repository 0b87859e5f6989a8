// SWC takes seconds and hundreds of megabytes for a few megabytes of documents. There is nothing in them to rewrite, so
// they are cut out of the text that it sees. A call in such a hole does not await: the shell blocks there.
import type { Range } from "../text/edits.ts";
import { type Bracket, Lexer } from "./lexer.ts";
import { PLAIN_GLOBALS, words } from "../names.ts";

/** Below this, the pass would not pay for itself. */
const SMALLEST_SCRIPT = 16_000;
/** Above this a script is surely data, and calls of its own helpers count as data too. */
const SURELY_DATA = 1_000_000;

/** So many simple statements in a row are data too. */
const SHORTEST_RUN = 100;

const DATA_PUNCTUATORS = new Set([",", ":", ".", "-", "+", "*", "/"]);
const LITERAL_WORDS = words("true false null undefined NaN Infinity new");
const ACTIVE_WORDS = words(`
  await yield async function class eval arguments super import this var let const using if else for while do switch
  case default try throw return break continue with debugger in instanceof`);

/** An open bracket, or the top level. */
interface Region {
  bracket: Bracket;
  start: number;
  /** How many holes there were before it. */
  holeCount: number;
  /** Whether all in it is data; in a block, all since the last name that started a statement. */
  inert: boolean;
  /** Whether it is known to be no destructuring pattern, and for an array, no index or computed key. */
  isValue: boolean;
  hasComma: boolean;
  /** In a block: the hole that starts after the first of a run of simple statements. */
  run?: { start: number; holeCount: number; length: number };
}

function newRegion(bracket: Bracket, start: number, holeCount: number): Region {
  const inert = bracket === "object" || bracket === "[" || bracket === "(";
  return { bracket, start, holeCount, inert, isValue: false, hasComma: false, run: undefined };
}

/**
 * The stretches of a valid script that can be left out with no change to the rest of its tree, in order: the insides of
 * literal documents and arrays, and all but the first and last of a long run of statements like `db.a.insertOne({…})`.
 * Unless the calls in them `canBlock`, they name no global that could give a marked promise.
 */
export function findLiteralData(source: string, canBlock = true): Range[] {
  if (source.length < (canBlock ? SMALLEST_SCRIPT : SURELY_DATA) || source.includes("@@mongosh.synthetic")) return [];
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
      if (startsStatement && !ACTIVE_WORDS.has(text)) extendRun(region, lexer.start, holes);
      else if (region.bracket === "block" && !lexer.isProperty) region.inert = false;
      else if (!isKey && !lexer.isProperty && ACTIVE_WORDS.has(text)) region.inert = false;
      if (!canBlock && !isKey && !lexer.isProperty) region.inert &&= PLAIN_GLOBALS.has(text) || LITERAL_WORDS.has(text);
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

/** At a name that starts a statement. */
function extendRun(block: Region, at: number, holes: Range[]): void {
  if (!block.inert) block.run = undefined;
  else if (!block.run) block.run = { start: at, holeCount: holes.length, length: 1 };
  else if (++block.run.length >= SHORTEST_RUN) {
    holes.length = block.run.holeCount;
    holes.push({ start: block.run.start, end: at });
  }
  block.inert = true;
}

/** The middle of each chain like `"a" + "b" + "c"`. A long one is too deep a tree for SWC. */
export function findLiteralSums(source: string): Range[] {
  const holes: Range[] = [];
  let terms: number[] = [];
  let expectsTerm = true;
  for (const lexer = new Lexer(source);;) {
    const more = lexer.next();
    const isTerm = lexer.kind === "string" || lexer.kind === "number";
    if (expectsTerm ? !isTerm : lexer.text !== "+") {
      if (terms.length > 2) holes.push({ start: terms[1], end: terms.at(-1)! });
      terms = [];
    }
    if (isTerm) terms.push(lexer.start);
    expectsTerm = !isTerm;
    if (!more) return holes;
  }
}

export function withoutHoles(source: string, holes: Range[]): string {
  const kept = holes.map((hole, index) => source.slice(holes[index - 1]?.end ?? 0, hole.start));
  return kept.join("") + source.slice(holes.at(-1)?.end ?? 0);
}
