// What Ctrl+C and a hang-up do to a write on the server, and whether what the shell says of it is true.
import { MongoClient } from "mongodb";
import { evaluate } from "../local/support.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { startProxy } from "../support/proxy.ts";
import { runShell, spawnShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";
import { numbered, startPrompt } from "./support.ts";

const ENDLESS = "{ $where: 'while (true) sleep(20)' }";
const WRITE = `db.a.updateMany(${ENDLESS}, { $set: { late: 1 } })`;
const UNACKNOWLEDGED = `db.a.updateMany(${ENDLESS}, { $set: { late: 1 } }, { writeConcern: { w: 0 } })`;
const DOUBT = /The update on test\.a may still be running.*db\.currentOp\(\)/;

async function startLab() {
  const stack = new AsyncDisposableStack();
  const server = stack.use(await startMongod({ replicaSet: true }));
  const client = stack.use(await MongoClient.connect(server.uri(), { appName: "tester" }));
  const admin = client.db("admin");
  await client.db().collection("a").insertMany(numbered(10));
  const operations = async (match = { op: "update" }) =>
    (await admin.command({ currentOp: 1, appName: "dmsh", ...match })).inprog;
  const failPoint = (configureFailPoint, mode, data = {}) => admin.command({ configureFailPoint, mode, data });
  return {
    server,
    client,
    operations,
    failPoint,
    started: (match?) => waitFor("the operation to start", async () => (await operations(match)).length > 0),
    ended: (match?) => waitFor("the operation to end", async () => (await operations(match)).length === 0),
    fail: (failCommands, data, mode = "alwaysOn") =>
      failPoint("failCommand", mode, { failCommands, appName: "dmsh", ...data }),
    async reset() {
      await failPoint("failCommand", "off");
      for (const { opid } of await operations()) await admin.command({ killOp: 1, op: opid });
      await this.ended();
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("Ctrl+C says only what is true", async (t) => {
  await using lab = await startLab();
  await using proxy = await startProxy(lab.server, { delayMs: 150 });

  await t.step("it waits for a distant server, and keeps the connection", async () => {
    await using prompt = await startPrompt([proxy.uri()]);
    await prompt.send(`open = db.a.find().batchSize(5); open.next(); ${WRITE}`);
    await lab.started();
    assert.doesNotMatch(await prompt.interrupt(), /Warning/);
    assert.deepEqual(await lab.operations(), []);
    assert.match(await prompt.run("open.itcount()"), /^9/);
  });

  for (const [signal, exit] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    await t.step(`so does ${signal} in a script`, async () => {
      await using shell = await spawnShell([proxy.uri(), "--eval", WRITE]);
      await lab.started();
      shell.kill(signal);
      const outcome = await shell.outcome();
      assert.deepEqual([outcome.exit, await lab.operations()], [exit, []]);
      assert.doesNotMatch(outcome.stderr, /Warning/);
    });
  }

  await using prompt = await startPrompt([lab.server.uri()]);
  async function step(name: string, code: string, arrange: () => unknown, check: () => Promise<void>) {
    await t.step(name, async () => {
      await prompt.send(code);
      await lab.started();
      await arrange();
      await check().finally(() => lab.reset());
    });
  }
  async function stopsInSilence() {
    assert.doesNotMatch(await prompt.interrupt(), /Warning/);
    assert.deepEqual(await lab.operations(), []);
  }
  const blocked = (blockTimeMS: number) => ({ blockConnection: true, blockTimeMS });
  const refuse = () => lab.fail(["killOp", "killSessions"], { errorCode: 13 });

  await step("a kill that is slow", WRITE, () => lab.fail(["killOp"], blocked(3500)), stopsInSilence);
  await step("a refused killOp", WRITE, () => lab.fail(["killOp"], { errorCode: 13 }), stopsInSilence);
  await step("a refused $currentOp", WRITE, () => lab.fail(["aggregate"], { errorCode: 13 }), stopsInSilence);

  await step("every kill refused", WRITE, refuse, async () => {
    const said = await prompt.interrupt();
    assert.match(said, /the kill failed \(.*failCommand/);
    assert.match(said, DOUBT);
    assert.equal((await lab.operations()).length, 1);
  });

  await step("a second Ctrl+C gives up", WRITE, () => lab.fail(["killOp", "killSessions"], blocked(5000)), async () => {
    await prompt.terminal.press("ctrl-c");
    await prompt.prints("Ctrl+C again");
    const said = await prompt.interrupt();
    assert.match(said, /Ctrl\+C was pressed again/);
    assert.match(said, DOUBT);
  });

  for (const after of ["sleep(1e7)", "db.a.findOne(); sleep(1e7)"]) {
    await step(`a write with w: 0, before ${after}`, `${UNACKNOWLEDGED}; ${after}`, () => {}, async () => {
      const said = await prompt.interrupt();
      assert.match(said, /w: 0 was still running, so it is stopped/);
      assert.doesNotMatch(said, /hung up|may still/);
      assert.deepEqual(await lab.operations(), []);
    });
  }

  await step("a write with w: 0 that cannot be killed", `${UNACKNOWLEDGED}; sleep(1e7)`, refuse, async () => {
    assert.match(await prompt.interrupt(), DOUBT);
  });

  await t.step("an ordinary end leaves a write with w: 0 alone", async () => {
    assert.equal((await runShell([lab.server.uri(), "--eval", UNACKNOWLEDGED])).stderr, "");
    await lab.started();
    await lab.reset();
  });
});

Deno.test("a hang-up leaves writes running, and ends reads and transactions", async (t) => {
  await using lab = await startLab();
  const a = lab.client.db().collection("a");
  const SLOW = "db.a.updateMany({ $where: 'sleep(150) || true' }, { $inc: { done: 1 } })";
  const BESIDE = `s = db.getMongo().startSession(); s.startTransaction(); s.getDatabase("test").b.insertOne({});
    open = db.a.find().batchSize(2); open.next(); (async () => db.a.findOne(${ENDLESS}))();`;
  async function assertOnlyTheWriteWentOn(done: number) {
    const left = [{ op: "query" }, { type: "idleCursor", ns: "test.a" }, {
      "transaction.parameters.autocommit": false,
    }];
    const pipeline = [{ $currentOp: { idleCursors: true, idleSessions: true } }, { $match: { $or: left } }];
    await waitFor("the rest to end", async () => !await lab.client.db("admin").aggregate(pipeline).next(), 10_000);
    await lab.ended();
    assert.equal(await a.countDocuments({ done }), 10);
  }

  await t.step("SIGHUP in a script", async () => {
    await using shell = await spawnShell([lab.server.uri(), "--eval", `${BESIDE} ${SLOW}`]);
    await lab.started();
    shell.kill("SIGHUP");
    const { exit, stderr } = await shell.outcome();
    assert.equal(exit, 129);
    assert.match(stderr, DOUBT);
    await assertOnlyTheWriteWentOn(1);
  });

  for (const [at, code] of [SLOW, `void (async () => ${SLOW})()`].entries()) {
    await t.step(`the terminal goes away ${at ? "at the prompt" : "during the write"}`, async () => {
      await using prompt = await startPrompt([lab.server.uri()]);
      await prompt.send(`${BESIDE} ${code}`);
      await lab.started();
      await prompt.terminal.hangUp();
      await prompt.terminal.exited;
      await assertOnlyTheWriteWentOn(2 + at);
    });
  }

  await t.step("an index build", async () => {
    await lab.failPoint("hangAfterStartingIndexBuild", "alwaysOn");
    await using shell = await spawnShell([lab.server.uri(), "--eval", "db.a.createIndex({ done: 1 })"]);
    await lab.started({ "command.createIndexes": "a" });
    shell.kill("SIGHUP");
    await shell.outcome();
    await lab.failPoint("hangAfterStartingIndexBuild", "off");
    await lab.ended({ "command.createIndexes": "a" });
    assert.equal(await a.indexExists("done_1"), true);
  });
});

Deno.test("at a hang-up, the server of --local is stopped only after the write", async () => {
  await using root = await scratchFolder();
  const folder = root.join("db");
  const code = `db.a.insertMany([{}, {}, {}, {}, {}]);
    (async () => db.a.updateMany({ $where: "sleep(200) || true" }, { $set: { done: 1 } }))();
    assert.soon(() => db.a.countDocuments({ done: 1 }), "", 60000, 10); print("writing"); sleep(1e7)`;
  await using shell = await spawnShell([`--local=${folder}`, "--eval", code]);
  await shell.prints("writing");
  shell.kill("SIGHUP");
  assert.equal((await shell.outcome()).exit, 129);
  assert.equal(await evaluate(folder, "db.a.countDocuments({ done: 1 })"), "5");
});
