import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { startSession } from "./session.ts";

Deno.test("the prompt with a server", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = new MongoClient(server.uri(), { directConnection: true });
  const failPoint = (name, mode, data = {}) => client.db("admin").command({ configureFailPoint: name, mode, data });
  await client.db("shop").collection("items").insertMany(Array.from({ length: 200 }, (_, n) => ({ _id: n, n })));
  await using shell = await startSession([server.uri()], { columns: 120, rows: 40 });

  await t.step("the greeting names the server, and shows its warnings", () => {
    assert.match(shell.screen(), new RegExp(`^dmsh \\S+, connected to MongoDB \\d+\\.\\d+\\.\\d+ at ${server.host}\n`));
    assert.match(shell.screen(), /startup warnings.*:\n([- ] .*\n)*- Access control is not enabled/);
  });

  await t.step("it shows the replica set, the role and the database", async () => {
    assert.equal(shell.cursorRow(), "rs0 [direct: primary] test>");
    await shell.run("use shop");
    assert.equal(shell.cursorRow(), "rs0 [direct: primary] shop>");
  });

  await t.step("results come 20 at a time", async () => {
    await shell.reset();
    await shell.run("db.items.find()");
    await shell.shows(/_id: 19, n: 19 \}\n\]\nType "it" for more\n/);
    await shell.run("it");
    await shell.shows(/_id: 39, n: 39 \}\n\]\nType "it" for more\n/);
    await shell.run("var pasted = 1\nit");
    await shell.shows(/_id: 59, n: 59 \}\n\]\nType "it" for more\n/);
  });

  await t.step("an index build has a progress bar", async () => {
    await shell.reset();
    const name = "hangIndexBuildDuringCollectionScanPhaseBeforeInsertion";
    await failPoint(name, "alwaysOn", { fieldsToMatch: { n: 100 } });
    await shell.enter("db.items.createIndex({ n: 1 })");
    await shell.shows(/ s {2}█{10}░{10} 50% {2}Index Build: scanning collection$/);
    await shell.untilPrompt(() => failPoint(name, "off"));
    assert.match(shell.screen(), /\)\nn_1\nTook .* s\nrs0/);
  });

  await t.step("validate has a progress bar", async () => {
    await shell.reset();
    await client.db("shop").collection("large").insertMany(Array.from({ length: 50_000 }, (_, n) => ({ n })));
    await shell.enter("while (true) db.large.validate()");
    await shell.shows(/ s {2}[█░]{20} \d+% {2}Validate: /);
    await shell.untilPrompt(() => shell.press("ctrl-c"));
  });

  await t.step("undefined in a write's filter is asked about, once for each input", async () => {
    const slip = "for (const n of [1, 2]) db.items.updateMany({ owner: {}.ownr }, { $set: { lost: n } })";
    for (const [answer, changed] of [["n", 0], ["y", 200]]) {
      await shell.reset();
      await shell.enter(slip);
      await shell.shows(/Really write to shop.items with a filter in which "owner" is undefined\? \[y\/N\]$/);
      await shell.untilPrompt(() => shell.enter(answer));
      assert.equal(await client.db("shop").collection("items").countDocuments({ lost: 2 }), changed);
    }
  });

  await t.step("[transaction] outlasts show and a prompt of the user's, but not the transaction", async () => {
    await shell.reset();
    await shell.run("var own = db.getMongo().startSession(), outside = db; db = own.getDatabase('shop')");
    await shell.run("prompt = 'mine> '");
    for (const end of ["db.items.insertOne({ _id: 1 })", "outside.adminCommand({ killSessions: [own.id] }).ok"]) {
      await shell.run("own.startTransaction(); db.items.insertOne({ _id: 'new' }).acknowledged");
      assert.match(await shell.run("show collections"), /^items$/m);
      assert.doesNotMatch(await shell.run("show plan db.items.find({ _id: 1 })"), /Error/);
      assert.equal(shell.cursorRow(), "[transaction] mine>");
      await shell.run(end);
      assert.equal(shell.cursorRow(), "mine>");
      await shell.run("own.abortTransaction()");
      await shell.reset();
    }
    await shell.run("db = outside; prompt = undefined");
  });

  await t.step("an open transaction is shown, and leaving with it warns first", async () => {
    await shell.reset();
    await shell.run("var session = db.getMongo().startSession(); session.startTransaction()");
    await shell.run("session.getDatabase('shop').items.deleteMany({ n: 1 })");
    assert.equal(shell.cursorRow(), "rs0 [direct: primary] shop>");
    await shell.run("db = session.getDatabase('shop')");
    assert.equal(shell.cursorRow(), "rs0 [direct: primary] [transaction] shop>");
    assert.match(await shell.run("exit"), /^Warning: a transaction is open/);
    await shell.run("1");
    await shell.untilPrompt(() => shell.press("ctrl-d"));
    assert.equal(shell.screen().match(/a transaction is open/g).length, 2);
    await shell.press("ctrl-d");
    assert.equal(await shell.exited, 0);
    assert.equal(await client.db("shop").collection("items").countDocuments(), 200);
  });

  await t.step("--quiet leaves out the greeting, and a read-only shell says so", async () => {
    await using reader = await startSession([`${server.uri()}?replicaSet=rs0`, "--quiet", "--readOnly"]);
    assert.equal(reader.screen(), "rs0 [primary] [read-only] test>");
  });

  await t.step("the role follows a step-down at once", async () => {
    await using watcher = await startSession([server.uri(), "--quiet"]);
    await client.db("admin").command({ replSetStepDown: 60, force: true });
    await watcher.run("1");
    assert.equal(watcher.cursorRow(), "rs0 [direct: secondary] test>");
  });
});
