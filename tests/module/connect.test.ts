import { PassThrough } from "node:stream";
import { inspect } from "node:util";
import * as otherBson from "bson";
import * as dmsh from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { freePort, startMongod } from "../support/mongod.ts";

const { connect } = dmsh;
const CUT = /\[Object\]|\[Array\]|more (item|character)/;
const nest = (depth) => depth === 0 ? "bottom" : { down: nest(depth - 1) };
const large = () => ({ tree: nest(12), list: Array(150).fill(0), text: "x".repeat(10_050) });
const globalKeys = () => [globalThis, Object.prototype, Array.prototype, Date.prototype].map(Reflect.ownKeys);

function assertWhole(value, mustShow = /bottom/) {
  for (const print of [inspect, Deno.inspect]) {
    assert.doesNotMatch(print(value), CUT);
    assert.match(print(value), mustShow);
  }
}

Deno.test("connect", async ({ step }) => {
  await using server = await startMongod({ replicaSet: true });
  const before = globalKeys();
  const warnings = [];
  await using db = await connect(server.uri("shop"), { onWarning: (message) => warnings.push(message) });

  await step("forEach goes on when a stream asks for a pause, and stops at a false that is meant", async () => {
    const rows = db.getCollection("rows");
    await rows.insertMany([{}, {}, {}]);
    const out = new PassThrough({ highWaterMark: 1 });
    await rows.find().forEach(() => out.write("x"));
    let seen = 0;
    await rows.find().forEach(() => ++seen < 2);
    await rows.drop();
    assert.deepEqual([out.writableLength, seen], [3, 2]);
  });

  await step("warns that the address cannot turn serializeFunctions off", async () => {
    const heard = [];
    const uri = server.uri("shop");
    const address = `${uri}${uri.includes("?") ? "&" : "?"}serializeFunctions=false`;
    await using _ = await connect(address, { onWarning: (message) => heard.push(message) });
    assert.match(`${heard}`, /serializeFunctions: false is ignored/);
  });

  await step("a failed write shows its null id", async () => {
    const twins = db.getSiblingDB("other").getCollection("twins");
    const { writeErrors } = await twins.insertMany([{ _id: null }, { _id: null }]).catch((error) => error);
    assert.equal(inspect(writeErrors[0].err.op), "{ _id: null }");
  });

  await step("gives the database of the address, with plain promises and the exported classes", async () => {
    assert.equal(db.getName(), "shop");
    const values = {
      _id: new dmsh.ObjectId(),
      long: dmsh.Long.fromString("9007199254740993"),
      decimal: new dmsh.Decimal128("1.10"),
      uuid: new dmsh.UUID(),
      time: new dmsh.Timestamp({ t: 1, i: 2 }),
      date: new Date(5),
    };
    const inserting = db.getCollection("kinds").insertOne(values);
    assert.equal(Object.getPrototypeOf(inserting), Promise.prototype);
    assert.deepEqual(Object.getOwnPropertySymbols(inserting).filter(Symbol.keyFor), []);
    assert.deepEqual((await inserting).insertedId, values._id);
    assert.deepEqual(await db.getCollection("kinds").findOne(), values);
    assert.equal(await db.getCollection("kinds").countDocuments({ _id: new otherBson.ObjectId(`${values._id}`) }), 1);
  });

  await step("all that comes from the server prints whole", async () => {
    const deep = db.getCollection("deep");
    await using stream = await deep.watch();
    await deep.insertMany([1, 2].map((_id) => ({ _id, ...large(), file: new dmsh.Binary(new Uint8Array(9000)) })));
    const document = await deep.findOne();
    assertWhole(document);
    assertWhole([{ a: { b: document.tree } }].at(0).a);
    assertWhole(document.file, /AAAA/);
    assertWhole(await deep.find().sort({ _id: 1 }).toArray());
    assertWhole(await deep.find().next());
    assertWhole(await (await deep.aggregate([])).tryNext());
    assertWhole(await deep.distinct("tree"));
    assertWhole(await deep.findOneAndUpdate({}, { $set: { n: 1 } }));
    assertWhole(await db.runCommand({ find: "deep" }));
    assertWhole(await deep.explain().find({ tree: nest(9) }).finish());
    assertWhole(await stream.next());
    const seen = [];
    for await (const each of deep.find()) seen.push(each);
    await deep.find().forEach((each) => seen.push(each));
    await deep.find().map((each) => seen.push(each)).toArray();
    for await (const event of stream) if (seen.push(event)) break;
    assert.equal(seen.length, 7);
    for (const each of seen) assertWhole(each);
    assert.ok(stream.isClosed());
  });

  await step("a result wraps its lines as any other object does", async () => {
    const fields = () => ({ _id: 1, inner: { name: "a".repeat(24), city: "b".repeat(20) } });
    await db.getCollection("wide").insertOne(fields());
    const found = await db.getCollection("wide").findOne();
    for (const print of [inspect, Deno.inspect]) {
      for (const around of [(value) => value, (value) => ({ mine: { found: value } })]) {
        assert.equal(print(around(found), { depth: 9 }), print(around(fields()), { depth: 9 }));
      }
    }
  });

  await step("closing a change stream ends its loop without an error, at whatever moment", async () => {
    const jobs = db.getCollection("jobs");
    for (let turns = 0; turns < 12; turns++) {
      await using changes = await jobs.watch([], { maxAwaitTimeMS: 50 });
      await jobs.insertMany([{ n: 1 }, { n: 2 }, { n: 3 }]);
      const closeSoon = async () => {
        for (let turn = 0; turn < turns; turn++) await undefined;
        await changes.close();
      };
      let closing, last;
      for await (last of changes) closing ??= closeSoon();
      await closing;
      if (last.fullDocument.n < 3) assert.deepEqual(changes.getResumeToken(), last._id);
    }
  });

  await step("errors have their class, and their fields print whole", async () => {
    await db.createCollection("strict", { validator: { tree: { $eq: nest(9) } } });
    const strict = db.getCollection("strict");
    const error = await strict.insertOne({ tree: 1 }).catch((error) => error);
    assert.ok(error instanceof dmsh.MongoServerError);
    assert.equal(error.code, 121);
    assertWhole(error);
    const bulkError = await strict.insertMany([{ tree: 1 }]).catch((error) => error);
    assert.ok(bulkError instanceof dmsh.MongoBulkWriteError);
    assertWhole(bulkError);
    await assert.rejects(Array.fromAsync(strict.find({ $nope: 1 })), dmsh.MongoServerError);
    await assert.rejects(strict.deleteOne(), dmsh.MongoshInvalidInputError);
  });

  await step("a document that is too large is named as the cause", async () => {
    const parts = Array(20).fill(new Uint8Array(1e6));
    await assert.rejects(db.getCollection("kinds").insertOne({ parts }), /at most 16 MiB/);
  });

  await step("arguments mean what they mean in the shell", async () => {
    const lines = db.getCollection("lines");
    await lines.insertMany([{ text: "a\nb", n: 1 }, { text: "c", n: 2 }]);
    assert.equal(await lines.countDocuments({ text: /a.b/s }), 1);
    assert.equal(await lines.countDocuments({ text: /a.b/ }), 0);
    const $where = function () {
      return this.n === 2;
    };
    assert.equal((await lines.findOne({ $where })).text, "c");
    await assert.rejects(lines.insertOne({ when: new Date("never") }), /Invalid Date/);
    await assert.rejects(lines.insertOne({ inner: lines.find() }), /call toArray/);
    const cycle = {};
    cycle.self = cycle;
    await assert.rejects(lines.insertOne(cycle), dmsh.BSON.BSONError);
    await assert.rejects(lines.findOne({}, null, { signal: AbortSignal.abort() }), { name: "AbortError" });
    assert.equal(await lines.countDocuments(), 2);
  });

  await step("the caller's objects are neither changed nor read again later", async () => {
    const own = db.getCollection("own");
    const [document, _id, mine] = [{ n: 0 }, { key: 1 }, nest(9)];
    await own.insertOne(document);
    await own.bulkWrite([{ insertOne: { document } }, { insertOne: { document: { _id } } }]);
    assert.equal(await own.find().map(() => mine).map((same) => same).next(), mine);
    assert.equal((await own.find().map(() => mine).toArray())[0], mine);
    await using session = db.getMongo().startSession();
    assert.equal(await session.withTransaction(() => mine), mine);
    assert.deepEqual([document, _id, mine].map(Reflect.ownKeys), [["n"], ["key"], ["down"]]);

    const [bulk, when, filter] = [await own.initializeOrderedBulkOp(), new Date(0), { when: { $exists: true } }];
    for (const time of [1, 2]) bulk.insert({ when: (when.setTime(time), when) });
    await bulk.execute();
    const cursor = own.find(filter);
    filter.when.$exists = false;
    assert.deepEqual(await cursor.map(({ when }) => when.getTime()).toArray(), [1, 2]);
  });

  await step("transactions work, and await using ends sessions and cursors", async () => {
    const session = db.getMongo().startSession();
    const cursor = db.getCollection("lines").find().batchSize(1);
    {
      await using _session = session;
      await using _cursor = cursor;
      await cursor.next();
      const accounts = session.getDatabase("shop").getCollection("own");
      const work = async () => {
        await accounts.insertOne({ _id: "undone" });
        throw new RangeError("mine");
      };
      await assert.rejects(session.withTransaction(work), RangeError);
      assert.ok(session.id.id instanceof dmsh.Binary);
    }
    assert.deepEqual([session.hasEnded(), cursor.isClosed()], [true, true]);
    assert.equal(await db.getCollection("own").findOne({ _id: "undone" }), null);
  });

  await step("only the database that connect gave closes the connection", async () => {
    const other = await connect(server.uri());
    for (const name of ["test", "shop"]) await other.getSiblingDB(name)[Symbol.asyncDispose]();
    assert.equal((await other.runCommand("ping")).ok, 1);
    assert.equal(other.getCollection("a").getDB(), other);
    await other[Symbol.asyncDispose]();
    await other[Symbol.asyncDispose]();
    await assert.rejects(other.getSiblingDB("shop").runCommand("ping"), dmsh.MongoNotConnectedError);
  });

  await step("its objects print their names, and never the password", async () => {
    await db.createUser({ user: "ann", pwd: "hunter2!", roles: [], mechanisms: ["SCRAM-SHA-1"] });
    await using own = await connect(`mongodb://ann:hunter2!@${server.host}/shop`);
    await using session = own.getMongo().startSession();
    const objects = [own, own.getCollection("a"), own.getMongo(), own.getCollection("a").find(), session];
    assert.deepEqual(objects.slice(0, 2).map((each) => Deno.inspect(each)), ["shop", "shop.a"]);
    const text = inspect(objects, { depth: 20 }) + inspect(objects, { customInspect: false, depth: 20 });
    assert.doesNotMatch(text, /hunter2/);
    await assert.rejects(own.auth("ann"), /no terminal/);
  });

  await step("options: readOnly, deepInspect, onWarning and the driver's", async () => {
    await using plain = await connect(server.uri("shop"), { readOnly: true, deepInspect: false, appName: "mine" });
    await assert.rejects(plain.getCollection("deep").drop(), /read/i);
    const document = await plain.getCollection("deep").findOne();
    assert.deepEqual(Object.getOwnPropertySymbols(document), []);
    assert.match(inspect(document), CUT);
    assert.ok((await db.currentOp(true)).inprog.some(({ appName }) => appName === "mine"));
    for (const _ of [1, 2]) await db.getCollection("lines").count();
    assert.equal(warnings.filter((each) => each.includes("count()")).length, 1);
    await assert.rejects(connect(server.uri(), { readonly: true }), /readonly/);
  });

  await step("a missing or refused address is an error", async () => {
    for (const uri of [undefined, "", 5]) await assert.rejects(connect(uri), /needs a connection string/);
    await assert.rejects(connect(`127.0.0.1:${freePort()}`), dmsh.MongoNetworkError);
  });

  await step("no global has changed", () => assert.deepEqual(globalKeys(), before));
});
