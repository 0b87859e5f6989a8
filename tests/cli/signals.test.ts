// A script's own handler for a signal runs, so that it can save its place.
import { setTimeout as delay } from "node:timers/promises";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { spawnShell } from "../support/run.ts";
import { startSession } from "../repl/session.ts";

Deno.test("a handler runs wherever the script waits", async (t) => {
  await using server = await startMongod();
  const waits = {
    "in sleep": "while (!stop) sleep(20)",
    "in a loop of shell calls": "while (!stop) db.a.findOne()",
    "in a sleep that cannot await": "new class { constructor() { while (!stop) sleep(20) } }",
    "in shell calls that cannot await": "[1, 2].sort(() => { while (!stop) db.a.findOne() })",
    "after the last statement": "(async () => { while (!stop) await new Promise((go) => setTimeout(go, 20)) })()",
  };
  for (const [index, [label, wait]] of Object.entries(waits).entries()) {
    await t.step(label, async () => {
      const [signal, listen] = index % 2 ? ["SIGINT", "Deno.addSignalListener"] : ["SIGTERM", "process.on"];
      const code = `let stop = false;
        ${listen}("${signal}", () => { stop = db.saved.insertOne({}).acknowledged; print("saved") });
        print("go"); ${wait}; void 0`;
      await using shell = await spawnShell([server.uri(), "--eval", code]);
      await shell.prints("go");
      shell.kill(signal);
      const { stdout, exit } = await shell.outcome();
      assert.deepEqual([stdout, exit], ["go\nsaved\n", 0]);
    });
  }
});

Deno.test("a second signal ends the run, as does the first once its handler is removed", async () => {
  for (const [signal, code] of [["SIGTERM", 143], ["SIGINT", 130]]) {
    const script = `process.on("${signal}", (name) => print(name)); print("go"); sleep(6e5)`;
    await using shell = await spawnShell(["--nodb", "--eval", script]);
    await shell.prints("go");
    shell.kill(signal);
    await shell.prints(signal);
    // Two that come together are taken for one.
    await delay(200);
    shell.kill(signal);
    assert.equal((await shell.outcome()).exit, code);
  }
  const removed = `process.on("SIGTERM", print); process.off("SIGTERM", print); print("go"); sleep(6e5)`;
  await using shell = await spawnShell(["--nodb", "--eval", removed]);
  await shell.prints("go");
  shell.kill("SIGTERM");
  assert.deepEqual(await shell.outcome(), { stdout: "go\n", stderr: "", exit: 143 });
});

Deno.test("a handler runs in a loop that only prints, and can raise its signal again", async () => {
  const code = `process.once("SIGTERM", () => (console.error("saved"), process.kill(process.pid, "SIGTERM")));
    print("go"); for (let i = 0; ; i++) if (i % 1e7 === 0) print(i)`;
  await using shell = await spawnShell(["--nodb", "-A", "--eval", code]);
  await shell.prints("go");
  shell.kill("SIGTERM");
  const { stderr, exit } = await shell.outcome();
  assert.deepEqual([stderr, exit], ["saved\n", 143]);
});

Deno.test("at the prompt, Ctrl+C keeps its meaning, and leaving names what is dropped", async () => {
  await using shell = await startSession(["--nodb", "--quiet"]);
  await shell.run("process.on('SIGINT', () => print('han' + 'dled')); 1");
  await shell.enter("print(6 * 7); sleep(6e5)");
  await shell.sees("42");
  await shell.untilPrompt(() => shell.press("ctrl-c"));
  await shell.shows((screen) => screen.includes("interrupted") && !screen.includes("handled"));
  await shell.run("setTimeout(print, 6e5); 1");
  await shell.press("ctrl-d");
  await shell.sees("did not fire");
});
