import { INTERNAL, NEXT_BATCH } from "../../../src/api/api-object.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks } from "../../support/run.ts";
import { waitFor } from "../../support/wait.ts";
import { FAIL_NEXT, INVALID, openApi, startPrompt } from "../mongo-support.ts";

const SET_UP = `${FAIL_NEXT}
  let count = 0;
  globalThis.key = (event) => event.documentKey._id;
  /** A new collection, and a stream on it that has these inserts waiting. */
  globalThis.watching = (ids = [], options = {}) => {
    const collection = db["c" + ++count], stream = collection.watch([], { maxAwaitTimeMS: 50, ...options });
    if (ids.length > 0) collection.insertMany(ids.map((_id) => ({ _id })), { writeConcern: { w: "majority" } });
    return [stream, collection];
  };
  undefined`;

const CHECKS = {
  "set-up": [SET_UP, ""],
  "printing names it, and reads no event": [
    "const [stream] = watching([1]); print(stream); print(db.watch()); key(stream.next())",
    "ChangeStreamCursor on c1\nChangeStreamCursor on test\n1",
  ],
  "each level sees its own changes": [
    `const streams = [db.level.watch(), db.watch(), db.getMongo().watch()];
     db.getSiblingDB("other").a.insertOne({ _id: "deployment" }); db.a.insertOne({ _id: "database" }); db.level.insertOne({ _id: "collection" });
     streams.map((stream) => key(stream.next()))`,
    "[ 'collection', 'database', 'deployment' ]",
  ],
  "takes a pipeline, or the options in its place": [
    `db.b.insertOne({ _id: 1 });
     const [deletes, all] = [db.b.watch([{ $match: { operationType: "delete" } }]), db.b.watch({ fullDocument: "updateLookup" })];
     db.b.updateOne({}, { $set: { n: Long(5) } }); const { fullDocument } = all.next();
     db.b.deleteOne({}); [deletes.next().operationType, fullDocument]`,
    "[ 'delete', { _id: 1, n: Long('5') } ]",
  ],
  "a deployment's events keep their types": [
    "const stream = db.getMongo().watch(); db.b.insertOne({ _id: Long(5) }); key(stream.next())",
    "Long('5')",
  ],
  "what JavaScript cannot hold does not stop it": [
    `const stream = db.odd.watch();
     db.odd.updateOne({ _id: 1 }, [{ $set: { pattern: BSONRegExp("(?i)a++") } }, { $replaceWith: { $setField: { input: "$$ROOT", field: "_bsontype", value: "own" } } }], { upsert: true });
     const { pattern, _bsontype } = stream.next().fullDocument; [pattern, _bsontype]`,
    "[ BSONRegExp('(?i)a++', ''), 'own' ]",
  ],
  "takes BSON numbers as options": [
    `const [stream] = watching([], { batchSize: Long("7"), comment: "sized" });
     const stages = [{ $currentOp: { idleCursors: true } }, { $match: { "cursor.originatingCommand.comment": "sized" } }];
     const { cursor } = db.getSiblingDB("admin").aggregate(stages).next(); stream.close(); cursor.originatingCommand.cursor`,
    "{ batchSize: 7 }",
  ],
  "a bad pipeline fails at once": ["db.a.watch([{ $none: 1 }])", { name: "MongoServerError", code: 40324 }],
  "the pipeline is a list": ["db.a.watch('insert')", INVALID],
  "tryNext gives null when nothing has happened": ["watching()[0].tryNext()", "null"],
  "an event prints whole": [
    `const [stream, collection] = watching(); collection.insertOne({ a: { b: { c: { d: { e: { f: { g: "bottom" } } } } } } });
     stream.next()`,
    /g: 'bottom'/,
  ],
  "the token is that of the last event read, however many are fetched": [
    `const [stream, collection] = watching([1, 2, 3]);
     const resumed = () => key(collection.watch([], { resumeAfter: stream.getResumeToken() }).next());
     const seen = [resumed()];
     stream.hasNext(); seen.push(resumed());
     const event = stream.next(); stream.hasNext(); seen.push(resumed(), stream.getResumeToken()._data === event._id._data);
     stream.next(); stream.close(); [...seen, resumed()]`,
    "[ 1, 1, 2, true, 3 ]",
  ],
  "leaving a loop keeps the token before the events that were not read": [
    `const resumed = (stream, collection) => key(collection.watch([], { resumeAfter: stream.getResumeToken() }).next());
     const [plain, awaited] = [watching([1, 2, 3]), watching([1, 2, 3])];
     for (const _ of plain[0]) break;
     for await (const _ of awaited[0]) break;
     plain[1].insertOne({ _id: 4 }); awaited[1].insertOne({ _id: 4 });
     [resumed(...plain), resumed(...awaited)]`,
    "[ 2, 2 ]",
  ],
  "the token moves on while nothing matches": [
    `const [stream] = watching(), before = stream.getResumeToken()._data;
     for (let i = 0; i < 3; i++) db.a.insertOne({}, { writeConcern: { w: "majority" } });
     for (let i = 0; i < 100 && stream.getResumeToken()._data === before; i++) stream.tryNext();
     stream.getResumeToken()._data > before`,
    "true",
  ],
  "resumes after a lost connection, with nothing lost or doubled": [
    `const [stream] = watching([1, 2, 3, 4], { batchSize: 2 }), seen = [key(stream.next())];
     failNext(["getMore"], { closeConnection: true });
     while (seen.length < 4) seen.push(key(stream.next()));
     [seen, stream.tryNext()]`,
    "[ [ 1, 2, 3, 4 ], null ]",
  ],
  "outlives a new login": [
    `db.createUser({ user: "ann", pwd: "secret", roles: ["readWrite"] });
     const other = new Mongo(db.getMongo().getURI()).getDB("test"), stream = other.login.watch();
     db.login.insertOne({ _id: 1 }); other.auth("ann", "secret"); key(stream.next())`,
    "1",
  ],
  "a lasting error ends it": [
    `const [stream] = watching(); failNext(["getMore"], { errorCode: 286 });
     try { stream.tryNext(); } catch (error) { print(error.code, stream.isClosed()); }`,
    "286 true",
  ],
  "forEach ends on false, and closes it": [
    "const [stream] = watching([1, 2, 3]); stream.forEach((event) => { print(key(event)); return key(event) < 2; }); stream.isClosed()",
    "1\n2\ntrue",
  ],
  "a loop ends when the collection is dropped": [
    `const [stream, collection] = watching([1]); collection.drop();
     [[...stream.map((event) => event.operationType)], stream.isClosed(), stream.hasNext()]`,
    "[ [ 'insert', 'drop', 'invalidate' ], true, false ]",
  ],
  "closing it ends a read that waits": [
    "const [stream] = watching([], { maxAwaitTimeMS: 6e5 }); setTimeout(() => stream.close(), 100); stream.hasNext()",
    "false",
  ],
  "timers run while a loop blocks on it": [
    `const [stream, collection] = watching(), seen = [];
     setTimeout(() => collection.insertOne({ _id: "timed" }), 10);
     for (const event of stream) { seen.push(key(event)); setTimeout(() => stream.close(), 10); }
     seen`,
    "[ 'timed' ]",
  ],
  "itcount counts what has happened so far": [
    "const [stream] = watching([1, 2, 3], { batchSize: 2 }); stream.hasNext(); [stream.itcount(), stream.isClosed()]",
    "[ 3, false ]",
  ],
  "itcount does not wait for a first event, or for more after map": [
    `const [mapped] = watching([1, 2]), seen = []; mapped.hasNext();
     [watching()[0].itcount(), mapped.map((event) => seen.push(key(event))).itcount(), seen]`,
    "[ 0, 2, [ 1, 2 ] ]",
  ],
  "a $changeStream pipeline is counted and printed as far as it goes": [
    `const changes = db.piped.aggregate([{ $changeStream: {} }], { maxAwaitTimeMS: 50 }), before = changes.itcount();
     db.piped.insertOne({}); changes.hasNext(); print(changes.map((event) => event.operationType)); before`,
    /^\[ 'insert' \]\n.*\n0$/,
  ],
  "next on a closed stream": ["const [stream] = watching([1]); stream.close(); stream.next()", {
    name: "MongoAPIError",
  }],
  "tryNext on a closed stream": [
    "const [stream] = watching(); stream.close(); stream.tryNext()",
    { name: "MongoshRuntimeError" },
  ],
  "what a stream cannot do is refused": [
    `const [stream] = watching();
     for (const name of ["toArray", "batchSize", "maxTimeMS", "objsLeftInBatch", "isExhausted"]) {
       try { stream[name](); } catch (error) { print(error.name); }
     }`,
    `${"MongoshUnimplementedError\n".repeat(4)}MongoshInvalidInputError`,
  ],
};

