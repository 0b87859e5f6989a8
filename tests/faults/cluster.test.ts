// Ctrl+C, and the death of a server, through a real mongos that asks for logins.
import { killOperations } from "../../src/api/connection/kill-operations.ts";
import { openApi } from "../api/mongo-support.ts";
import { assert } from "../support/assert.ts";
import { NO_MONGOS } from "../support/cluster.ts";
import { adminCommand } from "../support/mongod.ts";
import { assertChecks, runShell, spawnShell } from "../support/run.ts";
import { loginUri, startShop } from "../support/shop-cluster.ts";
import { waitFor } from "../support/wait.ts";
import { numbered, startPrompt } from "./support.ts";

const ENDLESS = '{ $where: "while (true) {}" }';
const SPIN = '{ $function: { body: "function () { while (true) {} }", args: [], lang: "js" } }';

/** Work without an end, and the shards' operation in which it gets stuck, if that is not the first. */
const WORK = {
  "a find": [`db.a.find(${ENDLESS}).toArray()`],
  "a getMore": [
    "db.a.find({ $where: 'while (this._id % 500 > 8) {} return true' }).batchSize(4).toArray()",
    { op: "getmore", "cursor.nDocsReturned": 8 },
  ],
  "a change stream": ["stream = db.a.watch([], { maxAwaitTimeMS: 100 }); stream.next()", { op: "getmore" }],
  "a write": [`db.a.updateMany(${ENDLESS}, { $set: { late: 1 } })`],
  "a pipeline that writes": [`db.a.aggregate([{ $set: { late: ${SPIN} } }, { $merge: "a" }])`, { op: "getmore" }],
  "a transaction that writes": [
    `s = db.getMongo().startSession(); s.withTransaction(() => {
      const { a } = s.getDatabase("shop"); a.updateMany(${ENDLESS}, { $set: { late: 1 } }) })`,
  ],
};

