// The config file: `{ "formatVersion": 1, "settings": { … } }`. Members that this release does not know are kept.
import { dirname, join } from "node:path";
import { writeFileAtomically } from "../../base/atomic-file.ts";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { configFolder } from "../../base/folders.ts";
import { ScriptDecoder } from "../../base/script-text.ts";

const FORMAT_VERSION = 1;

export interface ConfigContent {
  formatVersion: number;
  settings: Record<string, unknown>;
  [member: string]: unknown;
}

/** Where the user's config file is or would be; undefined without a home folder. */
export function configPath(): string | undefined {
  const folder = configFolder();
  return folder && join(folder, "config.json");
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function syntaxFault(text: string): string | undefined {
  try {
    JSON.parse(text);
  } catch (error) {
    return (error as Error).message;
  }
}

/** The parser's own message may quote the file, and so a secret in it. For a stray word it gives no position. */
function positionOfFault(text: string): string {
  const position = /line \d+ column \d+/.exec(syntaxFault(text)!)?.[0];
  if (position !== undefined) return position;
  const lines = text.split("\n");
  const index = lines.findIndex((_, last) =>
    syntaxFault(lines.slice(0, last + 1).join("\n"))?.endsWith("not valid JSON")
  );
  return index < 0 ? "its end" : `line ${index + 1}`;
}

/** As with a script, the file may have been saved on Windows. */
function parse(bytes: Uint8Array): unknown {
  const { text, fault } = new ScriptDecoder("it").push(bytes, true);
  if (fault !== undefined) throw new Error(`line ${text.split("\n").length} is not valid UTF-8`);
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(text.trim() === "" ? "it is empty" : `it is not JSON at ${positionOfFault(text)}`);
  }
}

/** Throws if the file is damaged, or is of a later release. No file is an empty one. */
export function readConfig(path: string): ConfigContent {
  const unusable = (reason: string): Error =>
    new MongoshRuntimeError(`Cannot use ${path}: ${reason}. It is left as it is; mend it or move it away`);
  let content: unknown;
  try {
    content = parse(Deno.readFileSync(path));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) {
      return { formatVersion: FORMAT_VERSION, settings: {} };
    }
    throw unusable((error as Error).message);
  }
  if (!isRecord(content) || typeof content.formatVersion !== "number") {
    throw unusable(`it has no "formatVersion" that is a number, such as ${FORMAT_VERSION}`);
  }
  if (content.formatVersion > FORMAT_VERSION) throw unusable("it was written by a later release of dmsh");
  const { settings = {} } = content;
  if (!isRecord(settings)) throw unusable('its "settings" is not an object');
  return { ...content, formatVersion: content.formatVersion, settings };
}

/** Changes the file as it is now, so that what another shell has written since this one started is kept. */
export async function updateConfig(path: string, change: (content: ConfigContent) => void): Promise<void> {
  await Deno.mkdir(dirname(path), { recursive: true, mode: 0o700 });
  using lock = await Deno.open(`${path}.lock`, { write: true, create: true, mode: 0o600 });
  await lock.lock(true);
  const content = readConfig(path);
  change(content);
  await writeFileAtomically(path, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600 });
}
