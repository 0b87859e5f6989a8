// Tells whether a piece of work is part of a loop that plainly never ends, such as `while (true) await poll()`.
import { endlessLoops, type SourceRange } from "../../rewrite/endless-loops.ts";
import type { Position } from "../../rewrite/text/positions.ts";
import type { FilePosition, Source, Trace } from "../errors/stack.ts";

/** A larger script is data, or a bundle, and a second parse would cost too much. */
const LONGEST_TEXT = 1 << 20;

const loopsOfScripts = new WeakMap<Source, SourceRange[]>();
const loopsOfModules = new Map<string, SourceRange[]>();

function loopsIn(text: string): SourceRange[] {
  return text.length > LONGEST_TEXT ? [] : endlessLoops(text);
}

export function endlessLoopsOf(source: Source): SourceRange[] {
  return loopsOfScripts.getOrInsertComputed(source, () => loopsIn(source.text));
}

function loopsOfModule(path: string): SourceRange[] {
  try {
    return loopsIn(Deno.readTextFileSync(path));
  } catch {
    return [];
  }
}

function isBefore(first: Position, second: Position): boolean {
  return (first.line - second.line || first.column - second.column) < 0;
}

/** The start of the endless loop that a trace passes through, if it does. */
export function endlessLoopOf(trace: Trace): FilePosition | undefined {
  for (const { label, line, column, source } of trace.positions) {
    const loops = source ? endlessLoopsOf(source) : loopsOfModules.getOrInsertComputed(label, loopsOfModule);
    const linesBefore = (source?.firstLine ?? 1) - 1;
    const position = { line: line - linesBefore, column };
    // An `await` may be placed just past its operand, which can be the loop's last token.
    const loop = loops.find(({ start, end }) => !isBefore(position, start) && !isBefore(end, position));
    if (loop !== undefined) return { label, line: loop.start.line + linesBefore, column: loop.start.column };
  }
}
