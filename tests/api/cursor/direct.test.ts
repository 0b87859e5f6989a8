// The API classes as a Deno script uses them, with no sandbox between.
import { INTERNAL, NEXT_BATCH, RELEASE, SCOPE } from "../../../src/api/api-object.ts";
import { RunCommandCursor } from "../../../src/api/cursor/run-command-cursor.ts";
import { MOST_ABANDONED } from "../../../src/api/cursor/server-cursor.ts";
import { openMongo } from "../../../src/api/mongo/open-mongo.ts";
import { DEFAULT_SETTINGS } from "../../../src/protocol/settings.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";

Deno.test("the API, called directly", async (t) => {
  await using mongod = await startMongod();
  const context = { settings: DEFAULT_SETTINGS, connections: new Set(), warn() {}, authorize() {} };
  const mongo = await openMongo(context as never, mongod.uri());
  await using _ = { [Symbol.asyncDispose]: () => mongo.close() };
  const db = mongo.getDB("test");
  const c = db.getCollection("c");
  await c.insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]);

  await t.step("a cursor is walked", async () => {
    const cursor = c.find().batchSize(2);
    assert.deepEqual([cursor.isClosed(), cursor.objsLeftInBatch()], [false, 0]);
    assert.deepEqual([await cursor.hasNext(), await cursor.next(), cursor.objsLeftInBatch()], [true, { _id: 1 }, 1]);
    assert.throws(() => cursor.limit(1), { name: "MongoCursorInUseError" });
    assert.deepEqual(await cursor.map(({ _id }) => _id * 2).toArray(), [4, 6]);
    assert.deepEqual([cursor.isExhausted(), await cursor.tryNext()], [true, null]);
    assert.equal(await (await c.aggregate([{ $skip: 1 }])).itcount(), 2);
  });

  // Users get one from checkMetadataConsistency(), which needs a cluster with a fault in it to give any document.
  await t.step("a command's cursor is walked", async () => {
    const open = (command = {}) => new RunCommandCursor(db[SCOPE], "test", { find: "c", batchSize: 1, ...command });
    const cursor = open().batchSize(1).pretty();
    assert.deepEqual([await cursor.hasNext(), cursor.objsLeftInBatch(), await cursor.next()], [true, 1, { _id: 1 }]);
    assert.throws(() => cursor.maxTimeMS(1), { name: "MongoCursorInUseError" });
    assert.deepEqual([await cursor.tryNext(), cursor.objsLeftInBatch()], [{ _id: 2 }, 0]);
    assert.deepEqual(await cursor.map(({ _id }) => _id * 2).toArray(), [6]);
    assert.deepEqual([cursor.isExhausted(), cursor.isClosed(), await open().itcount()], [true, true, 3]);
    const seen = [];
    await open().forEach(({ _id }) => seen.push(_id) < 2);
    assert.deepEqual([seen, (await Array.fromAsync(open())).length], [[1, 2], 3]);
    await assert.rejects(open({ filter: { $where: "sleep(500) || true" } }).maxTimeMS(20).toArray(), { code: 50 });
  });

  await t.step("readers that share a cursor get each document once", async () => {
    const [first, second] = [c.find().batchSize(2), c.find().batchSize(1)];
    const nexts = await Promise.all([first.next(), first.next(), first.next(), first.next()]);
    assert.deepEqual(nexts, [{ _id: 1 }, { _id: 2 }, { _id: 3 }, null]);
    const shares = await Promise.all([second.toArray(), second.toArray()]);
    assert.deepEqual(shares.flat().map(({ _id }) => _id).sort(), [1, 2, 3]);
  });

  await t.step("a cursor that its connection cuts off does not seem to have ended", async () => {
    const other = await openMongo(context as never, mongod.uri());
    const [cut, limited, left] = [1, 2, 3].map(() => other.getDB("test").getCollection("c").find().batchSize(1));
    assert.equal((await limited.limit(2).toArray()).length, 2);
    for await (const _ of left) break;
    await cut.next();
    await other.close();
    await assert.rejects(cut.hasNext(), { name: "MongoCursorExhaustedError" });
    await assert.rejects(cut.toArray(), { name: "MongoCursorExhaustedError" });
    assert.deepEqual([await limited.hasNext(), await left.hasNext()], [false, false]);
  });

  await t.step("a tailable cursor counts what is there", async () => {
    await db.createCollection("ring", { capped: true, size: 4096 });
    await db.getCollection("ring").insertMany([{}, {}]);
    await using cursor = db.getCollection("ring").find().tailable();
    assert.deepEqual([await cursor.itcount(), cursor.isClosed()], [2, false]);
  });

  await t.step("a tailable cursor skips no batch that its reader has missed", async () => {
    await using cursor = db.getCollection("ring").find().tailable();
    assert.equal((await cursor[NEXT_BATCH](0)).count, 2);
    await assert.rejects(cursor[NEXT_BATCH](0), { name: "MongoCursorExhaustedError" });
  });

  await t.step("a tailable cursor tells that it has lost its connection, and then ends", async () => {
    const other = await openMongo(context as never, mongod.uri());
    const cursor = other.getDB("test").getCollection("ring").find().tailable();
    await cursor[NEXT_BATCH](0);
    await other.close();
    await assert.rejects(cursor[NEXT_BATCH](2), { name: "MongoCursorExhaustedError" });
    assert.equal((await cursor[NEXT_BATCH](2)).last, true);
  });

  await t.step("the caller's arguments are left alone", async () => {
    const d = db.getCollection("d");
    const document = Object.freeze({ n: 1 });
    await d.insertOne(document, Object.freeze({ w: 1 }));
    await d.insertMany([document]);
    await d.bulkWrite([{ insertOne: { document } }]);
    await d.initializeOrderedBulkOp().insert(document).execute();
    assert.equal(await (await d.aggregate(Object.freeze([]) as never)).skip(1).itcount(), 3);
  });

  await t.step("a Bulk skips noted writes that it has had, and calls only its own methods", () => {
    const bulk = c.initializeOrderedBulkOp();
    bulk[INTERNAL].addRecorded(0, [["insert", {}]]);
    bulk[INTERNAL].addRecorded(0, [["insert", {}]], [["insert", {}]]);
    assert.throws(() => bulk[INTERNAL].addRecorded(2, [["execute"]]), /cannot call execute/);
    assert.equal(bulk.toJSON().nInsertOps, 2);
  });

  await t.step("abandoned cursors are closed once there are many", async () => {
    const openCount = async () => Number((await db.adminCommand("serverStatus")).metrics.cursor.open.total);
    const abandon = async () => {
      const cursor = c.find().batchSize(1);
      await cursor[NEXT_BATCH]();
      await cursor[RELEASE]();
    };
    await abandon();
    assert.equal(await openCount(), 1);
    for (let count = 0; count < MOST_ABANDONED + 5; count++) await abandon();
    assert.equal(await openCount(), MOST_ABANDONED);
  });
});
