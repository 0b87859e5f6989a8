import { assertChecks } from "../../support/checks.ts";
import { startMongod } from "../../support/mongod.ts";

// `forceServerObjectId` changes nothing for documents that have an `_id`, except that they go the plain way.
const COMPARE = `
  const outcome = (method, documents, options) => {
    db.c.deleteMany({});
    const given = method === "bulkWrite" ? documents.map((document) => ({ insertOne: { document } })) : documents;
    const commands = () => Number(db.serverStatus().metrics.commands.insert.total);
    const before = commands();
    let seen;
    try {
      seen = db.c[method](given, options);
      seen = [seen.constructor.name, seen];
    } catch (error) {
      const { name, message, code, writeErrors, result, insertedIds, insertedCount } = error;
      const details = result && [result.getRawResponse(), writeErrors.map((each) => [each.getOperation(), "" + each])];
      seen = { name, message, code, insertedIds, insertedCount, details };
    }
    const stored = db.c.aggregate([{ $project: { size: { $bsonSize: "$$ROOT" } } }, { $sort: { _id: 1 } }]).toArray();
    return JSON.stringify([seen, stored, commands() - before]);
  };
  globalThis.compare = (method, documents, options) => {
    const fast = outcome(method, documents, options);
    const plain = outcome(method, documents, { ...options, forceServerObjectId: true });
    if (fast !== plain) throw new Error(fast.slice(0, 2000) + "\\n" + plain.slice(0, 2000));
    return JSON.parse(fast);
  };
  globalThis.failInserts = (data) =>
    db.adminCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data: { failCommands: ["insert"], ...data } });
  db.createCollection("c").ok`;

Deno.test("documents that the sandbox encodes are inserted as the driver would insert them", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], {
    "sets up": [COMPARE, "1"],
    "random lists with duplicates, ordered or not": [
      `let seed = 7, failures = 0;
      const below = (limit) => (seed = seed * 48271 % 2147483647) % limit;
      for (let round = 0; round < 12; round++) {
        const documents = Array.from({ length: 1 + below(8) }, (_, i) => ({ _id: below(12), i, at: [new Date(i)] }));
        if (compare(below(2) ? "insertMany" : "bulkWrite", documents, { ordered: below(2) === 0 })[0].code) failures++;
      }
      failures > 2 && failures < 12`,
      "true",
    ],
    "splits large lists, and numbers errors across batches": [
      `const text = "x".repeat(6e6);
      const [seen, stored, commands] = compare("insertMany", [{ _id: 1, text }, { _id: 2, text }, { _id: 3, text }, { _id: 1 }]);
      [seen.details[0].writeErrors[0].index, stored.length, commands].join()`,
      "3,3,2",
    ],
    "sends nothing if one document is too large": [
      `compare("insertMany", [{ _id: 1 }, { _id: 2, text: "x".repeat(2 ** 24) }]).slice(1).join()`,
      ",0",
    ],
    "gives new ids without changing the documents": [
      `const documents = [{ a: 1 }, { _id: null }, { _id: "mine" }];
      const { insertedIds } = db.ids.insertMany(documents);
      [JSON.stringify(documents), db.ids.countDocuments({ _id: { $in: Object.values(insertedIds) } })].join()`,
      '[{"a":1},{"_id":null},{"_id":"mine"}],3',
    ],
    "is retried": [
      `failInserts({ errorCode: 189, errorLabels: ["RetryableWriteError"] });
      db.retried.insertMany([{}, {}]);
      db.retried.countDocuments()`,
      "2",
    ],
    "reports a write concern that fails": [
      `failInserts({ writeConcernError: { code: 100, errmsg: "too few" } });
      try { db.concern.insertMany([{ _id: 5 }]) } catch (error) { print(error.name, error.code, error.insertedIds) }`,
      "MongoBulkWriteError 100 { '0': 5 }",
    ],
    "stays inside a transaction": [
      `const session = db.getMongo().startSession();
      session.startTransaction();
      session.getDatabase("test").ids.insertMany([{ _id: "undone" }]);
      session.abortTransaction();
      db.ids.countDocuments({ _id: "undone" })`,
      "0",
    ],
    "is unacknowledged at w: 0": ["db.unheard.insertMany([{}], { w: 0 }).acknowledged", "false"],
    "honours ignoreUndefined": [
      "db.gaps.insertMany([{ _id: 1, a: undefined }], { ignoreUndefined: true }); db.gaps.findOne()",
      "{ _id: 1 }",
    ],
    "is refused within the query of show plan": [
      `try { show("plan", () => db.planned.insertMany([{}])); } catch (error) { print(/did not run insertMany/.test(error.message)); }
      db.planned.countDocuments()`,
      "true\n0",
    ],
    "refuses a cursor inside a document": ["db.c.insertMany([{ a: db.c.find() }])", { message: /Cursor/ }],
    "refuses a promise as a filter, and deletes nothing": [
      "try { db.ids.deleteMany(Promise.resolve({ a: 1 })) } catch (error) { print(error.name) }; db.ids.countDocuments()",
      "MongoshInvalidInputError\n3",
    ],
  });
  await assertChecks(t, [server.uri(), "--readOnly"], {
    "is refused in a read-only shell": ["db.c.insertMany([{}])", { message: /read-only/ }],
  });
});
