// Stack traces as the user should see them: their own frames, at the lines and columns of their own text.
import { dirname, isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { PositionMap } from "../rewrite/text/positions.ts";

/** A piece of the user's code that has been run. */
export interface Source {
  /** What the user knows it as: a path, or `stdin`. */
  label: string;
  /** Of all that has the same label, the line that this text starts on. */
  firstLine: number;
  text: string;
  /** Absent if the text runs as it is. */
  originalPosition?: PositionMap;
}

export interface Place {
  label: string;
  line: number;
  column: number;
}

export interface Location extends Place {
  /** The text of that line. */
  text: string;
  /** The text of the lines just before it. */
  before: string;
}

const OWN_URL = new URL("..", import.meta.url).href;
/** Deno names our modules by URL in some frames. In others it gives a path, from the source map if there is one. */
const OWN_PATH = dirname(dirname(ownFileName()));
const RUNTIME_FILE =
  /^(?:ext:|node:|evalmachine)|(?:[\\/]npm|node_modules)[\\/](?:.*[\\/])?(?:bson|@swc|csv-stringify)[\\/]/;
/** A path can hold brackets too, so only a closing one tells that the frame names a function. */
const FRAME = /^ {4}at (?:.*? \((?=.*\)$))?(.+):(\d+):(\d+)\)?$/gm;

/** By the name that V8 knows the script by. */
const sources = new Map<string, Source>();
/** The pieces that make up what each label names, in order. */
const piecesByLabel = new Map<string, Source[]>();
/** A pipe can bring millions of statements, so only the latest keep their maps. Lines are right without one. */
const MOST_POSITION_MAPS = 2000;
const mapped = new Set<Source>();

function ownFileName(): string {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_error, sites) => sites[0].getFileName();
  const name = new Error().stack!;
  Error.prepareStackTrace = prepareStackTrace;
  return name;
}

export function rememberSource(filename: string, source: Source): void {
  sources.set(filename, source);
  const earlier = source.firstLine > 1 ? piecesByLabel.get(source.label) : undefined;
  if (earlier) earlier.push(source);
  else piecesByLabel.set(source.label, [source]);
  if (source.originalPosition === undefined || mapped.add(source).size <= MOST_POSITION_MAPS) return;
  const [oldest] = mapped;
  oldest.originalPosition = undefined;
  mapped.delete(oldest);
}

function placeText({ label, firstLine }: Source, line: number, column: number): string {
  return `${label}:${line + firstLine - 1}:${column}`;
}

/** Nothing for a frame of the shell's or the runtime's own. */
function frameTexts(site: NodeJS.CallSite): string[] {
  const file = site.getFileName();
  if (!file) return [];
  const source = sources.get(file);
  const position = { line: site.getLineNumber() ?? 1, column: site.getColumnNumber() ?? 1 };
  const original = source?.originalPosition ? source.originalPosition(position) : position;
  const isOwnFile = !source && (file.startsWith(OWN_URL) || file.startsWith(OWN_PATH) || RUNTIME_FILE.test(file));
  if (original === null || isOwnFile) return [];
  const { line, column } = original;
  const place = source ? placeText(source, line, column) : `${file}:${line}:${column}`;
  const name = site.getFunctionName();
  return [name && !name.startsWith("$dmsh") ? `${name} (${place})` : place];
}

export function installStackFormat(): void {
  // Our own frames are dropped, and must not use up the room for the user's.
  Error.stackTraceLimit = 40;
  const { toString } = Error.prototype;
  Error.prepareStackTrace = (error, sites) => [toString.call(error), ...sites.flatMap(frameTexts)].join("\n    at ");
}

let lastThrow: { value: unknown; error: Error } | undefined;

/** A value that is no error has no stack, so one is taken where it is thrown. */
export function noteThrow(value: unknown): void {
  lastThrow = { value, error: new Error() };
}

/** An error to report in place of a thrown value that is none. It has the place of the `throw`, if that is known. */
export function errorInPlaceOf(value: unknown, message: string): Error {
  const error = lastThrow !== undefined && Object.is(lastThrow.value, value) ? lastThrow.error : new Error();
  return Object.defineProperty(error, "message", { value: message, writable: true, configurable: true });
}

/** Puts the place of a syntax error, which the rewriter gives as fields, at the top of its stack. */
export function locateSyntaxError(error: unknown, source: Source): unknown {
  if (!(error instanceof Error)) return error;
  const { line, column } = error as { line?: number; column?: number };
  if (line === undefined) return error;
  const heading = `${error.name}: ${error.message}`;
  error.stack = `${heading}\n    at ${placeText(source, line, column ?? 1)}${error.stack?.slice(heading.length) ?? ""}`;
  for (const key of ["line", "column"]) Object.defineProperty(error, key, { enumerable: false });
  return error;
}

/** Empty if a script's own `Error.prepareStackTrace` throws. */
export function stackOf(error: Error): string {
  try {
    return `${error.stack}`;
  } catch {
    return "";
  }
}

/** Where an error was made, if that is in a module that the user's code has loaded, and the message does not say it. */
export function modulePlaceOf(error: Error): Place | undefined {
  const [frame, file, line, column] = stackOf(error).matchAll(FRAME).next().value ?? [];
  if (frame === undefined || piecesByLabel.has(file) || `${error.message}`.includes(frame)) return undefined;
  const label = file.startsWith("file:") ? fileURLToPath(file) : file;
  return isAbsolute(label) ? { label, line: Number(line), column: Number(column) } : undefined;
}

/** The places in the user's inputs and files that an error passed through, from the innermost out. */
export function* locationsOf(error: Error): Generator<Location, undefined> {
  for (const [, label, lineText, column] of stackOf(error).matchAll(FRAME)) {
    const line = Number(lineText);
    const source = piecesByLabel.get(label)?.findLast(({ firstLine }) => firstLine <= line);
    if (source === undefined) continue;
    const index = line - source.firstLine;
    const lines = source.text.split(/\r\n|[\n\r\u2028\u2029]/, index + 1);
    const before = lines.slice(Math.max(0, index - 3), index).join("\n");
    if (index < lines.length) yield { label, line, column: Number(column), text: lines[index], before };
  }
}

/** Adds the frames of `call` to an error that names none of the user's code, as one from a later turn does not. */
export function placeAtCaller(error: unknown, call: Error): unknown {
  if (error instanceof Error && locationsOf(error).next().done) {
    Reflect.set(error, "stack", [stackOf(error), ...stackOf(call).match(FRAME) ?? []].join("\n"));
  }
  return error;
}

/** A path from the working folder, if it lies in there and a script has not removed that. */
export function shortened(path: string): string {
  try {
    const nearby = relative(Deno.cwd(), path);
    return nearby.startsWith("..") ? path : nearby;
  } catch {
    return path;
  }
}

/** Where the user's code made an error, as `job.js:3`. One that is made only to keep its stack costs little until now. */
export function fileAndLineOf(error: Error): string | undefined {
  const [, file, line] = stackOf(error).matchAll(FRAME).next().value ?? [];
  if (file === undefined) return undefined;
  const label = file.startsWith("file:") ? fileURLToPath(file) : file;
  return `${isAbsolute(label) ? shortened(label) : label}:${line}`;
}
