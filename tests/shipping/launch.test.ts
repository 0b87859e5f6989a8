import { assert } from "../support/assert.ts";
import { PROJECT, runCommand, spawnCommand } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";
import { commandLineOf, copyOfProject, DENO, SANDBOX_PROBE, succeed } from "./support.ts";

const SANDBOXED = { stdout: "42\n", stderr: "", exit: 0 };

Deno.test("a checkout starts with no restart", async () => {
  const code = 'require("fs"); print(Deno.pid); sleep(60_000)';
  await using shell = await spawnCommand([DENO, "run", "-A", `${PROJECT}cli.ts`, "--nodb", "-A", "--eval", code]);
  await shell.prints(`${shell.pid}`);
  assert.doesNotMatch(await commandLineOf(shell.pid), /worker-options|--lock/);
});

Deno.test("the restart on a copy of the lock file keeps Deno's own flags", async () => {
  const deno = [DENO, "run", "-A", "--v8-flags=--expose-gc", `${PROJECT}cli.ts`];
  const code = 'await import("node:os"); typeof gc';
  assert.equal((await succeed([...deno, "--nodb", "--eval", code])).stdout, "function\n");
});

Deno.test("a copy is sandboxed under whatever configuration it is run", async (test) => {
  await using project = await copyOfProject("dmsh");
  const [cli, ownConfig] = [project.join("dmsh", "cli.ts"), project.join("dmsh", "deno.json")];
  const { imports } = JSON.parse(await Deno.readTextFile(ownConfig));
  const probe = async (...flags) =>
    await runCommand([DENO, "run", "-A", "--quiet", ...flags, cli, ...SANDBOX_PROBE], { cwd: project.path });
  const configure = (config) => writeFiles(project.path, { "deno.json": JSON.stringify(config) });

  await test.step("none", async () => assert.deepEqual(await probe("--no-config"), SANDBOXED));
  await test.step("ours, as a mere import map", async () => {
    assert.deepEqual(await probe("--no-config", "--import-map", ownConfig), SANDBOXED);
  });

  await test.step("a script's remote import leaves the lock file as it was", async () => {
    await using site = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
      return new Response("export default 42", { headers: { "content-type": "text/javascript" } });
    });
    const host = `127.0.0.1:${site.addr.port}`;
    const path = project.join("dmsh", "deno.lock");
    const lock = async () => `${(await Deno.stat(path)).mtime!.getTime()} ${await Deno.readTextFile(path)}`;
    const before = await lock();
    const code = `(await import("http://${host}/${crypto.randomUUID()}.js")).default`;
    const { stdout } = await succeed([DENO, "run", "-A", cli, "--nodb", `--allow-import=${host}`, "--eval", code]);
    assert.equal(stdout, "42\n");
    assert.equal(await lock(), before);

    // A second name for a package that the shell has, so that nothing needs fetching.
    const temporary = { TMPDIR: project.join("tmp"), DMSH_ALLOW: "--allow-net" };
    await Deno.mkdir(temporary.TMPDIR);
    for (const entry of [[cli], ["--unstable-worker-options", project.join("dmsh", "src", "cli", "main.ts")]]) {
      const args = ["--nodb", "--eval", 'typeof (await import("npm:bson@7")).ObjectId'];
      assert.equal((await succeed([DENO, "run", "-A", ...entry, ...args], { env: temporary })).stdout, "function\n");
    }
    assert.deepEqual([...Deno.readDirSync(temporary.TMPDIR)], []);
    const script = 'print((await import("./module.mjs")).default)';
    const files = { "module.mjs": 'import { Long } from "npm:bson@7"; export default typeof Long', "job.js": script };
    for (const args of [["--eval", script], ["job.js"], ["-"], []]) {
      const { stdout } = await succeed([DENO, "run", "-A", cli, "--nodb", ...args], { files, stdin: script });
      assert.equal(stdout, "function\n");
    }
    assert.equal(await lock(), before);

    const program = `import { createShell } from "./mod.ts";
      await using shell = await createShell({ permissions: { import: ["${host}"] } });
      console.log((await shell.evaluate(${JSON.stringify(code)})).text);`;
    await writeFiles(project.path, { "dmsh/program.ts": program });
    assert.equal((await succeed([DENO, "run", "-A", project.join("dmsh", "program.ts")])).stdout, "42\n");
    assert.equal(await lock(), before);
  });

  await Deno.copyFile(project.join("dmsh", "deno.lock"), project.join("deno.lock"));
  await test.step("a workspace of which it is a member", async () => {
    await configure({ workspace: ["./dmsh"] });
    const { stdout, exit } = await probe();
    assert.deepEqual({ stdout, exit }, { stdout: "42\n", exit: 0 });
  });
  await test.step("another project's, with ours gone", async () => {
    await configure({ imports });
    await Deno.remove(ownConfig);
    assert.deepEqual(await probe(), SANDBOXED);
  });
});

Deno.test("a restart gains no permission that Deno was refused", async () => {
  const { stdout, stderr, exit } = await runCommand(
    [DENO, "run", "-A", "--deny-write=out", "--no-config", `${PROJECT}cli.ts`, ...SANDBOX_PROBE],
  );
  assert.deepEqual({ stdout, exit }, { stdout: "", exit: 1 });
  assert.match(stderr, /deno run -A/);
});

Deno.test("where a process cannot be replaced, a parent passes signals and the exit code on", async () => {
  const files = {
    "parent.ts": `import { supervise } from ${JSON.stringify(import.meta.resolve("../../src/cli/start/restart.ts"))};
      Deno.exit(await supervise([Deno.execPath(), "run", "-A", ${JSON.stringify(`${PROJECT}cli.ts`)}], Deno.args));`,
  };
  const parent = [DENO, "run", "-A", "parent.ts", "--nodb"];
  assert.equal((await runCommand(parent, { files, stdin: "quit(7)\n" })).exit, 7);
  for (const [signal, exit] of [["SIGINT", 130], ["SIGHUP", 129]]) {
    const args = ["-u", "ann", "-p", "hunter2", "--eval", "print('ready'); while (true);"];
    await using shell = await spawnCommand([...parent, ...args], { files });
    await shell.prints("ready");
    await waitFor("the password to be hidden", async () => !(await commandLineOf(shell.pid)).includes("hunter2"));
    shell.kill(signal);
    assert.equal((await shell.outcome()).exit, exit);
  }
});
