// Runs tests, and reports which lines of the source they reach: deno task coverage [arguments of deno test]
// Most of the source runs in the shells that the tests start, and in their Workers, so those are measured too.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT, runDeno } from "./run-deno.ts";

const FOLDER = join(PROJECT, "coverage");
const SOURCES = ["src/", "cli.ts", "mod.ts"].map((path) => pathToFileURL(join(PROJECT, path)).href);

/** What a profile says was reached, whatever the counts. Undefined if it is not of our source, or is cut short. */
function fingerprintOf(text: string): string | undefined {
  try {
    const { url, functions } = JSON.parse(text, (key, value) => key === "count" ? value > 0 : value);
    if (!SOURCES.some((source) => url.startsWith(source))) return undefined;
    return createHash("sha256").update(JSON.stringify([url, functions])).digest("hex");
  } catch {
    return undefined; // Its process was killed while it wrote.
  }
}

/**
 * Each process writes a profile of every module that it loaded, and `deno coverage` would hold them all in memory.
 * Most repeat another, so one of each is kept. The report's hit counts therefore tell only whether a line ran.
 */
function dropRedundantProfiles(): void {
  const seen = new Set<string>();
  for (const name of readdirSync(FOLDER)) {
    const fingerprint = fingerprintOf(readFileSync(join(FOLDER, name), "utf8"));
    if (fingerprint === undefined || seen.has(fingerprint)) rmSync(join(FOLDER, name));
    else seen.add(fingerprint);
  }
}

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
const tests = await new Deno.Command(Deno.execPath(), {
  args: [
    "test",
    "-A",
    "--no-check",
    "--parallel",
    "--coverage-raw-data-only",
    // The shipping tests run copies of the source, which are not measured, and which the profiler would change.
    ...Deno.args.length ? Deno.args : ["--ignore=tests/shipping", "tests/"],
  ],
  cwd: PROJECT,
  env: {
    DENO_COVERAGE_DIR: FOLDER,
    NODE_OPTIONS: `--require ${JSON.stringify(join(PROJECT, "scripts", "coverage-preload.cjs"))}`,
  },
}).spawn().status;

dropRedundantProfiles();
await runDeno("coverage", FOLDER);
await runDeno("coverage", "--html", FOLDER);
Deno.exit(tests.code);
