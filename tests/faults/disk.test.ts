// There is no room for what the shell writes.
import { existsSync, readdirSync } from "node:fs";
import { assert } from "../support/assert.ts";
import { runCommand, SHELL } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";

const ROWS = "for (let _id = 0; _id < 2e4; _id++) printjson({ _id, text: 'x'.repeat(1000) })";

/** Runs the shell after a line of sh, which sets up the fault. */
function runAfter(setUp: string, args: string[], env = {}) {
  return runCommand(["sh", "-c", `${setUp}; exec "$@"`, "sh", ...SHELL, "--nodb", ...args], { env });
}

/** A limit on the size of files fails a write as a full disk does, and needs no privilege. */
const limitedTo = (blocks: number) => `trap '' XFSZ; ulimit -f ${blocks}`;

Deno.test("output to a full device is an error", { ignore: !existsSync("/dev/full") }, async (t) => {
  for (
    const args of [
      ["--eval", "1"],
      ["--format=csv", "--eval", "printjson({ a: 1 })"],
      ["--json", "--eval", "({ a: 1 })"],
      ["--eval", "try { print(1) } catch {}"],
      ["--eval", "process.stdout.write('text'); undefined"],
    ]
  ) {
    await t.step(args.join(" "), async () => {
      const { stderr, exit } = await runAfter("exec >/dev/full", args);
      assert.equal(exit, 1);
      assert.match(stderr, /no space left|ENOSPC/i);
      assert.doesNotMatch(stderr, /Uncaught|\/src\//);
    });
  }
});

Deno.test("an export whose rows find no room is an error, and leaves no file", async () => {
  await using folder = await scratchFolder();
  const { stdout, stderr, exit } = await runAfter(limitedTo(2000), ["--format=csv", "--eval", ROWS], {
    TMPDIR: folder.path,
  });
  assert.equal(exit, 1);
  assert.match(stderr, /Cannot keep the export's rows in .*Make room/);
  assert.deepEqual([stdout.includes("xxx"), readdirSync(folder.path)], [false, []]);
});

Deno.test("a config write that finds no room is an error, and leaves the file as it was", async () => {
  const before = JSON.stringify({ formatVersion: 1, settings: { inspectDepth: 3 }, notes: "x".repeat(3_000_000) });
  await using folder = await scratchFolder({ "dmsh/config.json": before });
  const { stderr, exit } = await runAfter(limitedTo(2000), ["--eval", "config.set('inspectDepth', 9)"], {
    XDG_CONFIG_HOME: folder.path,
  });
  assert.equal(exit, 1);
  assert.match(stderr, /"inspectDepth" was not saved.*Make room/);
  assert.ok(await Deno.readTextFile(folder.join("dmsh/config.json")) === before);
  assert.deepEqual(readdirSync(folder.join("dmsh")).sort(), ["config.json", "config.json.lock"]);
});
