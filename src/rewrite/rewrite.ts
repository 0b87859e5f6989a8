import { type Edited, LANDMARK } from "./edits.ts";
import { parse, ParseFailure } from "./parser.ts";
import { lineStarts, type Position, positionAt, rememberPositions, type Shift, unshift } from "./positions.ts";
import { lowerShellCommands } from "./shell-commands.ts";
import { quote } from "./stages/implicit-await.ts";
import { judge, locateFault, syntaxError } from "./syntax.ts";
import { transform, type Transformed } from "./transform.ts";

export { preloadParser } from "./parser.ts";

export interface RewriteOptions {
  /** The name that the script will run under, for `originalPosition`. */
  filename?: string;
  /** Whether the text is TypeScript. */
  typescript?: boolean;
  /** Whether `use shop` and `show dbs` are statements. */
  shellCommands?: boolean;
}

/**
 * Rewrites a script so that marked promises are awaited where they appear. Run the result in a realm that has run
 * `REWRITE_RUNTIME`: its value is the script's last value, or a marked promise of that if the script had to wait.
 */
export function rewrite(source: string): Promise<string> {
  return Promise.try(rewriteScript, source);
}

/** `rewrite`, at once. Bad syntax throws a SyntaxError that has `line` and `column`. */
export function rewriteScript(source: string, options: RewriteOptions = {}): string {
  const shifts: Shift[] = [];
  let text = source.startsWith("#!") ? `//${source.slice(2)}` : source;
  const advance = (edited: Edited | undefined): void => {
    if (!edited) return;
    shifts.push({ inputLines: lineStarts(text), outputLines: lineStarts(edited.text), anchors: edited.anchors });
    text = edited.text;
  };
  if (options.shellCommands) advance(lowerShellCommands(text));

  const verdict = judge(text);
  if (verdict.message !== undefined) {
    throw syntaxError(verdict.message, unshift(shifts, positionAt(lineStarts(text), locateFault(text, verdict))));
  }

  let transformed: Transformed;
  try {
    transformed = transform(text, parse(text, { goal: verdict.goal }));
  } catch (error) {
    if (!(error instanceof ParseFailure)) throw error;
    // Valid, but beyond SWC. It runs as it is, and every shell call in it blocks.
    return `(0,eval)(${quote(text)})`;
  }
  const whole = enclose(transformed);
  advance(whole);
  const lines = shifts.at(-1)!.outputLines;

  const sites: string[] = [];
  const moved = new Map<string, Position | null>();
  for (const { offset, kind } of whole.landmarks) {
    const { line, column } = positionAt(lines, nextToken(text, offset));
    sites.push(`${line}:${column}${kind.toUpperCase()}`);
    if (kind === "L" || kind === "S") moved.set(`${line}:${column}`, null);
    else if (kind === "A" || kind === "F") {
      const name = /[\w$]+(?= \/\*\x01\*\/[^\x01]*$)/.exec(text.slice(Math.max(0, offset - 100), offset));
      if (name) moved.set(`${line}:${column}`, positionAt(lines, Math.max(0, offset - 100) + name.index));
    }
  }
  if (options.filename !== undefined) rememberPositions(options.filename, { shifts, moved });

  // The runtime knows a script's stack frames by this URL, since file names repeat. Stack traces do not show it.
  const table = sites.join(" ");
  const url = `dmsh:${hash(table)}`;
  const handle = `$dmshRuntime.script(${[url, table, transformed.labels, transformed.checksEverywhere].map(quote)})`;
  return `${text}(${handle})\n//# sourceURL=${url}`;
}

function enclose({ opening, closing, text, anchors, landmarks }: Transformed): Edited {
  const [beforeLink, afterLink] = closing.split(`${LANDMARK}S`);
  const head = `${opening}${text}\n${beforeLink}`;
  return {
    text: head + afterLink,
    anchors: [
      0,
      opening.length,
      0,
      0,
      ...anchors.map((offset, index) => index % 4 < 2 ? offset + opening.length : offset),
    ],
    landmarks: [
      ...landmarks.map(({ offset, kind }) => ({ offset: offset + opening.length, kind })),
      { offset: head.length, kind: "S" },
    ],
  };
}

const BLANKS = /(?:\s|\/\*[^]*?\*\/|\/\/.*|\?\.)*/y;

function nextToken(text: string, offset: number): number {
  BLANKS.lastIndex = offset;
  BLANKS.test(text);
  return BLANKS.lastIndex;
}

function hash(text: string): string {
  let low = 0x811c9dc5;
  let high = 0x1b873593;
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ low, 0x5bd1e995) ^ (high >>> 15);
  }
  return (high >>> 0).toString(36) + (low >>> 0).toString(36);
}
