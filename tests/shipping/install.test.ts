import { readdirSync } from "node:fs";
import { DRIVER_VERSION } from "../../src/base/version.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand } from "../support/run.ts";
import { scratchFolder, writeFiles } from "../support/scratch.ts";
import { assertSmokeTestPasses, copyOfProject, DENO, DEVELOPER, SANDBOX_PROBE, succeed } from "./support.ts";

const { PATH } = DEVELOPER;

Deno.test("deno task install, in a fresh clone that is then removed", async () => {
  await using server = await startMongod();
  await using origin = await copyOfProject();
  await using folder = await scratchFolder();
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "All"]]) {
    await succeed([...git, ...args], { cwd: origin.path });
  }
  const [clone, root] = [folder.join("clone"), folder.join("a root")];
  await succeed(["git", "clone", `file://${origin.path}`, clone]);
  const env = { ...DEVELOPER, DENO_INSTALL_ROOT: root };

  await succeed([DENO, "task", "install"], { cwd: clone, env });
  await writeFiles(root, { "bin/.dmsh/src/stale.ts": "" });
  const { stderr } = await succeed([DENO, "task", "install"], { cwd: clone, env });
  assert.match(stderr, /Add .*a root.bin to your PATH/);
  assert.ok(!readdirSync(`${root}/bin/.dmsh/src`).includes("stale.ts"));
  assert.equal((await succeed(["git", "status", "--porcelain"], { cwd: clone })).stdout, "");
  assert.equal(await Deno.readTextFile(`${root}/bin/.dmsh/deno.lock`), await Deno.readTextFile(`${clone}/deno.lock`));
  await Deno.remove(clone, { recursive: true });

  await assertSmokeTestPasses([`${root}/bin/dmsh`], server.uri(), { PATH });
  const files = { "deno.json": "{ not JSON", "package.json": "{ nor this" };
  assert.equal((await succeed([`${root}/bin/dmsh`, ...SANDBOX_PROBE], { env: { PATH: root }, files })).stdout, "42\n");
  const homeless = { env: { HOME: "/dev/null" } };
  assert.equal((await succeed([`${root}/bin/dmsh`, ...SANDBOX_PROBE], homeless)).stdout, "42\n");

  const TMPDIR = folder.join("tmp");
  await Deno.mkdir(TMPDIR);
  const importing = { env: { TMPDIR }, files: { "module.mjs": 'import "npm:bson@7"' } };
  await succeed([`${root}/bin/dmsh`, "--nodb", "--eval", 'await import("./module.mjs")'], importing);
  assert.equal(await Deno.readTextFile(`${root}/bin/.dmsh/deno.lock`), await Deno.readTextFile(`${PROJECT}deno.lock`));
  assert.deepEqual(readdirSync(TMPDIR), []);

  await succeed([DENO, "uninstall", "--global", "dmsh"], { env });
  assert.deepEqual(readdirSync(`${root}/bin`), []);
});

Deno.test("the tarball", async (test) => {
  await using server = await startMongod();
  await using folder = await scratchFolder();
  await succeed([DENO, "task", "pack", folder.join("dmsh.tgz"), "--allow-dirty", "--allow-slow-types"], {
    cwd: PROJECT,
    env: DEVELOPER,
  });
  await succeed(["tar", "-xzf", "dmsh.tgz"], { cwd: folder.path });
  const { dependencies } = JSON.parse(await Deno.readTextFile(folder.join("package", "package.json")));

  await test.step("depends on SWC, and on nothing that only tests use", () => {
    assert.ok("@swc/wasm" in dependencies);
    assert.ok(!("@xterm/headless" in dependencies));
  });

  await test.step("pins each dependency exactly", () => {
    assert.equal(dependencies.mongodb, DRIVER_VERSION);
    assert.deepEqual(Object.values(dependencies).filter((version) => !/^\d+\.\d+\.\d+$/.test(version)), []);
  });

  await test.step("installs as a command", async () => {
    const flags = ["-g", "-A", "--unstable-worker-options", "--name", "dmsh"];
    const env = { ...DEVELOPER, DENO_INSTALL_ROOT: folder.join("root") };
    await succeed([DENO, "install", ...flags, "package/src/cli/main.js"], { cwd: folder.path, env });
    await assertSmokeTestPasses([folder.join("root", "bin", "dmsh")], server.uri(), { PATH });
  });

  await test.step("runs where it was unpacked, with no node_modules", async () => {
    const { stdout } = await succeed([DENO, "run", "-A", folder.join("package", "cli.js"), ...SANDBOX_PROBE], {
      env: DEVELOPER,
    });
    assert.equal(stdout, "42\n");
  });

  await test.step("runs from a project's node_modules", async () => {
    await writeFiles(folder.path, { "project/package.json": JSON.stringify({ dependencies }) });
    await succeed([DENO, "install"], { cwd: folder.join("project"), env: DEVELOPER });
    const installed = folder.join("project", "node_modules", "@x", "shell");
    await Deno.mkdir(folder.join("project", "node_modules", "@x"));
    await Deno.rename(folder.join("package"), installed);
    const code = "[1].map(() => ({ count: db.items.countDocuments() }))";
    const outcome = await runCommand(
      [DENO, "run", "-A", `${installed}/cli.js`, server.uri(), "--format=csv", "--eval", code],
    );
    assert.deepEqual({ ...outcome, stdout: outcome.stdout.split(/\s+/) }, {
      stdout: ["count", "0", ""],
      stderr: "",
      exit: 0,
    });
  });
});
