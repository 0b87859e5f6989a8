// The table by which the runtime tells, from a stack frame's position, whether that call will await.
import type { Edited } from "./edits.ts";
import { type MovedCalls, positionAt } from "./positions.ts";

const BLANKS = /(?:\s|\/\*[^]*?\*\/|\/\/.*|\?\.)*/y;
// deno-lint-ignore no-control-regex
const NAME_BEFORE_EDIT = /[\w$]+(?= \/\*\x01\*\/\)+$)/;

/**
 * Lists each call site as `line:column` and a letter for its kind:
 * - `F`, `A`: a call whose value is awaited, in a coroutine or in an async function;
 * - `L`, `R`, `S`: the call by which a function, a promise's reaction or the script starts its own coroutine;
 * - `W`: the call that starts the script.
 */
export function listSites({ text, sites }: Edited, lines: number[]): { table: string; moved: MovedCalls } {
  const entries: string[] = [];
  const moved: MovedCalls = new Map();
  for (const { offset, kind } of sites) {
    BLANKS.lastIndex = offset;
    BLANKS.test(text);
    const { line, column } = positionAt(lines, BLANKS.lastIndex);
    const place = `${line}:${column}`;
    entries.push(place + kind);
    if ("LRSW".includes(kind)) moved.set(place, null);
    else {
      // Without our parenthesis, V8 would have pointed at the name of what is called.
      const from = Math.max(0, offset - 80);
      const name = NAME_BEFORE_EDIT.exec(text.slice(from, offset));
      if (name) moved.set(place, positionAt(lines, from + name.index));
    }
  }
  return { table: entries.join(" "), moved };
}

/**
 * The URL by which the runtime knows a script's frames, since file names repeat. Deno's stack traces do not show it.
 * Scripts with the same table may share it.
 */
export function scriptUrl(table: string): string {
  let low = 0x811c9dc5;
  let high = 0x1b873593;
  for (let index = 0; index < table.length; index++) {
    low = Math.imul(low ^ table.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ low, 0x5bd1e995) ^ (high >>> 15);
  }
  return `dmsh:${(high >>> 0).toString(36)}-${(low >>> 0).toString(36)}`;
}
