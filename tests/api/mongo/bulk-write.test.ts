import { assert } from "../../support/assert.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks, type Expected, runShell } from "../../support/run.ts";
import { FAIL_NEXT, INVALID, openApi } from "../mongo-support.ts";

const SET_UP = `${FAIL_NEXT}
  globalThis.mongo = db.getMongo();
  globalThis.write = (name, fields) => ({ namespace: "test.a", name, ...fields });
  globalThis.insert = (document, namespace = "test.a") => ({ namespace, name: "insertOne", document });
  globalThis.thrown = (action) => { try { action(); } catch (error) { return error; } };
  globalThis.codes = ({ writeErrors }) => [...writeErrors].map(([place, { code }]) => place + ":" + code).join();
  globalThis.ids = () => db.a.distinct("_id").join();
  globalThis.UNMET = { w: 3, wtimeout: 1 };
  globalThis.refill = () => { db.a.deleteMany({}); db.a.insertMany([1, 2, 3].map((n) => ({ _id: n, n }))); };
  void db.createCollection("positive", { validator: { n: { $gt: 0 } } })`;

/** Each starts with the documents 1, 2 and 3 in `a`. */
const CHECKS: Record<string, [string, Expected]> = {
  "every kind of write, with the result of each": [
    `mongo.bulkWrite([
       insert({ _id: Long("9007199254740993") }, "other.b"),
       write("updateOne", { filter: { _id: 7 }, update: { $set: { n: 7 } }, upsert: 1 }),
       write("updateMany", { filter: { n: { $lt: 3 } }, update: [{ $set: { small: "$$yes" } }] }),
       write("replaceOne", { filter: { _id: 3 }, replacement: {} }),
       write("deleteOne", { filter: { _id: 7 } }),
       write("deleteMany", { filter: { small: true } }),
     ], { verboseResults: true, let: { yes: true } })`,
    `{
  acknowledged: true,
  insertedCount: 1,
  matchedCount: 3,
  modifiedCount: 3,
  deletedCount: 3,
  upsertedCount: 1,
  insertResults: Map(1) { 0 => { insertedId: Long('9007199254740993') } },
  updateResults: Map(3) {
    1 => { matchedCount: 1, modifiedCount: 0, didUpsert: true, upsertedId: 7 },
    2 => { matchedCount: 2, modifiedCount: 2, didUpsert: false },
    3 => { matchedCount: 1, modifiedCount: 1, didUpsert: false }
  },
  deleteResults: Map(2) { 4 => { deletedCount: 1 }, 5 => { deletedCount: 2 } }
}`,
  ],
  "an undefined value in a filter does not make it match everything": [
    `const filters = [{ _id: undefined }, { $and: [{ _id: undefined }] }, new Map([["_id", undefined]])];
     [mongo.bulkWrite(filters.map((filter) => write("deleteMany", { filter }))).deletedCount, ids()]`,
    "[ 0, '1,2,3' ]",
  ],
  "undefined is stored as null, unless it is to be ignored": [
    `mongo.bulkWrite([insert({ _id: 4, n: undefined }), write("updateOne", { filter: { _id: 3 }, update: { $set: { n: undefined } } })]);
     mongo.bulkWrite([insert({ _id: 5, n: undefined })], { ignoreUndefined: true });
     db.a.find({ _id: { $gt: 2 } }).toArray()`,
    "[ { _id: 3, n: null }, { _id: 4, n: null }, { _id: 5 } ]",
  ],
  "values keep their types": [
    `const values = { _id: 4, double: Double(1), long: 5n, decimal: Decimal128("1.10"), date: new Date(0), regex: /a/s, binData: UUID() };
     mongo.bulkWrite([insert(values)]);
     Object.keys(values).slice(1).filter((type) => db.a.countDocuments({ [type]: { $type: type, $eq: values[type] } }) !== 1)`,
    "[]",
  ],
  "Maps are documents and updates": [
    `const { insertResults } = mongo.bulkWrite([
       insert(new Map([["_id", 4]])), insert(new Map([["n", 5]])),
       write("updateOne", { filter: new Map([["_id", 4]]), update: new Map([["$set", { n: 4 }]]) }),
     ], { verboseResults: 1 });
     [0, 1].map((place) => db.a.findOne({ _id: insertResults.get(place).insertedId }).n)`,
    "[ 4, 5 ]",
  ],
  "a sort chooses what is updated or replaced": [
    `mongo.bulkWrite([
       write("replaceOne", { filter: {}, replacement: {}, sort: { n: -1 } }),
       write("updateOne", { filter: {}, update: { $inc: { n: 10 } }, sort: { n: -1 } }),
     ]);
     db.a.find().toArray()`,
    "[ { _id: 1, n: 1 }, { _id: 2, n: 12 }, { _id: 3 } ]",
  ],
  "a write that lacks a field is named": [
    `mongo.bulkWrite([insert({}), write("replaceOne", { filter: {} })])`,
    { ...INVALID, message: /Write 1 .*"replacement"/ },
  ],
  "ordered writes stop at a failure": [
    `const error = thrown(() => mongo.bulkWrite([4, 1, 5].map((_id) => insert({ _id }))));
     [error.name, codes(error), error.partialResult.insertedCount, ids()].join(" ")`,
    "MongoClientBulkWriteError 1:11000 1 1,2,3,4",
  ],
  "unordered writes go on": [
    `const error = thrown(() => mongo.bulkWrite([1, 4, 2, 5].map((_id) => insert({ _id })), { ordered: 0 }));
     [codes(error), error.partialResult.insertedCount, ids()].join(" ")`,
    "0:11000,2:11000 2 1,2,3,4,5",
  ],
  "a failure says why a document is invalid": [
    `thrown(() => mongo.bulkWrite([insert({ n: 0 }, "test.positive")])).writeErrors.get(0).errInfo.details.reason`,
    "comparison failed",
  ],
  "an unmet write concern hides no failed write": [
    `const error = thrown(() => mongo.bulkWrite([4, 1, 5].map((_id) => insert({ _id })), { ...UNMET, ordered: false }));
     [codes(error), error.writeConcernErrors.map(({ code }) => code), error.partialResult.insertedCount].join(" ")`,
    "1:11000 100 2",
  ],
  "nor do ordered writes then go on with their next command": [
    `const error = thrown(() => mongo.bulkWrite([...Array(100000).fill(insert({ _id: 1 })), insert({ _id: 4 })], UNMET));
     [codes(error), error.writeConcernErrors.length, ids()].join(" ")`,
    "0:11000 1 1,2,3",
  ],
  "places count on through several commands": [
    `const big = "x".repeat(13e6), writes = [4, 1, 5, 2].map((_id) => insert({ _id, big }));
     const error = thrown(() => mongo.bulkWrite([...writes, insert({ _id: 6 })], { ordered: false, verboseResults: true }));
     [codes(error), [...error.partialResult.insertResults.keys()]].join(" ")`,
    "1:11000,3:11000 0,2,4",
  ],
  "a lost connection is tried again": [
    `failNext(["bulkWrite"], { closeConnection: true }); mongo.bulkWrite([insert({ _id: 4 })]); ids()`,
    "1,2,3,4",
  ],
  "a refusal names its cause": [
    `mongo.bulkWrite([insert({}, "nodot")])`,
    { name: "MongoClientBulkWriteError", message: /nodot/ },
  ],
  "a session's writes belong to its transaction": [
    `const session = mongo.startSession(); session.startTransaction(); session.bulkWrite([insert({ _id: 4 })]);
     const outside = ids(); session.commitTransaction(); [outside, ids()]`,
    "[ '1,2,3', '1,2,3,4' ]",
  ],
  "withTransaction tries again after a write conflict": [
    `const session = mongo.startSession(), increase = { filter: { _id: 1 }, update: { $inc: { n: 10 } } };
     let tries = 0;
     session.withTransaction(() => {
       session.getDatabase("test").a.findOne();
       if (++tries === 1) db.a.updateOne(increase.filter, increase.update, { w: "majority" });
       session.bulkWrite([write("updateOne", increase)]);
     });
     [tries, db.a.findOne({ _id: 1 }).n]`,
    "[ 2, 21 ]",
  ],
};

