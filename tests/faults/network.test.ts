// The network stalls or drops, between the shell and a real server.
import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { startProxy } from "../support/proxy.ts";
import { runShell, spawnShell } from "../support/run.ts";
import { waitFor } from "../support/wait.ts";
import { assertNothingLeft, numbered, startPrompt } from "./support.ts";

Deno.test("a faulty network", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = await MongoClient.connect(server.uri());
  await using proxy = await startProxy(server);
  const db = client.db();
  await db.collection("source").insertMany(numbered(3000, 1000));
  await db.createCollection("written");
  const written = async () => (await db.collection("written").find().toArray()).map(({ _id }) => _id);

  await t.step("a drop in mid-export is an error, and leaves no JSON that parses", async () => {
    proxy.dropAfter(500_000);
    const { stdout, exit } = await runShell([proxy.uri(), "--json", "--eval", "db.source.find()"]);
    assert.equal(exit, 1);
    assert.match(stdout, /"name": "MongoNetworkError"/);
    assert.throws(() => JSON.parse(stdout));
  });

  await t.step("SIGINT ends a script in a stall, and its write never lands", async () => {
    await using shell = await spawnShell([proxy.uri()]);
    await shell.write("db.source.findOne()._id + 42\n");
    await shell.prints("42");
    proxy.stall();
    await shell.write("db.written.insertOne({ _id: 'from a pipe' })\n");
    await waitFor("the write", () => proxy.holds("from a pipe"));
    shell.kill("SIGINT");
    assert.equal((await shell.outcome()).exit, 130);
    proxy.resume();
    await waitFor("its sockets to close", () => proxy.openSockets() === 0);
    assert.deepEqual(await written(), []);
  });

  await using prompt = await startPrompt([proxy.uri(), `--allow-net=${server.host}`]);
  await prompt.run(`kept = 42; direct = connect('${server.uri()}').source.find().batchSize(2); direct.next()._id`);

  await t.step("Ctrl+C returns the prompt during a stall, and no waiting write lands after it", async () => {
    await prompt.run(`open = db.source.find().batchSize(2); open.next(); session = db.getMongo().startSession();
      session.startTransaction(); session.getDatabase('test').written.insertOne({ _id: 'uncommitted' })`);
    proxy.stall();
    await prompt.send("await Promise.all([1, 2, 3, 4].map(async (n) => db.written.insertOne({ _id: 'stalled' + n })))");
    await waitFor("the write", () => proxy.holds("stalled"));
    assert.match(await prompt.interrupt(), /hung up[^]*MongoshInterruptedError/);
    // This one waits for the new connection.
    await prompt.send("setTimeout(print, 50, 'going'); db.written.insertOne({ _id: 'while away' })");
    await prompt.prints("going");
    assert.match(await prompt.interrupt(), /MongoshInterruptedError/);
    assert.match(await prompt.run("[kept, direct.itcount()]"), /\[ 42, 2999 \]/);
    proxy.resume();
    assert.match(await prompt.run("db.written.insertOne({ _id: 'uncommitted' }).acknowledged"), /true/);
    assert.deepEqual(await written(), ["uncommitted"]);
  });

  await t.step("a cursor and a transaction from before the stall fail, and do not end short", async () => {
    assert.match(await prompt.run("open.toArray().length"), /MongoCursorExhaustedError.*run the query again/);
    assert.match(await prompt.run("session.commitTransaction()"), /Error/);
  });

  await t.step("writes that fill the pool are ended on the server too", async () => {
    await prompt.run(`narrow = connect('${server.uri()}?maxPoolSize=1')`);
    const endless = { ns: "test.source", "command.q.$where": { $exists: true } };
    const running = async () => (await client.db("admin").command({ currentOp: 1, ...endless })).inprog.length;
    await prompt.send("narrow.source.deleteMany({ $where: 'while (true) {}' })");
    await waitFor("the write to start", running);
    assert.match(await prompt.interrupt(), /hung up.*That makes \d+ times/);
    await waitFor("the write to end", async () => await running() === 0, 20_000);
  });

  await t.step("Ctrl+C on a write that waits for the user's own transaction leaves that open", async () => {
    const waiting = async () => (await client.db("admin").command({ currentOp: 1, op: "update" })).inprog.length;
    // On a busy machine a try may run out of time, and hang up.
    await waitFor("a Ctrl+C that does not hang up", async () => {
      await prompt.run(`session = db.getMongo().startSession(); session.startTransaction();
        session.getDatabase('test').source.updateOne({ _id: 0 }, { $set: { by: 'transaction' } })`);
      await prompt.send("db.source.updateOne({ _id: 0 }, { $set: { by: 'stopped' } })");
      await waitFor("the write to start", waiting);
      return !(await prompt.interrupt()).includes("hung up");
    });
    assert.match(await prompt.run("session.commitTransaction(); db.source.findOne({ _id: 0 }).by"), /^transaction$/);
  });

  assert.equal(await prompt.leave(), 0);
  assert.deepEqual(await written(), ["uncommitted"]);
  await waitFor("its sockets to close", () => proxy.openSockets() === 0);
  await assertNothingLeft(client);
});
