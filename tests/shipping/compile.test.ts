// `deno compile` would download the runtime that it puts the program in. Here Deno itself takes that place, which
// shows all that is embedded, but gives no working program. The release workflow runs the real ones.
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { TARGETS } from "../../scripts/compile.ts";
import { parserFiles } from "../../src/rewrite/parser-files.ts";
import { assert } from "../support/assert.ts";
import { PROJECT, runCommand } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { DENO, DEVELOPER, succeed } from "./support.ts";

const env = { ...DEVELOPER, DENORT_BIN: DENO };

Deno.test("the binary embeds the Worker, SWC and the flags, and nothing of the tests", async () => {
  await using folder = await scratchFolder();
  const compile = [DENO, "task", "compile", "--no-check", "--out", folder.path];
  const { stdout, stderr } = await succeed(compile, { cwd: PROJECT, env });
  const binary = readFileSync(folder.join("dmsh"));
  const start = binary.lastIndexOf('{"argv":');
  const embedded = binary.subarray(start);
  const metadata = JSON.parse(embedded.subarray(0, Number(binary.readBigUInt64LE(start - 8))).toString());

  assert.equal(metadata.entrypoint_key, "src/cli/main.ts");
  assert.deepEqual(metadata.argv, []);
  assert.deepEqual([...new Set(metadata.unstable_config.features)], ["worker-options"]);
  for (const name of ["read", "write", "net", "env", "sys", "run", "ffi"]) {
    assert.deepEqual(metadata.permissions[`allow_${name}`], [], name);
  }

  const lazy = ["sandbox/worker.ts", "inspect/writers/csv.ts", "repl/repl.ts", "shell/backend.ts", "local/server.ts"];
  for (const path of [...parserFiles(), ...lazy.map((name) => `${PROJECT}src/${name}`)]) {
    assert.ok(embedded.includes(Buffer.from(readFileSync(path))), `${path} is not embedded`);
  }
  const listing = stdout + stderr;
  for (const name of ["mongodb", "bson", "csv-stringify", "socks"]) assert.ok(listing.includes(`── ${name}/`), name);
  assert.doesNotMatch(listing, /@xterm|[─┬] (tests|bench|scripts|docs|module)\b/);
});

Deno.test("a target that does not exist is refused before anything is built", async () => {
  await using folder = await scratchFolder();
  const compile = [DENO, "task", "compile", "--out", folder.path, Deno.build.target, "amiga"];
  const { stderr, exit } = await runCommand(compile, { cwd: PROJECT, env });
  assert.equal(exit, 1);
  assert.match(stderr, /no target "amiga"[^]*x86_64-pc-windows-msvc/);
  assert.deepEqual(readdirSync(folder.path), []);
});

Deno.test("the release workflow builds every target, with the Deno that the checks use", () => {
  const workflow = readFileSync(`${PROJECT}.github/workflows/release.yml`, "utf8");
  assert.deepEqual([...workflow.matchAll(/\{ target: ([\w-]+)/g)].map(([, target]) => target), TARGETS);
  const [, version] = /deno@([\d.]+)/.exec(readFileSync(`${PROJECT}.ci/run`, "utf8"));
  assert.ok(workflow.includes(`deno-version: ${version}\n`));
});
