import { createRequire } from "node:module";
import type { Node } from "./ast.ts";
import { parserFiles } from "./parser-files.ts";

interface Swc {
  parseSync(source: string, options: object): Node;
}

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

/** SWC refused the text. Its report is the message. */
export class ParseFailure extends Error {}

/** SWC ran out of stack or memory. */
export class ParserExhausted extends Error {}

export interface ParseOptions {
  /** `async` is a script in which `await` is a keyword at the top level. */
  goal: "script" | "async" | "module";
  typescript?: boolean;
}

/** The statements of `source`, with positions as indexes into it. */
export function parse(source: string, { goal, typescript }: ParseOptions): Node[] {
  // Spans go on growing from one parse to the next, so a first token of our own tells where this text starts.
  // As a module, sloppy code would be refused: an async function is what allows both it and `await`.
  const opening = goal === "async" ? "async function _(){;" : ";";
  const text = opening + source + (goal === "async" ? "\n}" : "");
  let program: Node;
  try {
    program = (swc ??= loadParser()).parseSync(text, {
      syntax: typescript ? "typescript" : "ecmascript",
      target: "esnext",
      isModule: goal === "module",
      explicitResourceManagement: true,
      importAttributes: true,
    });
  } catch (error) {
    if (typeof error === "string") throw new ParseFailure(error);
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    swc = undefined;
    throw new ParserExhausted(error.message, { cause: error });
  }
  const statements: Node[] = (goal === "async" ? program.body[0].body.stmts : program.body).slice(1);
  const base = program.body[0].span.start + opening.length;
  const toIndex = byteOffsetConverter(source);
  placeNodes(statements, (offset) => toIndex(offset - base));
  return statements;
}

function placeNodes(node: Node | Node[], toIndex: (offset: number) => number): void {
  if (!Array.isArray(node) && node.span) {
    node.start = toIndex(node.span.start);
    node.end = toIndex(node.span.end);
    node.span = undefined;
  }
  for (const value of Array.isArray(node) ? node : Object.values(node)) {
    if (typeof value === "object" && value !== null) placeNodes(value, toIndex);
  }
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
