import { assert } from "../support/assert.ts";
import { startJsr } from "../support/jsr.ts";
import { startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand, spawnCommand } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startTerminal } from "../support/terminal.ts";
import { assertSmokeTestPasses, commandLineOf, DENO, DEVELOPER, SANDBOX_PROBE, succeed } from "./support.ts";

const AS_DOCUMENTED = [DENO, "run", "-A", "jsr:@x/shell", "cli.ts"];
const BY_EXPORT = [DENO, "run", "-A", "jsr:@x/shell/cli"];

/** A cache of Deno's that shares only the npm packages, so that no later test meets files from this port. */
async function privateCache() {
  const { npmCache } = JSON.parse((await succeed([DENO, "info", "--json"])).stdout);
  const cache = await scratchFolder();
  await Deno.symlink(npmCache, cache.join("npm"));
  return cache;
}

Deno.test("the package from JSR", async (test) => {
  await using jsr = startJsr();
  await using server = await startMongod();
  await using cache = await privateCache();
  const env = { ...jsr.closedEnv, DENO_DIR: cache.path };

  await test.step("publishes the sources and nothing else", async () => {
    // The dry run, in .ci/run, checks the types.
    const publish = [DENO, "publish", "--token=none", "--allow-dirty", "--no-provenance", "--no-check"];
    await succeed(publish, { cwd: PROJECT, env: { ...jsr.closedEnv, NO_COLOR: "1" } });
    const others = jsr.published.filter((path) => !/^\/src\/.*\.ts$|^\/README\.md$/.test(path));
    assert.deepEqual(others.sort(), ["/LICENSE", "/cli.ts", "/deno.json", "/deno.lock", "/mod.ts"]);
  });

  await test.step("is fetched whole, with the Worker's modules", async () => {
    await succeed([DENO, "cache", "jsr:@x/shell/cli", "jsr:@x/shell"], {
      env: { ...DEVELOPER, ...jsr.env, DENO_DIR: cache.path },
    });
    assert.ok(jsr.requests.some((request) => request.endsWith("/src/formats/csv.ts")));
    jsr.requests.length = 0;
  });

  await test.step("passes the smoke test", () => assertSmokeTestPasses(BY_EXPORT, server.uri(), env));

  await test.step("runs by its bare name, and drops only a leading cli.ts", async () => {
    const files = { "cli.ts": "const n: number = db.items.countDocuments(); print(n, buildInfo().distributionKind)" };
    const outcome = await runCommand([...AS_DOCUMENTED, server.uri(), "--file", "cli.ts"], { env, files });
    assert.deepEqual(outcome, { stdout: "0 packaged\n", stderr: "", exit: 0 });
  });

  await test.step("heeds no deno.json or package.json of the folder", async () => {
    const { imports } = JSON.parse(await Deno.readTextFile(`${PROJECT}deno.json`));
    const files = {
      "deno.json": JSON.stringify({ imports: { [imports.bson]: "./broken.js" } }),
      "package.json": JSON.stringify({ dependencies: {} }),
      "broken.js": "throw new Error('the folder was heeded')",
    };
    const outcome = await runCommand([...AS_DOCUMENTED, ...SANDBOX_PROBE], { env, files });
    assert.deepEqual(outcome, { stdout: "42\n", stderr: "", exit: 0 });
  });

  await test.step("hides a password, and ends with a signal's code", async () => {
    const args = ["--nodb", "-u", "ann", "-p", "hunter2", "--eval", "print('ready'); while (true);"];
    for (const [signal, exit] of [["SIGTERM", 143], ["SIGINT", 130]]) {
      await using shell = await spawnCommand([...BY_EXPORT, ...args], { env });
      await shell.prints("ready");
      assert.doesNotMatch(await commandLineOf(shell.pid), /hunter2/);
      shell.kill(signal);
      assert.equal((await shell.outcome()).exit, exit);
    }
  });

  await test.step("gives a prompt at which Ctrl+C stops a loop", async () => {
    await using terminal = await startTerminal([server.uri()], { command: AS_DOCUMENTED, env });
    await terminal.sees("test> ");
    await terminal.enter("kept = 6; print('loop' + 'ing'); while (true);");
    await terminal.sees("looping");
    await terminal.press("ctrl-c");
    await terminal.sees("Stopping execution");
    await terminal.sees("test> ");
    await terminal.enter("kept * 700 + db.runCommand({ ping: 1 }).ok");
    await terminal.sees("4201");
    await terminal.enter("quit(3)");
    assert.equal(await terminal.exited, 3);
  });

  await test.step("sandboxes for a program that imports it", async () => {
    const code = `import { createShell } from "jsr:@x/shell";
      await using shell = await createShell({ uri: "${server.uri()}" });
      console.log((await shell.evaluate(${JSON.stringify(SANDBOX_PROBE.at(-1))})).text);`;
    const command = [DENO, "run", `--allow-run=${DENO}`, "--allow-env", "--allow-import=127.0.0.1", "main.ts"];
    const outcome = await runCommand(command, { env, files: { "main.ts": code } });
    assert.deepEqual(outcome, { stdout: "42\n", stderr: "", exit: 0 });
  });

  await test.step("has needed no network since it was fetched", () => assert.deepEqual(jsr.requests, []));

  await test.step("installs as a command that needs no restart", async () => {
    await using root = await scratchFolder();
    const install = [DENO, "install", "-g", "-A", "--unstable-worker-options", "--name", "dmsh", "jsr:@x/shell/main"];
    await succeed(install, { env: { ...DEVELOPER, ...jsr.env, DENO_DIR: cache.path, DENO_INSTALL_ROOT: root.path } });
    await assertSmokeTestPasses([root.join("bin", "dmsh")], server.uri(), { ...env, PATH: DEVELOPER.PATH });
  });

  await test.step("runs no code by that export without the flag, and names it", async () => {
    const { stdout, stderr, exit } = await runCommand([DENO, "run", "-A", "jsr:@x/shell/main", ...SANDBOX_PROBE], {
      env,
    });
    assert.deepEqual({ stdout, exit }, { stdout: "", exit: 70 });
    assert.match(stderr, /--unstable-worker-options/);
  });
});
