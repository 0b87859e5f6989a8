// Runs a checkout of test262 through the rewriter: each test that passes on the bare engine should also pass rewritten.
// Usage: deno task test262 PATH [FOLDER…], where each FOLDER is under PATH/test. The default is `language`.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import vm from "node:vm";
import { rewrite } from "../src/rewrite/rewrite.ts";
import { REWRITE_RUNTIME } from "../src/rewrite/runtime.ts";

/** One test in one mode, sloppy or strict. */
interface Run {
  source: string;
  harness: string[];
  isAsync: boolean;
}

/** A way to run scripts: as they are, or rewritten. */
interface Engine {
  setUp: vm.Script;
  translate(source: string): string | Promise<string>;
  /** The harness files, each translated once. */
  compiled: Map<string, vm.Script>;
}

const BARE: Engine = { setUp: new vm.Script(""), translate: (source) => source, compiled: new Map() };
const REWRITTEN: Engine = { setUp: new vm.Script(REWRITE_RUNTIME), translate: rewrite, compiled: new Map() };

/** The tests of `language` that differ by design, with the reason. */
const KNOWN_FAILURES: Record<string, string> = {
  "language/arguments-object/10.6-13-a-2.js": "`arguments.callee.caller` sees the rewriter's wrapper",
  "language/arguments-object/10.6-13-a-3.js": "`arguments.callee.caller` sees the rewriter's wrapper",
  "language/eval-code/indirect/var-env-global-lex-non-strict.js":
    "a top-level `let` is a property of the global object",
};

const TIME_LIMIT_MS = 20_000;

/** The items of a list in a test's YAML header, in either of its two forms. */
function listIn(header: string, key: string): string[] {
  const [, inline, block] = new RegExp(`^${key}:\\s*(?:\\[(.*)\\]|((?:\\s*- .*)+))`, "m").exec(header) ?? [];
  return (inline ?? block ?? "").match(/\w[\w./-]*/g) ?? [];
}

/** None for a test of errors, of modules, of tail calls, or of global code, which the rewriter changes on purpose. */
function runsOf(path: string): Run[] {
  const source = readFileSync(path, "utf8");
  const header = /\/\*---([^]*?)---\*\//.exec(source)?.[1];
  if (header === undefined || /^negative:|tail-call-optimization/m.test(header)) return [];
  const flags = listIn(header, "flags");
  if (flags.includes("module") || path.includes("global-code")) return [];
  const isAsync = flags.includes("async");
  if (flags.includes("raw")) return [{ source, harness: [], isAsync }];
  const harness = ["assert.js", "sta.js", ...(isAsync ? ["doneprintHandle.js"] : []), ...listIn(header, "includes")];
  return [
    ...(flags.includes("onlyStrict") ? [] : [{ source, harness, isAsync }]),
    ...(flags.includes("noStrict") ? [] : [{ source: `"use strict";${source}`, harness, isAsync }]),
  ];
}

/** Why the run failed, or undefined if it passed. */
async function failureOf({ source, harness, isAsync }: Run, engine: Engine, root: string): Promise<string | undefined> {
  let report = "";
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY);
  context.print = (text: string) => report ||= text;
  try {
    engine.setUp.runInContext(context);
    for (const name of harness) {
      if (!engine.compiled.has(name)) {
        const text = readFileSync(join(root, "harness", name), "utf8");
        engine.compiled.set(name, new vm.Script(await engine.translate(text)));
      }
      engine.compiled.get(name)!.runInContext(context);
    }
    vm.runInContext(await engine.translate(source), context, { timeout: TIME_LIMIT_MS });
  } catch (error) {
    return String((error as Error | undefined)?.message ?? error);
  }
  if (!isAsync) return undefined;
  // A test has no timers, so it has done all that it will by the next turn of the event loop.
  await new Promise(setImmediate);
  return report === "Test262:AsyncTestComplete" ? undefined : report || "It never finished";
}

const [root, ...chosen] = Deno.args;
const folders = chosen.length > 0 ? chosen : ["language"];
if (root === undefined || !folders.every((folder) => existsSync(join(root, "test", folder)))) {
  console.error("Usage: deno task test262 PATH [FOLDER…]");
  console.error("PATH is a checkout of https://github.com/tc39/test262, and each FOLDER is under PATH/test.");
  Deno.exit(2);
}

// Many tests leave a promise rejected on purpose.
globalThis.addEventListener("unhandledrejection", (event) => event.preventDefault());

const counts = { runs: 0, passed: 0, unexpected: 0, unrewritten: 0 };
// The rewriter warns of each text that it has to leave as it is.
process.removeAllListeners("warning").on("warning", () => counts.unrewritten++);
for (const folder of folders) {
  const files = readdirSync(join(root, "test", folder), { recursive: true, encoding: "utf8" });
  for (const name of files.filter((file) => /(?<!_FIXTURE)\.js$/.test(file)).sort().map((file) => join(folder, file))) {
    for (const run of runsOf(join(root, "test", name))) {
      if (await failureOf(run, BARE, root) !== undefined) continue;
      const failure = await failureOf(run, REWRITTEN, root);
      const reason = KNOWN_FAILURES[name.replaceAll("\\", "/")];
      counts.runs++;
      if (failure === undefined) counts.passed++;
      else if (reason !== undefined) console.log(`known ${name}: ${reason}`);
      else {
        counts.unexpected++;
        console.log(`FAIL  ${name}: ${failure}`);
      }
    }
  }
}
console.log(`${counts.passed} of the ${counts.runs} runs that pass on the bare engine also pass rewritten.`);
await new Promise(setImmediate);
console.log(`${counts.unrewritten} of the runs had syntax that the parser lacks, and ran unrewritten.`);
Deno.exit(counts.unexpected > 0 || counts.runs === 0 ? 1 : 0);
