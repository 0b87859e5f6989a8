// The servers that dmsh has fetched, each at <cache folder>/mongod/<version>/mongod.
import { join } from "node:path";
import { cacheFolder } from "../../base/folders.ts";
import { acquireLock, type StartContext } from "../waiting.ts";
import { compareVersions, identifyMongod, type Mongod, VERSION_PATTERN } from "../version.ts";

async function cachedAt(root: string, version: string): Promise<Mongod | undefined> {
  const path = join(root, version, "mongod");
  return (await Deno.stat(path).catch(() => undefined))?.isFile ? { path, version } : undefined;
}

function cacheRoot(): string | undefined {
  const folder = cacheFolder();
  return folder && join(folder, "mongod");
}

/** Newest first. */
export async function cachedMongods(): Promise<Mongod[]> {
  const root = cacheRoot();
  if (root === undefined) return [];
  const entries = await Array.fromAsync(Deno.readDir(root)).catch(() => []);
  const versions = entries.map(({ name }) => name).filter((name) => VERSION_PATTERN.test(name));
  const found = await Promise.all(versions.sort(compareVersions).reverse().map((version) => cachedAt(root, version)));
  return found.filter((mongod) => mongod !== undefined);
}

/**
 * Puts a mongod in the cache, once, however many processes ask at the same time.
 * `obtain` works in an empty folder, and gives the path of the program in it.
 */
export async function addToCache(
  version: string,
  context: StartContext,
  obtain: (workFolder: string) => Promise<string>,
): Promise<Mongod> {
  const root = cacheRoot();
  if (root === undefined) throw new Error("there is no home folder to keep it in (set HOME or XDG_CACHE_HOME)");
  await Deno.mkdir(root, { recursive: true, mode: 0o700 });
  using _lock = await acquireLock(join(root, "lock"), "another dmsh, which is fetching mongod", context);
  const fetchedMeanwhile = await cachedAt(root, version);
  if (fetchedMeanwhile) return fetchedMeanwhile;

  // One fixed name, so that the next fetch clears away what a killed one left.
  const workFolder = join(root, "partial");
  const clear = () => Deno.remove(workFolder, { recursive: true }).catch(() => {});
  await clear();
  await Deno.mkdir(workFolder);
  try {
    const program = await obtain(workFolder);
    await Deno.chmod(program, 0o755);
    await identifyMongod(program, context.signal);
    const path = join(root, version, "mongod");
    await Deno.mkdir(join(root, version), { recursive: true });
    await Deno.rename(program, path);
    return { path, version };
  } finally {
    await clear();
  }
}
