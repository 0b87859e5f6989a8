import { INTERNAL } from "../../../src/api/api-object.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { waitFor } from "../../support/wait.ts";
import { FAIL_NEXT, INVALID, openApi, startPrompt } from "../mongo-support.ts";

const SET_UP = `${FAIL_NEXT}
  globalThis.mongo = db.getMongo();
  globalThis.begin = (options, connection = mongo) => {
    db.a.deleteMany({});
    const session = connection.startSession(options);
    return [session, session.getDatabase("test").a];
  };
  void db.createCollection("a")`;

const CHECKS = {
  "set-up": [SET_UP, ""],
  "prints its id, which outlives it": [
    "const [session] = begin(), id = session.id.id; session.endSession(); print(session); [session.id.id.equals(id), session.hasEnded()]",
    /^{ id: UUID\('[-\w]{36}'\) }\n\[ true, true \]$/,
  ],
  "its databases run in it": [
    `const [session] = begin(), admin = session.getDatabase("test").getSiblingDB("admin");
     const [own] = admin.aggregate([{ $currentOp: {} }, { $match: { "command.aggregate": 1 } }]).toArray();
     [own.lsid.id.equals(session.id.id), admin.getMongo() === mongo, admin === session.getDatabase("admin")]`,
    "[ true, true, true ]",
  ],
  "a database needs a name": ["mongo.startSession().getDatabase()", INVALID],
  "an ended session does nothing": [
    "const [session, a] = begin(); session.endSession(); a.findOne()",
    { name: "MongoExpiredSessionError" },
  ],
  "getOptions": [
    "begin({ causalConsistency: false, writeConcern: { w: 1 } })[0].getOptions()",
    "{\n  defaultTransactionOptions: { writeConcern: { w: 1 } },\n  causalConsistency: false\n}",
  ],
  "its write concern holds outside transactions too": [
    "begin({ writeConcern: { w: 5 } })[1].insertOne({})",
    { codeName: "UnsatisfiableWriteConcern" },
  ],
  "a snapshot session stays at one moment": [
    "const [, a] = begin({ snapshot: true }); a.findOne(); db.a.insertOne({ _id: 'later' }); a.findOne({ _id: 'later' })",
    "null",
  ],
  "times are handed from session to session": [
    `const [first, a] = begin(), second = mongo.startSession(), before = second.getOperationTime();
     a.insertOne({});
     second.advanceClusterTime(first.getClusterTime());
     second.advanceOperationTime(first.getOperationTime());
     second.advanceOperationTime(Timestamp({ t: 1, i: 1 }));
     [before, second.getOperationTime().equals(first.getOperationTime()), second.getClusterTime().clusterTime.equals(first.getClusterTime().clusterTime)]`,
    "[ undefined, true, true ]",
  ],
  "an operation time is a Timestamp": ["mongo.startSession().advanceOperationTime(1)", INVALID],
  "others see a transaction once it commits": [
    `const [session, a] = begin(); session.startTransaction(); a.insertOne({});
     const during = [session.inTransaction(), a.countDocuments(), db.a.countDocuments()];
     session.commitTransaction(); [during, session.inTransaction(), db.a.countDocuments()]`,
    "[ [ true, 1, 0 ], false, 1 ]",
  ],
  "an abort undoes it, and so does the session's end": [
    `const [session, a] = begin(); session.startTransaction(); a.insertOne({ _id: 1 }); session.abortTransaction();
     session.startTransaction(); a.insertOne({ _id: 1 }); session.endSession(); db.a.insertOne({ _id: 1 }).acknowledged`,
    "true",
  ],
  "a commit needs a transaction": ["begin()[0].commitTransaction()", { name: "MongoTransactionError" }],
  "a transaction has its own concern, or the session's, or the connection's": [
    `const other = new Mongo(mongo.getURI()); other.setWriteConcern(5); other.setReadConcern("majority");
     [[], [{ writeConcern: { w: 1 } }], [{ writeConcern: { w: 5 } }, { writeConcern: { w: 1 } }]].map(([ofSession, own]) => {
       const [session, a] = begin(ofSession, other);
       try { return session.withTransaction(() => a.insertMany([{}]) && a.find().itcount(), own); } catch (error) { return error.code; }
     })`,
    "[ 100, 1, 1 ]",
  ],
  "changing a concern keeps a transaction going": [
    `const other = new Mongo(mongo.getURI()), [session, a] = begin({}, other);
     session.withTransaction(() => { a.insertOne({}); other.setWriteConcern(1); a.insertOne({}); }); db.a.countDocuments()`,
    "2",
  ],
  "withTransaction needs a function": ["begin()[0].withTransaction()", INVALID],
  "withTransaction waits for an async callback": [
    `const [session, a] = begin();
     const value = session.withTransaction(async () => { await new Promise((done) => setTimeout(done, 5)); await a.insertOne({}); return "done"; });
     [value, db.a.countDocuments()]`,
    "[ 'done', 1 ]",
  ],
  "withTransaction works where nothing can await": [
    `const [session, a] = begin(); failNext(["insert"], { errorCode: 112 });
     Array.from([1, 2], (_id) => session.withTransaction(() => a.insertOne({ _id }).insertedId))`,
    "[ 1, 2 ]",
  ],
  "an async callback is not started where nothing can await it": [
    `const [session, a] = begin(), work = async () => { await a.insertOne({}); await a.insertOne({}); };
     try { Array.from([1], () => session.withTransaction(work)); } catch (error) { print(error.name); }
     sleep(100); db.a.countDocuments()`,
    "MongoshRuntimeError\n0",
  ],
  "its own operations may name it among their options": [
    `const [session, a] = begin(); session.startTransaction();
     a.insertOne({}, { session }); a.getDB().runCommand({ insert: "a", documents: [{}] }, { session });
     const counts = [a.countDocuments({}, { session }), db.a.countDocuments()]; session.abortTransaction(); counts`,
    "[ 2, 0 ]",
  ],
  "other operations may not": [
    "db.a.insertOne({}, { session: begin()[0] })",
    { ...INVALID, message: /session\.getDatabase/ },
  ],
  "the commands that change the catalog take that option alike": [
    `const [session] = begin();
     const outcomes = (d) => [
       () => d.from.createIndex({ a: 1 }, { session }), () => d.from.renameCollection("to", { session }),
       () => d.to.drop({ session }), () => d.dropDatabase({ session }),
     ].map((change) => { try { return Boolean(change()); } catch ({ message }) { return message.match(/getDatabase/)?.[0]; } });
     print(...outcomes(db.getSiblingDB("passing")), ...outcomes(session.getDatabase("passing")))`,
    "getDatabase getDatabase getDatabase getDatabase true true true true",
  ],
  "an empty session option does not leave the transaction": [
    `const [session, a] = begin(), d = a.getDB(); session.startTransaction();
     d.runCommand({ insert: "a", documents: [{}] }, { session: undefined });
     d.createCollection("undone", { session: null });
     session.abortTransaction(); [db.a.countDocuments(), db.undone.exists()]`,
    "[ 0, null ]",
  ],
  "a read keeps the time of its read concern": [
    `const write = (_id) => db.runCommand({ insert: "past", documents: [{ _id }], writeConcern: { w: "majority" } });
     const readConcern = { level: "snapshot", atClusterTime: write(1).operationTime };
     write(2);
     [db.past.find({}, null, { readConcern }).itcount(), db.past.countDocuments({}, { readConcern })]`,
    "[ 1, 1 ]",
  ],
  "what the callback throws keeps its identity, and undoes the writes": [
    `const [session, a] = begin(), thrown = new (class Own extends Error {})();
     const callbacks = [() => { a.insertOne({}); throw thrown; }, async () => { await a.insertOne({}); throw thrown; }];
     const same = callbacks.map((work) => { try { session.withTransaction(work); } catch (error) { return error === thrown; } });
     [same, session.inTransaction(), db.a.countDocuments()]`,
    "[ [ true, true ], false, 0 ]",
  ],
  "the callback may abort by itself": [
    "const [session, a] = begin(); [session.withTransaction(() => { a.insertOne({}); session.abortTransaction(); return 4; }), db.a.countDocuments()]",
    "[ 4, 0 ]",
  ],
  "a write conflict runs the callback again": [
    `const [session, a] = begin(); db.a.insertOne({ _id: 1, n: 0 }); let tries = 0;
     session.withTransaction(() => {
       const { n } = a.findOne();
       if (++tries === 1) db.a.updateOne({}, { $inc: { n: 10 } });
       a.updateOne({}, { $set: { n: n + 1 } });
     });
     [tries, db.a.findOne().n]`,
    "[ 2, 11 ]",
  ],
  "a lost commit is sent again, without the callback": [
    `const [session, a] = begin(); let tries = 0; failNext(["commitTransaction"], { closeConnection: true }, 3);
     session.withTransaction(() => a.insertOne({ tries: ++tries })); [tries, db.a.countDocuments()]`,
    "[ 1, 1 ]",
  ],
  "a lasting error is not tried again": [
    "const [session, a] = begin(); session.withTransaction(() => { print('once'); a.insertMany([{ _id: 1 }, { _id: 1 }]); })",
    { code: 11000 },
  ],
};

