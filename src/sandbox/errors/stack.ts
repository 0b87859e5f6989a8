// Stack traces as the user should see them: their own frames, at the lines and columns of their own text.
import { dirname, isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { PositionMap } from "../../rewrite/text/positions.ts";

/** A piece of the user's code that has been run. */
export interface Source {
  /** What the user knows it as: a path, or `stdin`. */
  label: string;
  /** The line of the file or stream on which this text starts. A pipe is run statement by statement. */
  firstLine: number;
  text: string;
  /** Absent if the text runs as it is. */
  originalPosition?: PositionMap;
}

export interface FilePosition {
  label: string;
  line: number;
  column: number;
}

/** `source` is absent in a module. */
export interface ScriptPosition extends FilePosition {
  source?: Source;
}

export interface SourceLine extends FilePosition {
  /** The text of that line. */
  text: string;
  /** The text of the lines just before it. */
  before: string;
}

/** Deno calls a promise hook through a function of `node:v8`. */
const HOOK_CALLER = /^(?:ext|node):.*\bv8\b/;
const TRACE_DEPTH = 16;
const OwnError = Error;
const { captureStackTrace } = Error;
/** Does not throw where a script has frozen `Error`. */
const { set } = Reflect;
const OWN_URL = new URL("../..", import.meta.url).href;
/** Deno names our modules by URL in some frames. In others it gives a path, from the source map if there is one. */
const OWN_PATH = dirname(dirname(dirname(ownFileName())));
const RUNTIME_FILE =
  /^(?:ext:|node:|evalmachine)|(?:[\\/]npm|node_modules)[\\/](?:.*[\\/])?(?:bson|@swc|csv-stringify)[\\/]/;
/** A path can hold brackets too, so only a closing one tells that the frame names a function. */
const FRAME = /^ {4}at (?:.*? \((?=.*\)$))?(.+):(\d+):(\d+)\)?$/gm;

/** By the name that V8 knows the script by. */
const sources = new Map<string, Source>();
/** For each label, such as `stdin`, the pieces of it that have run, in order. */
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

function positionText({ label, firstLine }: Source, line: number, column: number): string {
  return `${label}:${line + firstLine - 1}:${column}`;
}

function isOwnFile(file: string): boolean {
  return !sources.has(file) && (file.startsWith(OWN_URL) || file.startsWith(OWN_PATH) || RUNTIME_FILE.test(file));
}

/** Nothing for a frame of the shell's, the runtime's or the rewriter's own. */
function positionOf(site: NodeJS.CallSite): ScriptPosition | undefined {
  const file = site.getFileName();
  if (!file || isOwnFile(file)) return undefined;
  const source = sources.get(file);
  const position = { line: site.getLineNumber() ?? 1, column: site.getColumnNumber() ?? 1 };
  if (source === undefined) return { label: file, ...position };
  const original = source.originalPosition ? source.originalPosition(position) : position;
  if (original === null) return undefined;
  return { label: source.label, line: original.line + source.firstLine - 1, column: original.column, source };
}

function frameTexts(site: NodeJS.CallSite): string[] {
  const position = positionOf(site);
  if (position === undefined) return [];
  const [name, text] = [site.getFunctionName(), `${position.label}:${position.line}:${position.column}`];
  return [name && !name.startsWith("$dmsh") ? `${name} (${text})` : text];
}

function pathOf(label: string): string {
  return label.startsWith("file:") ? fileURLToPath(label) : label;
}

interface TraceFacts {
  positions: ScriptPosition[];
  builtIns: string[];
  isUsers: boolean;
  calledBy: string;
}

/** Where something was started. V8 only notes the frames when it is made, so one that is never read costs little. */
export class Trace {
  #unread: { stack?: unknown } | undefined = {};
  #read: TraceFacts | undefined;

