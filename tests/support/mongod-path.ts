// Run as a program, this prints the path of the tests' mongod, after fetching it if need be.
import { dirname, join } from "node:path";
import { cachedMongods } from "../../src/local/fetch/cache.ts";
import { findOnPath } from "../../src/local/programs.ts";
import { compareVersions, identifyMongod } from "../../src/local/version.ts";
import { fetchFromWheel } from "../../src/local/fetch/wheel.ts";

let found: Promise<string> | undefined;
let version: Promise<string> | undefined;

async function find(): Promise<string> {
  return Deno.env.get("DMSH_MONGOD") || await findOnPath("mongod") || (await cachedMongods())[0]?.path ||
    (await fetchFromWheel({ report: console.error })).path;
}

/** The mongod that tests run: DMSH_MONGOD, the PATH, dmsh's cache, and otherwise the pinned wheel. */
export function mongodPath(): Promise<string> {
  return found ??= find();
}

/** The mongos in the same folder as the tests' mongod, if there is one. */
export async function mongosPath(): Promise<string | undefined> {
  const path = join(dirname(await Deno.realPath(await mongodPath())), "mongos");
  return await Deno.stat(path).then(() => path, () => undefined);
}

/** Whether the tests' mongod is of this release, such as `8.0`, or a later one. */
export async function serverAtLeast(release: string): Promise<boolean> {
  version ??= mongodPath().then(identifyMongod).then(({ version }) => version);
  return compareVersions(await version, release) >= 0;
}

if (import.meta.main) console.log(await mongodPath());
