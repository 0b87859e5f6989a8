// The table by which the runtime tells, from a stack frame's position, whether that call will await.
import type { Edited } from "./edits.ts";
import { type MovedCalls, positionAt } from "./positions.ts";

const BLANKS = /(?:\s|\/\*[^]*?\*\/|\/\/.*|\?\.)*/y;
// deno-lint-ignore no-control-regex
const NAME_BEFORE_EDIT = /[\w$]+(?= \/\*\x01\*\/\)$)/;

/**
 * A landmark's kind is `F` or `A` for a call in a frame or an async function, in lower case where it lies at a name;
 * `L`, `R` or `S` where a function, a promise's callback or the script calls its own body;
 * and `W` where the script is started.
 */
export function listSites({ text, landmarks }: Edited, lines: number[]): { table: string; moved: MovedCalls } {
  const sites: string[] = [];
  const moved: MovedCalls = new Map();
  for (const { offset, kind } of landmarks) {
    BLANKS.lastIndex = offset;
    BLANKS.test(text);
    const { line, column } = positionAt(lines, BLANKS.lastIndex);
    const place = `${line}:${column}`;
    sites.push(place + kind.toUpperCase());
    if ("LRSW".includes(kind)) moved.set(place, null);
    else {
      // Without our parenthesis, V8 would have pointed at the name of what is called.
      const from = Math.max(0, offset - 80);
      const name = NAME_BEFORE_EDIT.exec(text.slice(from, offset));
      if (name) moved.set(place, positionAt(lines, from + name.index));
    }
  }
  return { table: sites.join(" "), moved };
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