Deno.test("change streams", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], CHECKS);
  await using api = await openApi(server.uri());
  const database = api.mongo.getDB("test");

  await t.step("in a Deno script", async () => {
    const collection = database.getCollection("api");
    const stream = (await collection.watch([], { maxAwaitTimeMS: 50 })).map((event) => event.documentKey?._id);
    assert.equal(await stream.tryNext(), null);
    await collection.insertMany([1, 2, 3, 4].map((_id) => ({ _id })));
    assert.equal(await stream.next(), 1);
    const resumed = await collection.watch([], { resumeAfter: stream.getResumeToken(), maxAwaitTimeMS: 50 });
    const seen = [];
    await stream.forEach((id) => seen.push(id) < 3);
    assert.deepEqual([seen, stream.isClosed(), await stream.hasNext()], [[2, 3, 4], true, false]);
    await assert.rejects(stream.next(), { name: "MongoAPIError" });
    assert.equal(await resumed.itcount(), 3);
  });

  await t.step("a batch that never reached its reader is given again", async () => {
    const collection = database.getCollection("again");
    const stream = await collection.watch();
    await collection.insertOne({});
    await stream.hasNext();
    assert.deepEqual(await stream[NEXT_BATCH](0), await stream[NEXT_BATCH](0));
    await api.connection.reopen();
    await collection.insertOne({ _id: "second" });
    stream[INTERNAL].stateAfter(1);
    assert.equal((await stream.next()).documentKey._id, "second");
  });

  await using shell = await startPrompt(server.uri());
  const isWaiting = (ns) => () =>
    waitFor("a getMore", async () => {
      const { inprog } = await database.adminCommand({ currentOp: 1, op: "getmore", ns, killPending: { $ne: true } });
      return inprog.length > 0;
    });

  await t.step("Ctrl+C stops a waiting next(), and the stream goes on", async () => {
    const start = "var stream = db.stopped.watch({ maxAwaitTimeMS: 6e5 }); reached(); stream.next()";
    await shell.interrupt(start, isWaiting("test.stopped"));
    assert.equal(await shell.ask("db.stopped.insertOne({ _id: 1 }) && stream.next().documentKey._id"), "1");
    await shell.interrupt("reached(); stream.forEach(print)", isWaiting("test.stopped"));
    assert.equal(await shell.ask("db.stopped.insertOne({ _id: 2 }) && stream.next().documentKey._id"), "2");
  });

  await t.step("Ctrl+C on a read that waits for news keeps other cursors and a transaction", async () => {
    await database.createCollection("capped", { capped: true, size: 4096 });
    await database.getCollection("capped").insertMany([{ _id: 1 }, { _id: 2 }, { _id: 3 }]);
    await shell.ask(`kept = db.capped.find().batchSize(1), kept.next(), session = db.getMongo().startSession(),
      session.startTransaction(), session.getDatabase("test").kept.insertOne({ _id: 1 }), 0`.replace("\n", ""));
    await shell.interrupt("reached(); db.quiet.watch({ maxAwaitTimeMS: 6e5 }).next()", isWaiting("test.quiet"));
    const follow = "var tail = db.capped.find().tailable({ awaitData: true }).maxAwaitTimeMS(6e5)";
    await shell.interrupt(`${follow}; reached(); tail.forEach(() => {})`, isWaiting("test.capped"));
    assert.equal(await shell.ask("kept.itcount()"), "2");
    assert.equal(await shell.ask("session.commitTransaction(), db.kept.countDocuments()"), "1");
    const failure = "(() => { try { tail.tryNext() } catch (error) { return error.name } })()";
    assert.equal(await shell.ask(failure), "MongoCursorExhaustedError");
    // A write wakes the reads, which then find that they were killed.
    await Promise.all(["capped", "quiet"].map((name) => database.getCollection(name).insertOne({})));
    const left = [{ $currentOp: { idleCursors: true } }, { $match: { ns: { $in: ["test.capped", "test.quiet"] } } }];
    const admin = database.getSiblingDB("admin");
    await waitFor("their cursors to go", async () => await (await admin.aggregate(left)).itcount() === 0);
  });
});