Deno.test("Mongo.bulkWrite on a real server", { ignore: !await serverAtLeast("8.0") }, async (t) => {
  await using server = await startMongod({ replicaSet: true });
  const checks = Object.entries(CHECKS).map(([label, [code, expected]]) => [label, [`refill();\n${code}`, expected]]);
  await assertChecks(t, [server.uri()], { "set-up": [SET_UP, ""], ...Object.fromEntries(checks) });

  const inserts = `[1, 1].map((_id) => ({ namespace: "test." + name, name: "insertOne", document: { _id } }))`;
  const run = (code: string, ...flags: string[]) => runShell([server.uri(), "--quiet", ...flags, "--eval", code]);

  await t.step("an uncaught error says what failed and what was done", async () => {
    const { stderr, exit } = await run(`const name = "text"; db.getMongo().bulkWrite(${inserts}, { w: 3 })`);
    assert.match(stderr, /^Write 1: E11000 .*\nWrite concern: Not enough .*\nResult: {\s+insertedCount: 1,/m);
    assert.equal(exit, 1);
  });

  await t.step("--json writes the Maps of an error and its result", async () => {
    const code = `const name = "json"; db.getMongo().bulkWrite(${inserts}, { verboseResults: true })`;
    const { writeErrors, partialResult } = JSON.parse((await run(code, "--json=relaxed")).stdout);
    assert.deepEqual([writeErrors[1].code, partialResult.insertResults], [11000, { 0: { insertedId: 1 } }]);
  });

  await t.step("a program's functions are sent, and its documents left as they are", async () => {
    await using api = await openApi(server.uri());
    const namespace = "test.program", document = Object.freeze({ n: 1 });
    const { insertedCount, deletedCount } = await api.mongo.bulkWrite([
      { namespace, name: "insertOne", document },
      { namespace, name: "deleteMany", filter: { $where: new Function("return false") as () => boolean } },
    ]);
    assert.deepEqual([insertedCount, deletedCount], [1, 0]);
  });
});
