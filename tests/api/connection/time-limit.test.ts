import { assertChecks, runShell } from "../../support/run.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";

const SET_UP = `
  db.c.replaceOne({ _id: 1 }, {}, { upsert: true });
  globalThis.endless = { $where: "while (true) sleep(10)" };
  globalThis.limit = { timeoutMS: 100 };
  globalThis.change = { $set: { a: 1 } };
  globalThis.errorsOf = (...calls) => [...new Set(calls.map((call) => {
    try { call(); } catch ({ code, name }) { return code ?? name; }
  }))].join();
  globalThis.session = db.getMongo().startSession();
  globalThis.inSession = session.getDatabase("test");
  "ready"`;

Deno.test("timeoutMS", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], {
    "sets up": [SET_UP, "ready"],
    "has the server end reads, writes and commands": [
      `errorsOf(
        () => db.c.find(endless, {}, limit).toArray(),
        () => db.c.distinct("a", endless, limit),
        () => db.c.updateMany(endless, change, limit),
        () => db.c.findOneAndDelete(endless, limit),
        () => db.c.bulkWrite([{ deleteOne: { filter: endless } }], limit),
        () => db.c.initializeOrderedBulkOp(limit).find(endless).delete().execute(),
        () => db.runCommand({ count: "c", query: endless }, limit),
      )`,
      "50",
    ],
    "holds for each call of a session, and for a transaction as a whole": [
      `errorsOf(
        () => db.getMongo().startSession({ defaultTimeoutMS: 100 }).getDatabase("test").c.findOne(endless),
        () => session.withTransaction(() => inSession.c.findOne(endless), { timeoutMS: 500 }),
      )`,
      "50",
    ],
    "commits no transaction that is late, and leaves its session usable": [
      `const late = () => session.withTransaction(() => { inSession.c.deleteMany({}); sleep(600); }, { timeoutMS: 500 });
      [errorsOf(late), inSession.c.countDocuments()].join()`,
      "MongoOperationTimeoutError,1",
    ],
    "fails a call that the server does not answer, and says that a write may take effect": [
      `const data = { failCommands: ["createIndexes"], blockConnection: true, blockTimeMS: 3000 };
      db.adminCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data });
      db.c.createIndex({ a: 1 }, limit)`,
      { name: "MongoOperationTimeoutError", message: /may still take effect/ },
    ],
    "must be a number": ["db.c.findOne({}, {}, { timeoutMS: 'soon' })", { message: /must be a number/ }],
  });

  await t.step("of a URI holds for every call that has none of its own, but for no wait for news", async () => {
    const code = `${SET_UP};
      print(db.c.findOne({ $where: "sleep(1100) || true" }, {}, { timeoutMS: 0 })._id);
      print(db.c.watch([], { maxAwaitTimeMS: 1400 }).tryNext());
      errorsOf(() => db.c.findOne(endless))`;
    const { stdout, stderr } = await runShell([`${server.uri()}?timeoutMS=1000`, "--quiet", "--eval", code]);
    assert.deepEqual([stdout, stderr], ["1\nnull\n50\n", ""]);
  });
});
