import type { FunctionDeclaration, Program, Span } from "@swc/wasm";
import { createRequire } from "node:module";
import type { Node } from "./ast.ts";
import type { Range } from "../text/edits.ts";
import { checkCodeSize } from "../limits.ts";
import { withoutHoles } from "./literal-data.ts";
import { parserFiles } from "./parser-files.ts";
import { countPassing } from "../text/positions.ts";

interface Swc {
  parseSync(source: string, options: object): Program;
  __wasm: { memory: WebAssembly.Memory };
}

/**
 * An instance keeps every text that it has parsed, and never gives memory back. Past this size it is dropped, which
 * also keeps its ever-growing spans within their 32 bits.
 */
const MOST_MEMORY_KEPT = 64 * 2 ** 20;

let swc: Swc | undefined;

function loadParser(): Swc {
  const [glue] = parserFiles();
  const require = createRequire(glue);
  const loaded = require(glue);
  // Each load must make a new WASM instance, since a trap ruins the one that it happens in.
  delete require.cache[glue];
  return loaded;
}

/** Loads SWC ahead of its first use. */
export function preloadParser(): void {
  (swc ??= loadParser()).parseSync("f()", { syntax: "ecmascript" });
}

/** The text is not valid at `offset`. */
export class ParseFailure extends Error {
  constructor(message: string, readonly offset: number) {
    super(message);
  }
}

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/u;
const TAB_STOP = 4;

/** The index of the character that SWC draws so many cells into a line. */
function indexAtCell(line: string, cell: number): number {
  let index = 0;
  let width = 0;
  for (const char of line) {
    if (width >= cell) break;
    width += char === "\t" ? TAB_STOP - width % TAB_STOP : WIDE.test(char) ? 2 : 1;
    index += char.length;
  }
  return index;
}

/** SWC throws a drawing: a message, numbered lines of the text, and marks under the fault. */
function readReport(report: string, source: string, opening: string): ParseFailure {
  const message = /^\s*x (.*)/.exec(report)?.[1] ?? "Invalid syntax";
  const [, number, marked, spanning] = /^ *(\d+) \| .*\n *: ([ |]*)\^|^ *(\d+) \| ,->/m.exec(report) ?? [];
  // A fault at the end of the text gets no mark.
  if ((number ?? spanning) === undefined) return new ParseFailure(message, source.trimEnd().length);
  const lines = (opening + source).split("\n", Number(number ?? spanning));
  const column = indexAtCell(lines.pop()!, marked?.length ?? 0);
  const lineStart = lines.reduce((sum, text) => sum + text.length + 1, 0);
  return new ParseFailure(message, Math.max(0, lineStart + column - opening.length));
}

/** SWC ran out of stack or memory. */
export class ParserExhausted extends Error {}

export interface ParseOptions {
  /** `async` is a script in which `await` is a keyword at the top level. */
  goal: "script" | "async" | "module";
  typescript?: boolean;
  /** Stretches that SWC is not shown. */
  holes?: Range[];
}

/** The statements of `source`, with positions as indexes into it. */
export function parse(whole: string, { goal, typescript, holes = [] }: ParseOptions): Node[] {
  const source = withoutHoles(whole, holes);
  checkCodeSize(source.length);
  // Spans go on growing from one parse to the next, so a first token of our own tells where this text starts.
  // As a module, sloppy code would be refused: an async function is what allows both it and `await`.
  const opening = goal === "async" ? "async function _(){;" : ";";
  const text = opening + source + (goal === "async" ? "\n}" : "");
  let program: Program;
  try {
    program = (swc ??= loadParser()).parseSync(text, {
      syntax: typescript ? "typescript" : "ecmascript",
      target: "esnext",
      isModule: goal === "module",
      explicitResourceManagement: true,
      importAttributes: true,
    });
  } catch (error) {
    if (typeof error === "string") throw readReport(error, source, opening);
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    swc = undefined;
    throw new ParserExhausted(error.message, { cause: error });
  } finally {
    if (swc && swc.__wasm.memory.buffer.byteLength > MOST_MEMORY_KEPT) swc = undefined;
  }
  const [first] = program.body;
  const statements = (goal === "async" ? (first as FunctionDeclaration).body!.stmts : program.body).slice(1);
  const base = first.span.start + opening.length;
  const toIndex = byteOffsetConverter(source);
  const skipHoles = holeSkipper(holes);
  placeNodes(statements, (offset, isEnd) => skipHoles(toIndex(offset - base), isEnd));
  return statements as unknown as Node[];
}

/** Replaces each `span` by a `start` and an `end`, which turns SWC's tree into ours. */
function placeNodes(node: object, toIndex: (offset: number, isEnd: boolean) => number): void {
  const placed: { span?: Span } & Partial<Range> = node;
  if (!Array.isArray(node) && placed.span) {
    placed.start = toIndex(placed.span.start, false);
    placed.end = toIndex(placed.span.end, true);
    placed.span = undefined;
  }
  for (const value of Array.isArray(node) ? node : Object.values(node)) {
    if (typeof value === "object" && value !== null) placeNodes(value, toIndex);
  }
}

/** Where a hole was, a node that ends lies before it, and one that starts lies after it. */
function holeSkipper(holes: Range[]): (index: number, isEnd: boolean) => number {
  const removed = [0];
  for (const { start, end } of holes) removed.push(removed.at(-1)! + end - start);
  return (index, isEnd) =>
    index + removed[countPassing(holes.length, (at) => holes[at].start - removed[at] <= index - Number(isEnd))];
}

/** SWC counts UTF-8 bytes, and JavaScript counts UTF-16 units. */
function byteOffsetConverter(source: string): (offset: number) => number {
  if (!/[^\0-\x7f]/.test(source)) return (offset) => offset;
  const indexes = new Uint32Array(source.length * 3 + 1);
  let offset = 0;
  for (let index = 0; index < source.length; index++) {
    indexes[offset] = index;
    const code = source.codePointAt(index)!;
    offset += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code >= 0x10000) index++;
  }
  indexes[offset] = source.length;
  return (byte) => indexes[byte];
}
