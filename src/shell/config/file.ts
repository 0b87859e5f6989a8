// The config file: `{ "formatVersion": 1, "settings": { … } }`. Members that this release does not know are kept.
import { dirname, join } from "node:path";
import { writeFileAtomically } from "../../base/atomic-file.ts";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { configFolder } from "../../base/folders.ts";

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

/** Throws if the file is damaged, or is of a later release. No file is an empty one. */
export function readConfig(path: string): ConfigContent {
  const unusable = (reason: string): Error =>
    new MongoshRuntimeError(`Cannot use ${path}: ${reason}. It is left as it is; mend it or move it away`);
  let content: unknown;
  try {
    content = JSON.parse(Deno.readTextFileSync(path).replace(/^\ufeff/, ""));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) {
      return { formatVersion: FORMAT_VERSION, settings: {} };
    }
    // The parser's own message may quote the file, and so a secret in it.
    const place = /line \d+ column \d+/.exec((error as Error).message)?.[0];
    throw unusable(
      error instanceof SyntaxError ? `it is not JSON${place ? ` at ${place}` : ""}` : (error as Error).message,
    );
  }
  if (!isRecord(content) || typeof content.formatVersion !== "number") throw unusable('it has no "formatVersion"');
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
