import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/run.ts";

/** Each needs a shell of its own, since only the first use loads anything. */
const FIRST_USES: [code: string, printed: RegExp][] = [
  ["new class { constructor() { print(show('schema', 'a')) } }", /price/],
  ["[1, 2].sort(() => print(show('plan', db.a.find())))", /COLLSCAN/],
  ["({ get x() { try { every(0) } catch (error) { print(error.message) } } }).x", /number of seconds/],
  ["config.set('format', 'csv'); new class { constructor() { printjson([{ b: 2 }]) } }", /^b\r?\n2/],
];

Deno.test("code that is loaded late works where nothing can be awaited", async (test) => {
  await using server = await startMongod();
  for (const [code, printed] of FIRST_USES) {
    await test.step(code, async () => {
      const script = `db.a.insertOne({ price: 1 }); ${code}; undefined`;
      const { stdout, stderr } = await runShell([server.uri(), "--quiet", "--eval", script]);
      assert.equal(stderr, "");
      assert.match(stdout, printed);
    });
  }
});
