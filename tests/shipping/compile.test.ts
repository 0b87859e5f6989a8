// `deno compile` would download the runtime that it puts the program in. Here Deno itself takes that place, which
// gives no working program, so the embedded files are taken out again and run. The release workflow runs the real ones.
import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { TARGETS } from "../../scripts/compile.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand } from "../support/run.ts";
import { scratchFolder, writeFiles } from "../support/scratch.ts";
import { startTerminal } from "../support/terminal.ts";
import { contentsOf } from "./binary-contents.ts";
import { assertSmokeTestPasses, DENO, DEVELOPER, succeed } from "./support.ts";

const env = { ...DEVELOPER, DENORT_BIN: DENO };
const PACKAGES = ".deno_compile_node_modules/localhost/";

/** Moves the packages in `folder` to a new cache of Deno's. One that is missing is left empty, and so is not fetched. */
async function cacheOf(folder: string) {
  const cache = await scratchFolder();
  const info = await succeed([DENO, "info", "--json", "cli.ts"], { cwd: PROJECT });
  const packages = Object.values(JSON.parse(info.stdout).npmPackages);
  for (const { name, version } of packages) mkdirSync(join(folder, name, version), { recursive: true });
  const { localPath } = packages.find(({ name }) => name === "bson");
  mkdirSync(cache.join("npm"));
  renameSync(folder, cache.join("npm", basename(dirname(dirname(localPath)))));
  return cache;
}

Deno.test("the binary", async (test) => {
  await using folder = await scratchFolder();
  await succeed([DENO, "task", "compile", "--no-check", "--out", folder.path], { cwd: PROJECT, env });
  const { metadata, files } = contentsOf(folder.join("dmsh"));
  const paths = Object.keys(files);

  await test.step("has the flags built in", () => {
    assert.deepEqual(metadata.argv, []);
    assert.deepEqual([...new Set(metadata.unstable_config.features)], ["worker-options"]);
    for (const name of ["read", "write", "net", "env", "sys", "run", "ffi"]) {
      assert.deepEqual(metadata.permissions[`allow_${name}`], [], name);
    }
  });

  await test.step("holds the licences, and nothing that never runs", () => {
    assert.ok(paths.some((path) => /\/mongodb\/[^/]+\/LICENSE/.test(path)));
    assert.deepEqual(paths.filter((path) => !path.startsWith(PACKAGES) && !/^src\/(?!module\/)/.test(path)), []);
    const unneeded = /\/(@xterm|@types|yargs|js-yaml|test)\/|\.(ts|map)$|\/README/;
    assert.deepEqual(paths.filter((path) => path.startsWith(PACKAGES) && unneeded.test(path)), []);
  });

  const root = folder.join("unpacked");
  const importMap = metadata.workspace_resolver.import_map.json;
  await writeFiles(root, { ...files, "deno.json": importMap, "deno.lock": readFileSync(`${PROJECT}deno.lock`) });
  await using cache = await cacheOf(join(root, PACKAGES));
  await using server = await startMongod();
  const alone = { env: { DENO_DIR: cache.path } };
  const run = [DENO, "run", "-A", "--cached-only", "--unstable-worker-options"];
  const command = [...run, join(root, metadata.entrypoint_key)];

  await test.step("holds all that the smoke test needs", () => assertSmokeTestPasses(command, server.uri(), alone.env));

  await test.step("holds all that the prompt needs", async () => {
    await using terminal = await startTerminal([server.uri()], { command, ...alone });
    await terminal.sees("test> ");
    await terminal.type("db.items.countDocuments({ n: { $exis");
    await terminal.press("tab");
    await terminal.sees("$exists");
    await terminal.enter(": true } }) + 4200");
    await terminal.sees(/^4200$/m);
  });

  await test.step("holds all that each package needs to load", async () => {
    const names = Object.keys(JSON.parse(importMap).imports).filter((name) => !/\/$|^@xterm/.test(name));
    await writeFiles(root, { "load.ts": names.map((name) => `import "${name}";`).join("\n") });
    await succeed([...run, join(root, "load.ts")], alone);
  });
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
