// Stack traces as the user should see them: their own frames, at the lines and columns of their own text.
import { dirname } from "node:path";
import { isWrapperFrame, originalPosition } from "../rewrite/positions.ts";

export interface Location {
  file: string;
  line: number;
  column: number;
  /** The text of that line. */
  text: string;
}

const OWN_URL = new URL("..", import.meta.url).href;
/** Deno names a local module by its path in some frames, and by its URL in others. */
const OWN_PATH = import.meta.dirname === undefined ? OWN_URL : dirname(import.meta.dirname);
const sources = new Map<string, string>();

export function rememberSource(filename: string, source: string): void {
  sources.set(filename, source);
}

function isUsers(site: NodeJS.CallSite): boolean {
  const file = site.getFileName();
  if (!file) return false;
  if (sources.has(file)) return !isWrapperFrame(file, site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1);
  return !file.startsWith(OWN_URL) && !file.startsWith(OWN_PATH) &&
    !/^(ext|node|evalmachine)\b|[\\/]npm[\\/].*[\\/](bson|@swc)[\\/]/.test(file);
}

function frameText(site: NodeJS.CallSite): string {
  const file = site.getFileName()!;
  const found = { line: site.getLineNumber() ?? 1, column: site.getColumnNumber() ?? 1 };
  const { line, column } = sources.has(file) ? originalPosition(file, found.line, found.column) : found;
  const name = site.getFunctionName();
  return name ? `${name} (${file}:${line}:${column})` : `${file}:${line}:${column}`;
}

export function installStackFormat(): void {
  // Our own frames are dropped, and must not use up the room for the user's.
  Error.stackTraceLimit = 30;
  Error.prepareStackTrace = (error, sites) =>
    [Error.prototype.toString.call(error), ...sites.filter(isUsers).map(frameText)].join("\n    at ");
}

/** Puts the place of a syntax error, which the rewriter gives as fields, at the top of its stack. */
export function locateSyntaxError(error: unknown, filename: string): unknown {
  if (!(error instanceof Error)) return error;
  const { line, column } = error as { line?: number; column?: number };
  if (line === undefined) return error;
  const heading = `${error.name}: ${error.message}`;
  error.stack = `${heading}\n    at ${filename}:${line}:${column ?? 1}${error.stack?.slice(heading.length) ?? ""}`;
  for (const key of ["line", "column"]) Object.defineProperty(error, key, { enumerable: false });
  return error;
}

/** The innermost place in the user's inputs and files that an error passed through. */
export function locationOf(error: Error): Location | undefined {
  for (
    const [, named, bare, line, column] of `${error.stack}`.matchAll(/^ {4}at (?:.*? \((.+)|(.+)):(\d+):(\d+)\)?$/gm)
  ) {
    const file = named ?? bare;
    const text = sources.get(file)?.split(/\r\n|[\n\r\u2028\u2029]/, Number(line))[Number(line) - 1];
    if (text !== undefined) return { file, line: Number(line), column: Number(column), text };
  }
}