Deno.test("sessions and transactions", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], CHECKS);
  await using api = await openApi(server.uri());
  const openCount = async () => {
    const { transactions } = await api.mongo.getDB("admin").runCommand({ serverStatus: 1 });
    return Number(transactions.currentOpen);
  };
  const noneOpen = () => waitFor("no transaction to be open", async () => await openCount() === 0, 30_000);

  await t.step("withTransaction in a Deno script", async () => {
    const session = api.mongo.startSession();
    const collection = session.getDatabase("test").getCollection("api");
    const data = { failCommands: ["insert"], errorCode: 112 };
    await api.mongo.getDB("admin").runCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data });
    const facts = [];
    const { insertedId } = await session.withTransaction(() => {
      facts.push(api.mongo[INTERNAL].promptFacts().inTransaction);
      return collection.insertOne({ _id: 1 });
    });
    assert.deepEqual([insertedId, facts, api.mongo[INTERNAL].promptFacts().inTransaction], [1, [true, true], false]);
    const thrown = new Error();
    const failing = session.withTransaction(() => collection.deleteMany({}).then(() => Promise.reject(thrown)));
    assert.equal(await failing.catch((error) => error), thrown);
    assert.equal(await collection.countDocuments(), 1);
  });

  const START = "var session = db.getMongo().startSession(), a = session.getDatabase('test').stopped;";

  await t.step("Ctrl+C in the callback aborts its transaction", async () => {
    await using shell = await startPrompt(server.uri());
    const waits = ["while (true);", "sleep(1e6)", "a.findOne({ $where: 'sleep(1e6)' })"];
    for (const wait of waits) {
      await shell.interrupt(`${START} session.withTransaction(() => { a.insertOne({}); reached(); ${wait} })`);
      await noneOpen();
      assert.equal(await shell.ask("[session.inTransaction(), db.stopped.countDocuments()]"), "false,0", wait);
    }
  });

  await t.step("Ctrl+C leaves a transaction that was started by hand", async () => {
    await using shell = await startPrompt(server.uri());
    const byHand = "session.withTransaction(() => {}); session.startTransaction(); a.insertOne({});";
    await shell.interrupt(`${START} ${byHand} reached(); while (true);`);
    assert.equal(await shell.ask("session.commitTransaction() ?? db.stopped.countDocuments()"), "1");
  });

  await t.step("a script that is stopped leaves no transaction open", async () => {
    const code =
      `${START} session.withTransaction(async () => { await a.insertOne({}); print("inside"); sleep(1e6); })`;
    const { exit } = await runShell([server.uri(), "--quiet", "--eval", code], { interruptAfter: "inside" });
    assert.equal(exit, 130);
    await noneOpen();
  });
});
