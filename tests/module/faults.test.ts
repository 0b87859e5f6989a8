// A program's connection, when reads are cut off, the network stalls, or it is disposed of in mid-work.
import { MongoClient } from "mongodb";
import * as dmsh from "../../mod.ts";
import { assertNothingLeft, numbered } from "../faults/support.ts";
import { assert } from "../support/assert.ts";
import { REPLICA_SET, startMongod } from "../support/mongod.ts";
import { startProxy } from "../support/proxy.ts";
import { waitFor } from "../support/wait.ts";

const { connect } = dmsh;
const CUT_OFF = { name: "MongoCursorExhaustedError", message: /run the query again/ };
const outcomeOf = (work) => work.then(() => "finished", (error) => error.name);

Deno.test("connect under faults", async ({ step }) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = await MongoClient.connect(server.uri());
  await client.db().collection("source").insertMany(numbered(1000, 1000));
  const isRunning = async (filter) => (await client.db("admin").command({ currentOp: 1, ...filter })).inprog.length > 0;

  await step("a cursor that has failed never passes for an empty one", async () => {
    await using proxy = await startProxy(server);
    await using db = await connect(proxy.uri());
    const source = db.getCollection("source");
    const [dropped, refused] = [source.find().batchSize(50), source.find({ $nope: 1 })];
    proxy.dropAfter(200_000);
    await assert.rejects(dropped.toArray(), dmsh.MongoNetworkError);
    await assert.rejects(refused.toArray(), dmsh.MongoServerError);
    for (const cursor of [dropped, refused]) {
      for (const read of ["toArray", "hasNext", "next", "itcount"]) await assert.rejects(cursor[read](), CUT_OFF);
      assert.ok(cursor.isExhausted());
    }
  });

  await step("nor does one whose connection was closed", async () => {
    const db = await connect(server.uri());
    const cursor = db.getCollection("source").find().batchSize(2);
    const readAll = async () => {
      while (!cursor.isExhausted()) if ((await cursor.next())._id === 1) await db[Symbol.asyncDispose]();
    };
    const unread = db.getCollection("source").find();
    await unread.hasNext();
    await assert.rejects(readAll(), CUT_OFF);
    await assert.rejects(unread.hasNext(), CUT_OFF);
  });

  await step("an aborted read rejects with the signal's reason", async () => {
    await using db = await connect(server.uri());
    const source = db.getCollection("source");
    const slow = { $where: "sleep(1000)" };
    await assert.rejects(source.findOne(slow, null, { signal: AbortSignal.timeout(50) }), { name: "TimeoutError" });
    const limited = source.find(slow, null, { signal: AbortSignal.timeout(50) });
    await assert.rejects(limited.limit(5).toArray(), { name: "TimeoutError" });
    const controller = new AbortController();
    const cursor = await source.aggregate([], { signal: controller.signal });
    await assert.rejects(cursor.forEach(() => controller.abort(new RangeError("mine"))), RangeError);
  });

  await step("so does a bulk write", async () => {
    await using db = await connect(server.uri());
    const source = db.getCollection("source");
    const writes = [{ deleteOne: { filter: { $where: "while (true) sleep(20)" } } }];
    await assert.rejects(source.bulkWrite(writes, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError" });
    await assert.rejects(source.insertMany([{}], { signal: AbortSignal.abort() }), { name: "AbortError" });
  });

  await step("so does a change stream", async () => {
    await using db = await connect(server.uri());
    const controller = new AbortController();
    const [looping, waiting] = await Promise.all([1, 2].map(() => db.watch([], { signal: controller.signal })));
    const failures = [looping.forEach(() => {}), waiting.next()].map((read) => assert.rejects(read, RangeError));
    controller.abort(new RangeError("mine"));
    await Promise.all(failures);
    assert.ok(looping.isClosed());
  });

  await step("so does a read that times out while it waits for a server or a socket", async () => {
    await using proxy = await startProxy(server);
    await using db = await connect(proxy.uri(), { maxPoolSize: 1 });
    const readBriefly = (from) => from.getCollection("source").findOne({}, null, { signal: AbortSignal.timeout(20) });
    proxy.stall();
    const occupying = db.getCollection("source").findOne({ _id: "occupying" });
    await waitFor("the only socket to be in use", () => proxy.holds("occupying"));
    await assert.rejects(readBriefly(db), { name: "TimeoutError" });
    proxy.resume();
    await occupying;
    await using set = await connect(`${server.uri()}?replicaSet=${REPLICA_SET}`);
    set.getMongo().setReadPref("secondary");
    await assert.rejects(readBriefly(set), { name: "TimeoutError" });
  });

  await step("an aborted write ends on the server, and a write beside it goes on", async () => {
    await using db = await connect(server.uri());
    const source = db.getCollection("source");
    const [q, u] = [{ $where: "while (true) sleep(20)" }, { $set: { late: 1 } }];
    const late = { $function: { body: "function () { while (true) sleep(20) }", args: [], lang: "js" } };
    const writes = {
      bystander: (options) => source.updateMany(q, u, options),
      command: ({ signal, comment }) => db.runCommand({ update: "source", updates: [{ q, u }], comment }, { signal }),
      pipeline: (options) => source.aggregate([{ $set: { late } }, { $merge: "source" }], options),
    };
    const stops = {};
    for (const [comment, write] of Object.entries(writes)) {
      const controller = new AbortController();
      const outcome = outcomeOf(write({ signal: controller.signal, comment }));
      await waitFor(comment, () => isRunning({ "command.comment": comment }));
      stops[comment] = async () => {
        controller.abort(new RangeError("mine"));
        assert.equal(await outcome, "RangeError");
        await waitFor(`the end of ${comment}`, async () => !await isRunning({ "command.comment": comment }), 20_000);
      };
    }
    await stops.command();
    await stops.pipeline();
    assert.ok(await isRunning({ "command.comment": "bystander", killPending: { $ne: true } }));
    await stops.bystander();
    assert.equal(await source.countDocuments({ late: { $exists: true } }), 0);
  });

  await step("disposal in mid-work fails that work, and leaves nothing on the server", async () => {
    const [db, reader] = [await connect(server.uri()), await connect(server.uri(), { readOnly: true })];
    const stream = await reader.getCollection("source").watch([], { maxAwaitTimeMS: 60_000, comment: "stream" });
    const session = db.getMongo().startSession();
    session.startTransaction();
    const endless = { $where: "while (true) {}" };
    const works = [
      stream.next(),
      db.getCollection("source").find({ $where: "sleep(200) || true" }).batchSize(2).comment("find").toArray(),
      session.getDatabase("test").getCollection("source").deleteMany(endless, { comment: "write" }),
    ].map(outcomeOf);
    for (const comment of ["stream", "find"]) {
      await waitFor(comment, () => isRunning({ op: "getmore", "cursor.originatingCommand.comment": comment }));
    }
    await waitFor("the write", () => isRunning({ "command.comment": "write" }));
    await Promise.all([db, reader].map((each) => each[Symbol.asyncDispose]()));
    assert.deepEqual(await Promise.all(works), Array(3).fill("MongoClientClosedError"));
    await assertNothingLeft(client);
  });

  await step("a read that starts just around the disposal gives all or fails, and never hangs", async () => {
    for (let ticks = -20; ticks < 20; ticks++) {
      const db = await connect(server.uri());
      let outcome;
      const read = () => db.getCollection("source").find().itcount().then(String, () => "failed");
      const acts = [() => read().then((result) => outcome = result), () => db[Symbol.asyncDispose]()];
      const [first, second] = ticks < 0 ? acts.reverse() : acts;
      first();
      for (let tick = 0; tick < Math.abs(ticks); tick++) await null;
      second();
      await waitFor(`the read, ${ticks} ticks before`, () => outcome);
      assert.match(outcome, /^(failed|1000)$/);
      await db[Symbol.asyncDispose]();
    }
  });

  await step("disposal does not wait for a server that has stalled", async () => {
    await using proxy = await startProxy(server);
    // Without the monitor's timeout, the driver alone would wait for ever.
    const db = await connect(proxy.uri(), { connectTimeoutMS: 0 });
    await db.getCollection("source").find().next();
    proxy.stall();
    const write = outcomeOf(db.getCollection("source").insertOne({ _id: "stalled" }));
    await waitFor("the write", () => proxy.holds("stalled"));
    let isClosed = false;
    db[Symbol.asyncDispose]().then(() => isClosed = true);
    await waitFor("the disposal", () => isClosed);
    assert.equal(await write, "MongoClientClosedError");
    proxy.resume();
    await waitFor("its sockets to close", () => proxy.openSockets() === 0);
    assert.equal(await client.db().collection("source").findOne({ _id: "stalled" }), null);
  });
});
