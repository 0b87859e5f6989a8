// Maps positions in rewritten text back to the user's, for stack traces and syntax errors.

/** Four numbers for each change: where it starts and ends in the output, then in the input. */
export type Mappings = number[];

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** How one pass over a script moved its columns. No pass moves a line. */
export interface SourceMap {
  inputLines: number[];
  outputLines: number[];
  mappings: Mappings;
}

/** The offset at which each line starts, with JavaScript's line ends. */
export function lineStarts(text: string): number[] {
  const starts = [0];
  const lineEnd = /\r\n?|[\n\u2028\u2029]/g;
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
  return starts;
}

/** How many of the first `count` entries pass a test that passes up to some entry and fails from there. */
export function countPassing(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >>> 1;
    if (passes(middle)) low = middle + 1;
    else count = middle;
  }
  return low;
}

export function positionAt(lines: number[], offset: number): Position {
  const line = countPassing(lines.length, (index) => lines[index] <= offset);
  return { line, column: offset - lines[line - 1] + 1 };
}

/** Undoes `maps`, which are in the order of their passes. Inserted text counts as the place where it went in. */
function mapBack(maps: SourceMap[], position: Position): Position {
  return maps.reduceRight(({ line, column }, { inputLines, outputLines, mappings }) => {
    if (line > inputLines.length) return { line: inputLines.length, column: 1 };
    const offset = outputLines[line - 1] + column - 1;
    const at = 4 * (countPassing(mappings.length / 4, (index) => mappings[4 * index] <= offset) - 1);
    const original = at < 0
      ? offset
      : offset < mappings[at + 1]
      ? mappings[at + 2]
      : mappings[at + 3] + offset - mappings[at + 1];
    return { line, column: Math.max(1, original - inputLines[line - 1] + 1) };
  }, position);
}

/** A text as it goes through the passes, and the way back to the user's. */
export class Draft {
  readonly maps: SourceMap[] = [];

  constructor(public text: string) {}

  advance(edited: { text: string; mappings: Mappings } | undefined): void {
    if (!edited) return;
    this.maps.push({ inputLines: this.lines, outputLines: lineStarts(edited.text), mappings: edited.mappings });
    this.text = edited.text;
  }

  /** The offset at which each line of the present text starts. */
  get lines(): number[] {
    return this.maps.at(-1)?.outputLines ?? lineStarts(this.text);
  }

  /** Where an offset into the present text lies in the user's. */
  positionOf(offset: number): Position {
    return mapBack(this.maps, positionAt(this.lines, offset));
  }
}

/**
 * The calls in a rewritten script that are not where the edits alone would put them, by `line:column`: the position
 * that V8 would have given the call in the user's text, or null for a call that the rewriter added.
 */
export type MovedCalls = Map<string, Position | null>;

/** Where a stack frame of a rewritten script lies in the user's text. Null for a frame that the rewriter added. */
export type PositionMap = (position: Position) => Position | null;

export function positionMap(maps: SourceMap[], moved: MovedCalls): PositionMap {
  return (position) => {
    const call = moved.get(`${position.line}:${position.column}`);
    return call === null ? null : mapBack(maps, call ?? position);
  };
}
