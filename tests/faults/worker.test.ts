// The Worker ends by itself, or cannot start at all.
import { cpSync } from "node:fs";
import { assert } from "../support/assert.ts";
import { PROJECT, runCommand, runShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";

Deno.test("a Worker that cannot load is reported once, and ends the shell", async (t) => {
  await using copy = await scratchFolder();
  for (const name of ["src", "cli.ts", "deno.json", "deno.lock"]) {
    cpSync(PROJECT + name, copy.join(name), { recursive: true });
  }
  await Deno.writeTextFile(copy.join("src/sandbox/worker.ts"), "throw new Error('damaged');");
  for (const args of [[], ["--eval", "1"]]) {
    await t.step(args[0] ?? "a pipe", async () => {
      const command = [Deno.execPath(), "run", "-A", copy.join("cli.ts"), "--nodb", ...args];
      const { stdout, stderr, exit } = await runCommand(command, { stdin: "1\n2\n" });
      assert.deepEqual([stdout, exit], ["", 1]);
      assert.equal(stderr.match(/The sandbox cannot start: .*damaged/g)?.length, 1, stderr);
    });
  }
});

Deno.test("a Worker that ends during its first input is replaced", async () => {
  const crash = "process.on('uncaughtException', (e) => { throw e }), setTimeout(() => { throw 1 }), sleep(1e6)";
  const { stdout, stderr, exit } = await runShell(["--nodb"], { stdin: `${crash};\n6 * 7\n` });
  assert.deepEqual([stdout, exit], ["42\n", 1]);
  assert.match(stderr, /variables were lost[^]*The sandbox ended/);
});
