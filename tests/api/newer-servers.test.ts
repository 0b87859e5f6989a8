// What servers after 6.0 have added, and what older ones make of it.
import { assert } from "../support/assert.ts";
import { serverAtLeast, startMongod } from "../support/mongod.ts";
import { assertChecks, runShell } from "../support/run.ts";

const [HAS_7_0, HAS_8_0, HAS_8_2] = await Promise.all(["7.0", "8.0", "8.2"].map(serverAtLeast));

const FROM_7_0 = {
  "a compound wildcard index": [
    `const name = db.wild.createIndex({ kind: 1, "specs.$**": 1 }); db.wild.insertOne({ kind: 1, specs: { a: 2 } });
     [name, db.wild.find({ kind: 1, "specs.a": 2 }).hint(name).itcount(), db.wild.dropIndex({ kind: 1, "specs.$**": 1 }).ok]`,
    "[ 'kind_1_specs.$**_1', 1, 1 ]",
  ],
  "a time series with buckets of its own size": [
    `db.createCollection("minutes", { timeseries: { timeField: "at", bucketMaxSpanSeconds: 60, bucketRoundingSeconds: 60 } });
     db.minutes.insertMany([0, 59, 60].map((second) => ({ at: new Date(second * 1000) })));
     db.minutes.stats().timeseries.bucketCount`,
    "2",
  ],
  "a stream resumes between the parts of a large event": [
    `db.createCollection("large", { changeStreamPreAndPostImages: { enabled: true } });
     db.large.insertOne({ text: "x".repeat(9e6) });
     const images = { fullDocument: "required", fullDocumentBeforeChange: "required" };
     const watch = (options) => db.large.watch([{ $changeStreamSplitLargeEvent: {} }], { ...images, ...options });
     const first = watch(); db.large.updateOne({}, { $set: { n: 1 } });
     const { splitEvent } = first.next(), second = watch({ resumeAfter: first.getResumeToken() });
     const parts = [splitEvent, second.next().splitEvent]; first.close(); second.close(); parts`,
    "[ { fragment: 1, of: 2 }, { fragment: 2, of: 2 } ]",
  ],
} satisfies Parameters<typeof assertChecks>[2];

const FROM_8_0 = {
  "a sort chooses what is updated or replaced": [
    `db.sorted.insertMany([1, 2, 3, 4, 5].map((_id) => ({ _id })));
     const [open, sort] = [{ by: null }, { _id: -1 }];
     db.sorted.updateOne(open, { $set: { by: "a" } }, { sort });
     db.sorted.replaceOne(open, { by: "b" }, { sort: new Map([["_id", -1]]) });
     db.sorted.bulkWrite([
       { updateOne: { filter: open, update: { $set: { by: "c" } }, sort } },
       { replaceOne: { filter: open, replacement: { by: "d" }, sort } },
     ]);
     db.sorted.find().toArray().map(({ by }) => by)`,
    "[ undefined, 'd', 'c', 'b', 'a' ]",
  ],
  "an explanation shows the query's settings": [
    `db.adminCommand({ setQuerySettings: { find: "sorted", filter: { by: "a" }, $db: "test" }, settings: { queryFramework: "classic" } });
     db.sorted.find({ by: "b" }).explain().queryPlanner.querySettings`,
    "{ queryFramework: 'classic' }",
  ],
} satisfies Parameters<typeof assertChecks>[2];

Deno.test("the features of newer servers", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], {
    ...HAS_7_0 && FROM_7_0,
    ...HAS_8_0 && FROM_8_0,
    "expanded events": [
      `const stream = db.watch([{ $match: { "ns.coll": "events" } }], { showExpandedEvents: true });
       db.createCollection("events"); db.events.createIndex({ n: 1 }); db.events.dropIndex("n_1"); db.events.drop();
       const seen = []; stream.forEach(({ operationType }) => { seen.push(operationType); return operationType !== "drop"; });
       seen.filter((type) => type !== "startIndexBuild").join()`,
      "create,createIndexes,dropIndexes,drop",
    ],
    "rawData indexes the buckets of a time series, and older servers do not get it": [
      `db.createCollection("raw", { timeseries: { timeField: "at", metaField: "sensor" } });
       const name = db.raw.createIndex({ meta: -1 }, { rawData: true });
       db.raw.getIndexes().find((index) => index.name === name).key`,
      HAS_8_2 ? "{ sensor: -1 }" : "{ meta: -1 }",
    ],
    "an unmet write concern hides no failed write of a collection's": [
      `const documents = [{ _id: 1 }, { _id: 1 }], unmet = { w: 3, wtimeout: 1 };
       const ways = [
         (c) => c.insertMany(documents, unmet),
         (c) => c.insertMany([...documents, ...Array.from({ length: 2000 }, () => ({}))], unmet),
         (c) => c.bulkWrite(documents.map((document) => ({ insertOne: { document } })), unmet),
       ];
       ways.map((way, n) => { try { way(db["unmet" + n]); } catch ({ code, writeErrors }) {
         return code + " " + writeErrors.map(({ index, code }) => index + ":" + code);
       } })`,
      "[ '100 1:11000', '100 1:11000', '100 1:11000' ]",
    ],
  });

  await t.step("a deletion cannot be sorted, and says so", async () => {
    const calls = ["deleteOne({}, { sort: { n: 1 } })", "bulkWrite([{ deleteOne: { filter: {}, sort: { n: 1 } } }])"];
    for (const call of calls) {
      const { stderr } = await runShell([server.uri(), "--quiet", "--eval", `db.none.${call}`]);
      assert.match(stderr, /ignores "sort".*findOneAndDelete/);
    }
  });
});
