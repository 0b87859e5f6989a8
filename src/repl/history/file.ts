// The history file: a line with its format version, then each entry as a JSON string on a line, oldest first.
// Entries are appended under a lock, so shells can share it, and a crash costs one line at most.
import { dirname } from "node:path";
import { writeFileAtomically } from "../../base/atomic-file.ts";

const FORMAT_VERSION = 1;
const PRIVATE = 0o600;
/** The file may outgrow its limit by this share, so that it is not rewritten for every entry. */
const SLACK = 0.1;

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function entriesIn(text: string): string[] {
  if (text === "") return [];
  const [header, ...entries] = text.split("\n").map(parsed);
  const version = (header as { formatVersion?: unknown } | undefined)?.formatVersion;
  if (typeof version !== "number") {
    throw new Error('its first line has no "formatVersion", so mend it or move it away');
  }
  if (version > FORMAT_VERSION) throw new Error("it was written by a later release of dmsh");
  return entries.filter((entry) => typeof entry === "string");
}

async function textIfAny(path: string): Promise<string | undefined> {
  try {
    return await Deno.readTextFile(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}

const linesOf = (values: unknown[]): string => values.map((value) => `${JSON.stringify(value)}\n`).join("");

export function latest(entries: readonly string[], limit: number): string[] {
  return entries.slice(Math.max(0, entries.length - limit));
}

/** Undefined if there is no file yet. Throws if it is not one that this release may write to. */
export async function readHistory(path: string): Promise<string[] | undefined> {
  const text = await textIfAny(path);
  return text === undefined ? undefined : entriesIn(text);
}

/** Adds to the file as it is now, and makes it if there is none. */
export async function appendHistory(path: string, added: string[], limit: number): Promise<void> {
  await Deno.mkdir(dirname(path), { recursive: true, mode: 0o700 });
  using lock = await Deno.open(`${path}.lock`, { write: true, create: true, mode: PRIVATE });
  await lock.lock(true);
  const text = await textIfAny(path) ?? "";
  const entries = [...entriesIn(text), ...added];
  if (text.endsWith("\n") && entries.length <= limit * (1 + SLACK)) {
    return await Deno.writeTextFile(path, linesOf(added), { append: true, mode: PRIVATE });
  }
  const lines = linesOf([{ formatVersion: FORMAT_VERSION }, ...latest(entries, limit)]);
  await writeFileAtomically(path, lines, { mode: PRIVATE });
}