Deno.test("a sharded cluster", { ignore: NO_MONGOS }, async (t) => {
  await using started = new AsyncDisposableStack();
  const { mongos, shards, client } = await startShop(started, numbered(1000));
  const uri = (user) => loginUri(user, mongos);
  const a = client.db().collection("a");
  const onShards = ($match) =>
    client.db("admin").aggregate([{ $currentOp: { allUsers: true, idleCursors: true } }, { $match }]).toArray();
  const ofShell = { type: "op", ns: /^shop\./, "clientMetadata.platform": /dmsh-/ };
  const onBoth = (match) =>
    waitFor("work on both shards", async () => new Set((await onShards(match)).map(({ shard }) => shard)).size === 2);
  async function assertEnds(match) {
    let left;
    await waitFor(() => `the end of ${Deno.inspect(left)}`, async () => (left = await onShards(match)).length === 0);
  }

  await assertChecks(t, [uri("ann")], {
    "a transaction commits on both shards": [
      `s = db.getMongo().startSession(); inside = s.getDatabase("shop").a;
       s.withTransaction(() => [1, 900].forEach((_id) => inside.updateOne({ _id }, { $set: { paid: 1 } })));
       db.a.distinct("_id", { paid: 1 }).sort()`,
      "[ 1, 900 ]",
    ],
    "an error on one shard undoes the write on the other": [
      `try { s.withTransaction(() => { inside.insertOne({ _id: -1 }); inside.insertOne({ _id: 900 }) }) }
       catch ({ code }) { print(code, db.a.countDocuments({ _id: -1 })) }`,
      "11000 0",
    ],
    "a sorted cursor is whole over many batches": [
      `const ids = db.a.find().readPref("nearest").sort({ _id: -1 }).batchSize(37).map(({ _id }) => _id).toArray();
       [ids.length, ids.every((id, at) => id === 999 - at)]`,
      "[ 1000, true ]",
    ],
    "a change stream resumes with the other shard's event": [
      `const options = { maxAwaitTimeMS: 10 }, stream = db.a.watch([], options);
       // An event is given once every shard has written something later.
       for (const _id of [2, 902, 3, 903, 4, 904]) db.a.updateOne({ _id }, { $inc: { seen: 1 } });
       const next = (stream, _id) => { for (let event; (event = stream.next()); ) if (event.documentKey._id === _id) return event };
       const resumed = db.a.watch([], { ...options, resumeAfter: next(stream, 2)._id });
       resumed.next().documentKey`,
      "{ _id: 902 }",
    ],
  });

  // Another client's write, which must outlast every Ctrl+C.
  await client.db().collection("b").insertOne({});
  const bystander = client.db().collection("b").updateMany({ $where: "while (true) sleep(50)" }, { $set: { a: 1 } })
    .catch((error) => error);
  const ofBystander = { appName: "other", ns: "shop.b", op: "update" };
  const [{ opid }] = await waitFor("the other write", async () => {
    const found = await onShards(ofBystander);
    return found.length > 0 && found;
  });
  // A change stream's idle cursor may stay on the shards: a known limit, in docs/internals/interrupts.md.
  const idleCursor = { type: "idleCursor", ns: "shop.a", "cursor.tailable": { $ne: true } };
  const leftovers = { $or: [ofShell, idleCursor, { type: "idleSession", appName: "dmsh" }] };

  for (const user of ["root", "ann"]) {
    await using prompt = await startPrompt([uri(user)]);
    await prompt.run("var kept = 42");
    for (const [name, [code, stuck]] of Object.entries(WORK)) {
      await t.step(`Ctrl+C ends ${name} on the shards, as ${user}`, async () => {
        await prompt.send(code);
        await onBoth({ ...ofShell, ...stuck });
        const stopped = await prompt.interrupt();
        assert.match(stopped, /MongoshInterruptedError/);
        // On a machine too slow for that, the shell says so.
        if (user === "root" && /write/.test(name) && !/Warning/.test(stopped)) {
          assert.deepEqual(await onShards(ofShell), []);
        }
        await assertEnds(leftovers);
        assert.equal(await prompt.run("[kept, db.a.countDocuments({ late: 1 })]"), "[ 42, 0 ]");
      });
    }

    if (user === "root") {
      await t.step("an index build shows the slowest shard, and Ctrl+C ends it on both", async () => {
        const configureFailPoint = "hangIndexBuildDuringCollectionScanPhaseBeforeInsertion";
        const hold = (mode) =>
          Promise.all(
            [400, 600].map((_id, at) =>
              adminCommand(shards[at], { configureFailPoint, mode, data: { fieldsToMatch: { _id } } })
            ),
          );
        await hold("alwaysOn");
        await prompt.send("db.a.createIndex({ padding: 1 })");
        await prompt.terminal.shows("20%  Index Build: scanning collection on shardB");
        await onBoth(ofShell);
        await prompt.interrupt();
        await assertEnds({ ...ofShell, killPending: { $ne: true } });
        await hold("off");
        await assertEnds({ "command.createIndexes": "a" });
        assert.deepEqual((await a.indexes()).map(({ name }) => name), ["_id_"]);
      });
    }
  }

  await t.step("a write ends on the shards even if Ctrl+C has time for one kill only", async () => {
    await using api = await openApi(uri("ann"), { monitorCommands: true });
    const { connection } = api;
    const write = api.mongo.getCollection("shop.a").updateMany({ $where: "while (true) {}" }, { $set: { late: 1 } });
    const failed = assert.rejects(write);
    await onBoth(ofShell);
    const limit = new AbortController();
    connection.client.on("commandSucceeded", ({ commandName }) => commandName.startsWith("kill") && limit.abort());
    await assert.rejects(killOperations(connection, () => false, limit.signal), { name: "AbortError" });
    await failed;
    await assertEnds(ofShell);
  });

  await t.step("show ops lists the shards' work, and killOp takes its opid", async () => {
    const code = `s = db.getMongo().startSession(); s.startTransaction(); s.getDatabase("shop").a.deleteOne({ _id: 7 });
      show ops; db.killOp(db.currentOp({ ns: "shop.b" }).inprog[0].opid).ok`;
    const { stdout } = await runShell([uri("root"), "--eval", code]);
    assert.match(
      stdout,
      new RegExp(`^ *${opid} .* update +shop\\.b .* other +\\{ \\$where: \\? \\}$`, "m"),
    );
    assert.match(stdout, / transaction +idle /);
    // The servers' own work, which comes and goes, is rightly that of __system.
    assert.doesNotMatch(stdout, /undefined|( shop\.| transaction ).*__system/);
    assert.match((await bystander).message, /interrupted/i);
  });

  await t.step("a user without rights sees their own work on the mongos", async () => {
    const code = "db.a.find({ $where: 'while (true) sleep(50)' }).toArray()";
    await using working = await spawnShell([uri("ann"), "--readOnly", "--eval", code]);
    await onBoth(ofShell);
    const { stdout, stderr } = await runShell([uri("ann"), "--eval", "show ops"]);
    assert.match(
      stdout,
      /^ *\d+ .* find +shop\.a .*ann@admin .*\{ \$where: \? \}\nOnly your own are listed/m,
      stderr + stdout,
    );
    working.kill("SIGINT");
    assert.equal((await working.outcome()).exit, 130);
    await assertEnds(ofShell);
  });

  /** Reads a first batch from both shards, and the rest once it gets a line. */
  async function startReader(query, ending) {
    const code = `cursor = ${query}.sort({ _id: 1 }).batchSize(10); cursor.hasNext(); console.error("open");
      fs.readFileSync(0); ${ending}`;
    const reader = started.use(await spawnShell([uri("ann"), "--format", "csv", "--eval", code]));
    await reader.prints("open", "stderr");
    return () => reader.closeInput().then(() => reader.outcome());
  }
  const [exportAll, exportPart, exportLater] = await Promise.all([
    startReader("db.a.find()", "cursor"),
    startReader("db.a.find().allowPartialResults()", "print(cursor.itcount() < 1000)"),
    startReader("db.a.find({ _id: { $lt: 500 } })", "cursor"),
  ]);

  await t.step("the death of a shard fails an export, unless a part was allowed", async () => {
    await shards[1].kill();
    const [all, part] = await Promise.all([exportAll(), exportPart()]);
    assert.deepEqual([all.exit, all.stdout], [1, ""]);
    assert.match(all.stderr, /MongoServerError: /);
    assert.deepEqual([part.exit, part.stdout], [0, "true\n"]);
    assert.match(part.stderr, /Warning: the result is partial/);
  });

  await t.step("the death of the mongos fails an export", async () => {
    await client.close();
    await mongos.kill();
    const { exit, stdout, stderr } = await exportLater();
    assert.deepEqual([exit, stdout], [1, ""]);
    assert.match(stderr, /Mongo\w+Error: /);
  });
});
