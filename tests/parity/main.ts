// Runs the parity cases against a shell, or records them: see README.md.
import { extname, parse, resolve } from "node:path";
import { parseArgs } from "node:util";
import { identifyMongod } from "../../src/local/version.ts";
import { mongodPath } from "../support/mongod.ts";
import { SHELL } from "../support/run.ts";
import { checkCommands } from "./commands.ts";
import type { Settings } from "./harness.ts";
import { checkScript, recordScript } from "./scripts.ts";

const RECORDED_MONGOD = "6.0.5";

const { values: flags, positionals: names } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    shell: { type: "string" },
    cases: { type: "string", default: `${import.meta.dirname}/cases` },
    seconds: { type: "string", default: "60" },
    record: { type: "boolean" },
    verbose: { type: "boolean", short: "v" },
  },
});

function fail(message: string): never {
  console.error(message);
  Deno.exit(1);
}

const groupOf = (path: string): string => parse(path).name;

/** The files of the groups that were named, or of all. Only scripts can be recorded. */
function chosenGroups(): string[] {
  const kinds = flags.record ? [".js"] : [".js", ".ts"];
  const all = [...Deno.readDirSync(flags.cases)].map(({ name }) => resolve(flags.cases, name))
    .filter((path) => kinds.includes(extname(path))).sort();
  const known = all.map(groupOf);
  const unknown = names.filter((name) => !known.includes(name));
  if (unknown.length > 0) fail(`No such group: ${unknown.join(", ")}. Choose from: ${known.join(", ")}`);
  return all.filter((path) => names.length === 0 || names.includes(groupOf(path)));
}

const queue = chosenGroups();
const settings: Settings = {
  shell: flags.shell?.split(" ") ?? SHELL,
  isFromSources: flags.shell === undefined,
  seconds: Number(flags.seconds),
};

const { version } = await identifyMongod(await mongodPath());
if (version !== RECORDED_MONGOD) {
  const mismatch = `The recordings are of mongod ${RECORDED_MONGOD}, and this is ${version}: set DMSH_MONGOD.`;
  if (flags.record) fail(mismatch);
  console.error(`${mismatch} Checks that show the server's own replies may fail.`);
}

let passed = 0, failed = 0;
async function work(): Promise<void> {
  for (let path; (path = queue.shift());) {
    const check = path.endsWith(".ts") ? checkCommands : flags.record ? recordScript : checkScript;
    const verdicts = await check(path, settings);
    const failures = verdicts.filter(({ failure }) => failure !== undefined);
    console.log(`${groupOf(path)}: ${verdicts.length - failures.length}/${verdicts.length}`);
    for (const { label, failure } of failures) {
      console.log(`  FAIL ${label}${flags.verbose ? `\n${failure!.slice(0, 4000)}` : ""}`);
    }
    passed += verdicts.length - failures.length;
    failed += failures.length;
  }
}
await Promise.all([work(), work()]);
console.log(`parity: ${passed} passed, ${failed} failed`);
Deno.exit(failed === 0 ? 0 : 1);
