// What the rewriter's choices mean in the real shell.
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { runShell } from "../support/run.ts";

Deno.test("scripts in the shell", async (t) => {
  await using server = await startMongod();
  const printed = async (name: string, source: string) => {
    const { stdout, stderr, exit } = await runShell([server.uri(), name], { files: { [name]: source } });
    assert.deepEqual([stderr, exit], ["", 0]);
    return stdout.trimEnd().split("\n");
  };

  await t.step("forEach and print wait for ordinary promises", async () => {
    const source = `db.a.insertMany([{ _id: 1 }, { _id: 2 }])
      async function work({ _id }) { await null; print(_id) }
      function walk() { db.a.find().forEach((each) => work(each)) }
      db.a.find().forEach(async (each) => { await work(each) }); print("inline")
      walk(); print("returned")
      await Promise.resolve().then(() => { db.a.find().forEach(work); print("then") })
      print(Promise.resolve("value"))`;
    assert.equal((await printed("job.js", source)).join(), "1,2,inline,1,2,returned,1,2,then,value");
  });
  await t.step("where forEach cannot wait, it says so once", async () => {
    const files = { "job.js": "new class { constructor() { db.a.find().forEach(async () => {}) } }" };
    const { stderr, exit } = await runShell([server.uri(), "job.js"], { files });
    assert.match(stderr, /^Warning: here forEach\(\) cannot wait[^\n]*\n$/);
    assert.equal(exit, 0);
  });
  await t.step("show prints on any line of a file, and db may be declared", async () => {
    const source = "let db\nshow collections\nprint('x')\nshow collections";
    assert.deepEqual(await printed("job.js", source), ["a", "x", "a"]);
  });
  await t.step("TypeScript that is also valid JavaScript is read as TypeScript", async () => {
    assert.deepEqual(await printed("job.ts", "print(Array<Number>(3).length)"), ["3"]);
  });
});