  /** As with `Error.captureStackTrace`, the frames from the call of `above` inwards are left out. */
  constructor(above: object = Trace) {
    const { stackTraceLimit } = OwnError;
    set(OwnError, "stackTraceLimit", TRACE_DEPTH);
    captureStackTrace(this.#unread!, above as () => void);
    set(OwnError, "stackTraceLimit", stackTraceLimit);
  }

  /** In the user's scripts and modules, from the innermost out, callers that await included. */
  get positions(): ScriptPosition[] {
    return this.#facts.positions;
  }

  /** The innermost position, as `job.js:3`. */
  get fileAndLine(): string | undefined {
    return this.positions.map(fileAndLine)[0];
  }

  /** The functions of V8's own by which the innermost code got here, such as `then` or `race`. */
  get builtIns(): string[] {
    return this.#facts.builtIns;
  }

  /** Whether the innermost code is the user's, and not the shell's or the runtime's. */
  get isUsers(): boolean {
    return this.#facts.isUsers;
  }

  /** The file of the runtime's, or of the shell's, that has called the user's code. */
  get calledBy(): string {
    return this.#facts.calledBy;
  }

  get #facts(): TraceFacts {
    if (this.#read !== undefined) return this.#read;
    const { prepareStackTrace } = OwnError;
    const isReadable = set(OwnError, "prepareStackTrace", (_error: Error, sites: NodeJS.CallSite[]) => sites);
    const all = isReadable ? this.#unread!.stack as NodeJS.CallSite[] : [];
    set(OwnError, "prepareStackTrace", prepareStackTrace);
    // The frames hold their functions, and with them whatever those can reach.
    this.#unread = undefined;
    const sites = HOOK_CALLER.test(all[0]?.getFileName() ?? "") ? all.slice(1) : all;
    const first = sites.findIndex((site) => site.getFileName() || site.isEval());
    const files = sites.flatMap((site) => site.getFileName() || []).filter((file) => !file.includes("webidl"));
    return this.#read = {
      calledBy: files.slice(files.findIndex((file) => !isOwnFile(file))).find(isOwnFile) ?? "",
      positions: sites.flatMap((site) => positionOf(site) ?? []).map((position) => ({
        ...position,
        label: pathOf(position.label),
      })),
      builtIns: sites.slice(0, Math.max(first, 0)).map((site) => site.getFunctionName() ?? ""),
      isUsers: first >= 0 && !isOwnFile(sites[first].getFileName() ?? ""),
    };
  }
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

/** An error to report in place of a thrown value that is none. It has the position of the `throw`, if that is known. */
export function errorForThrown(value: unknown, message: string): Error {
  const error = lastThrow !== undefined && Object.is(lastThrow.value, value) ? lastThrow.error : new Error();
  return Object.defineProperty(error, "message", { value: message, writable: true, configurable: true });
}

/** Puts the position of a syntax error, which the rewriter gives as fields, at the top of its stack. */
export function locateSyntaxError(error: unknown, source: Source): unknown {
  if (!(error instanceof Error)) return error;
  const { line, column } = error as { line?: number; column?: number };
  if (line === undefined) return error;
  const heading = `${error.name}: ${error.message}`;
  error.stack = `${heading}\n    at ${positionText(source, line, column ?? 1)}${
    error.stack?.slice(heading.length) ?? ""
  }`;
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
export function modulePositionOf(error: Error): FilePosition | undefined {
  const [frame, file, line, column] = stackOf(error).matchAll(FRAME).next().value ?? [];
  if (frame === undefined || piecesByLabel.has(file) || `${error.message}`.includes(frame)) return undefined;
  const label = pathOf(file);
  return isAbsolute(label) ? { label, line: Number(line), column: Number(column) } : undefined;
}

/** The lines of the user's inputs and files that an error passed through, from the innermost out. */
export function* sourceLinesOf(error: Error): Generator<SourceLine, undefined> {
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
export function withCallerFrames(error: unknown, call: Error): unknown {
  if (error instanceof Error && sourceLinesOf(error).next().done) {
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

/** As `job.js:3`. */
export function fileAndLine({ label, line }: FilePosition): string {
  return `${isAbsolute(label) ? shortened(label) : label}:${line}`;
}
