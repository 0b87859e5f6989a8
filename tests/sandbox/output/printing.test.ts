import { setTimeout as delay } from "node:timers/promises";
import { assert } from "../../support/assert.ts";
import { runShell } from "../../support/run.ts";
import { startTerminal } from "../../support/terminal.ts";

Deno.test("the last --eval value prints whole, and a piped one is cut", async () => {
  const code = `({ list: Array(101).fill(0), text: "x".repeat(10001), set: new Set(Array(101).keys()),
    deep: [[[[[[[["end"]]]]]]]] })`;
  const cuts = (text: string): number => text.match(/more item|more character|\[Array\]/g)?.length ?? 0;
  const whole = await runShell(["--nodb", "--eval", code]);
  assert.match(whole.stdout, /'end'/);
  assert.equal(cuts(whole.stdout), 0);
  assert.equal(cuts((await runShell(["--nodb"], { stdin: code })).stdout), 4);
});

Deno.test("a long text is written in pieces, with every character whole", async () => {
  const { stdout } = await runShell(["--nodb", "--eval", "'a' + '😀'.repeat(1e5)"]);
  assert.ok(stdout === `a${"😀".repeat(1e5)}\n`);
});

Deno.test("Ctrl+C while the shell prints a large value keeps the variables", async (test) => {
  await using shell = await startTerminal(["--nodb", "--quiet"]);
  await shell.sees("> ");
  // Without a stop, each of these would take many seconds.
  await shell.enter(
    `const row = { _id: ObjectId(), tags: Array(200).fill(1.5), at: new Date() }, rows = Array(2e5).fill(row),
       odd = [new Uint8Array(1), ...rows], words = Array(1e6).fill("é"), text = "line\\n".repeat(2e7); 6 * 7`
      .replace(/\n\s*/g, " "),
  );
  await shell.sees("42");
  const printings = [
    "print(...rows.slice(0, 5e4))",
    "printjson(rows)",
    "printjson(odd)",
    "printjson(words)",
    "console.dir(rows, { maxArrayLength: null })",
    "console.table(rows)",
    "tojson(rows)",
    "EJSON.stringify(rows)",
    "print(text)",
    ...["json", "jsonl", "csv", "table"].map((format) => `config.set("format", "${format}"); rows`),
  ];
  for (const [index, code] of printings.entries()) {
    const hasPassed = await test.step(code, async () => {
      await shell.enter(`print("go" + "ing"); ${code}`);
      await shell.sees("going");
      // Sooner, the code would stop before it had begun to print.
      await delay(200);
      await shell.press("ctrl-c");
      await shell.sees("MongoshInterruptedError");
      await shell.sees("> ");
      await shell.enter(`print(typeof rows + ${index})`);
      await shell.sees(new RegExp(`(object|undefined)${index}`));
      assert.match(shell.screen(), new RegExp(`object${index}`));
    });
    if (!hasPassed) break;
  }
});
