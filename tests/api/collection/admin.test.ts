import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks } from "../../support/run.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const COUNTING = "function () { emit(this.kind, 1); }, function (kind, ones) { return Array.sum(ones); }";

const MEASURES = {
  "stats": [
    `db.a.insertMany(Array.from({ length: 10 }, (_, _id) => ({ _id, kind: _id % 2 }))); db.a.createIndex({ kind: 1 });
     const { ns, count, size, avgObjSize, nindexes, capped, sharded } = db.a.stats();
     [ns, count, size, avgObjSize, nindexes, capped, sharded].join()`,
    "test.a,10,240,24,2,false,false",
  ],
  "a scale divides sizes but not the average": [
    "[db.a.stats(10), db.a.stats({ scale: 10 })].map((s) => [s.size, s.avgObjSize, s.scaleFactor].join())",
    "[ '24,24,10', '24,24,10' ]",
  ],
  "a scale is positive": ["db.a.stats(-1)", INVALID],
  "index details come on request, for all indexes or one": [
    `const detailed = (options) => Object.keys(db.a.stats(options).indexDetails ?? {}).join();
     [{}, { indexDetails: true }, { indexDetails: true, indexDetailsKey: { kind: 1 } },
      { indexDetails: true, indexDetailsName: "_id_" }].map(detailed)`,
    "[ '', '_id_,kind_1', 'kind_1', '_id_' ]",
  ],
  "an index is chosen one way": ["db.a.stats({ indexDetailsKey: { kind: 1 }, indexDetailsName: 'x' })", INVALID],
  "stats of a missing collection": ["db.nope.stats()", { codeName: "NamespaceNotFound" }],
  "the sizes agree with stats": [
    `db.adminCommand({ fsync: 1 });
     const { size, storageSize, totalIndexSize } = db.a.stats();
     [db.a.dataSize() === size, db.a.storageSize() === storageSize, db.a.totalIndexSize() === totalIndexSize,
      db.a.totalSize() === storageSize + totalIndexSize, totalIndexSize > 0]`,
    "[ true, true, true, true, true ]",
  ],
  "totalIndexSize takes no argument": ["db.a.totalIndexSize(true)", INVALID],
  "latencyStats counts operations": [
    "const [{ ns, latencyStats: { writes } }] = db.a.latencyStats(); [ns, writes.ops, 'histogram' in writes]",
    "[ 'test.a', Long('1'), false ]",
  ],
  "latencyStats chains pretty, and stays an array": [
    `const result = db.a.latencyStats({ histograms: true }).pretty();
     [Array.isArray(result), Object.keys(result), Object.keys(result[0].latencyStats.writes.histogram[0])]`,
    "[ true, [ '0' ], [ 'micros', 'count' ] ]",
  ],
  "latencyStats prints as an array": ["db.a.latencyStats().pretty()", /^\[\n {2}{\n {4}ns: 'test.a',[^]*\n {2}}\n]$/],
};

const CHANGES = {
  "validate": [
    `[undefined, true, { full: true }, { repair: true }, { checkBSONConformance: true }]
       .map((options) => db.a.validate(options)).map(({ valid, nrecords }) => valid && nrecords)`,
    "[ 10, 10, 10, 10, 10 ]",
  ],
  "validate in the background, which a lone server refuses from 8.0 on": [
    "db.a.validate({ background: true }).nrecords",
    await serverAtLeast("8.0") ? { codeName: "CommandNotSupported" } : "10",
  ],
  "validate finds documents that break the validator": [
    "db.odd.insertOne({}); db.odd.runCommand('collMod', { validator: { n: 1 } }); db.odd.validate().nNonCompliantDocuments",
    "1",
  ],
  "validate checks metadata alone": ["db.a.validate({ metadata: true }).valid", "true"],
  "validate refuses metadata with full": ["db.a.validate({ metadata: true, full: true })", { code: 72 }],
  "exists": ["[db.a.exists().type, db.nope.exists()]", "[ 'collection', null ]"],
  "convertToCapped": [
    "db.c.insertOne({}); [db.c.isCapped(), db.c.convertToCapped(4096), db.c.isCapped(), db.c.stats(1024).maxSize]",
    "[ false, { ok: 1 }, true, 4 ]",
  ],
  "isCapped of a missing collection": ["db.nope.isCapped()", { name: "MongoshRuntimeError", message: /test.nope/ }],
  "renameCollection": [
    "db.from.insertOne({ _id: 1 }); [db.from.renameCollection('to'), db.from.exists(), db.to.findOne()]",
    "[ { ok: 1 }, null, { _id: 1 } ]",
  ],
  "renameCollection spares the target": ["db.to.renameCollection('c')", { codeName: "NamespaceExists" }],
  "dropTarget: false spares it too": ["db.to.renameCollection('c', { dropTarget: false })", { code: 48 }],
  "dropTarget replaces it": ["db.to.renameCollection('c', true); db.c.findOne()", "{ _id: 1 }"],
  "drop": ["[db.c.drop(), db.c.exists()]", "[ true, null ]"],
  "drop of a missing collection, which succeeds from 7.0 on": ["db.c.drop()", `${await serverAtLeast("7.0")}`],
  "drop and renameCollection keep to the maxTimeMS setting": [
    `db.slow.insertOne({}); config.set("maxTimeMS", 50000); db.setProfilingLevel(2);
     db.slow.renameCollection("slower"); db.slower.drop();
     db.setProfilingLevel(0); config.reset("maxTimeMS");
     db.system.profile.countDocuments({ "command.maxTimeMS": 50000, $or: [{ "command.drop": /./ }, { "command.to": /./ }] })`,
    "2",
  ],
  "drop honours a bare write concern": ["db.a.drop({ w: 3 })", { codeName: "BadValue" }],
  "drop takes the state of encryption along": [
    `for (const name of ["e", "enxcol_.e.esc", "enxcol_.e.ecoc"]) db.createCollection(name);
     [db.e.drop({ encryptedFields: { fields: [] } }), db.getCollectionInfos({ name: /^e/ })]`,
    "[ true, [] ]",
  ],
  "runCommand names the collection": [
    "[db.a.runCommand('count', { query: { kind: 1 } }).n, db.a.runCommand({ count: 'a' }).n]",
    "[ 5, 10 ]",
  ],
  "runCommand keeps to its collection": ["db.a.runCommand('drop', { drop: 'odd' })", INVALID],
  "runCommand drops no fields": ["db.a.runCommand({ count: 'a' }, { query: {} })", INVALID],
  "mapReduce gives its results inline, and calls arrow functions": [
    `db.a.mapReduce(${COUNTING}, {
       out: { inline: 1 }, query: { kind: 1 }, scope: { times: 3 }, finalize: (kind, n) => n * times }).results`,
    "[ { _id: 1, value: 15 } ]",
  ],
  "mapReduce writes to a collection": [
    `[db.a.mapReduce(${COUNTING}, "kinds"), db.kinds.findOne({ _id: 0 })]`,
    "[ { result: 'kinds', ok: 1 }, { _id: 0, value: 5 } ]",
  ],
  "an explained mapReduce writes nothing": [
    `["stages" in db.a.mapReduce(${COUNTING}, { out: "never", explain: true }), db.never.exists()]`,
    "[ true, null ]",
  ],
  "mapReduce needs out": [`db.a.mapReduce(${COUNTING}, {})`, { ...INVALID, message: /"out"/ }],
  "compaction needs encryption": ["db.a.compactStructuredEncryptionData()", { ...INVALID, message: /encryption/ }],
};

const PLANS = {
  "the plan cache lists plans": [
    `db.a.createIndex({ kind: 1, other: 1 });
     db.a.find({ kind: 1 }).toArray(); db.a.find({ kind: { $gt: 0 } }, { kind: 1 }).sort({ _id: 1 }).toArray();
     globalThis.cache = db.a.getPlanCache();
     [cache.list().length, cache.list([{ $count: "plans" }])]`,
    "[ 2, [ { plans: 2 } ] ]",
  ],
  "it forgets one shape": [
    "cache.clearPlansByQuery({ kind: { $gt: 5 } }, { kind: 1 }, { _id: 1 }); cache.list()[0].createdFromQuery.query",
    "{ kind: 1 }",
  ],
  "it forgets all": ["[cache.clear(), cache.list()]", "[ { ok: 1 }, [] ]"],
  "it prints its collection": ["cache", "PlanCache for collection a."],
  "getPlansByQuery is gone": ["cache.getPlansByQuery({})", { name: "MongoshDeprecatedError", message: /list\(\)/ }],
  "listQueryShapes is gone": ["cache.listQueryShapes()", { name: "MongoshDeprecatedError", message: /list\(\)/ }],
};

const COLL_MOD = {
  "collMod changes an index's expiry": [
    `db.visits.createIndex({ at: 1 }, { expireAfterSeconds: 60 });
     const reply = db.runCommand({ collMod: "visits", index: { keyPattern: { at: 1 }, expireAfterSeconds: 120 } });
     [reply.expireAfterSeconds_old, reply.expireAfterSeconds_new]`,
    "[ Long('60'), Long('120') ]",
  ],
  "collMod hides an index": [
    "db.runCommand({ collMod: 'visits', index: { name: 'at_1', hidden: true } }); db.visits.getIndexes()[1].hidden",
    "true",
  ],
  "collMod prepares a unique index": [
    `db.tags.insertMany([{ _id: 1, tag: "a" }, { _id: 2, tag: "a" }]); db.tags.createIndex({ tag: 1 });
     db.runCommand({ collMod: "tags", index: { name: "tag_1", prepareUnique: true } });
     db.tags.insertOne({ tag: "a" })`,
    { code: 11000 },
  ],
  "collMod names the duplicates": [
    `try { db.runCommand({ collMod: "tags", index: { name: "tag_1", unique: true }, dryRun: true }); }
     catch (error) { print(error.codeName, error.violations); }`,
    "CannotConvertIndexToUnique [ { ids: [ 1, 2 ] } ]",
  ],
  "collMod makes an index unique": [
    `db.tags.deleteOne({ _id: 2 }); db.runCommand({ collMod: "tags", index: { name: "tag_1", unique: true } });
     db.tags.getIndexes()[1].unique`,
    "true",
  ],
  "collMod sets a validator": [
    `db.runCommand({ collMod: "tags", validator: { $jsonSchema: { required: ["tag"] } }, validationLevel: "moderate" });
     try { db.tags.insertOne({ _id: 3 }); }
     catch ({ code, errInfo }) { print(code, errInfo.details.schemaRulesNotSatisfied[0].missingProperties); }`,
    "121 [ 'tag' ]",
  ],
  "collMod makes a validator only warn": [
    "db.runCommand({ collMod: 'tags', validationAction: 'warn' }); db.tags.insertOne({ _id: 3 }).insertedId",
    "3",
  ],
  "collMod changes a view": [
    `db.createView("v", "a", []); db.runCommand({ collMod: "v", viewOn: "tags", pipeline: [{ $project: { _id: 1 } }] });
     db.v.find().toArray()`,
    "[ { _id: 1 }, { _id: 3 } ]",
  ],
  "collMod changes a time series": [
    `db.createCollection("series", { timeseries: { timeField: "at" } });
     db.runCommand({ collMod: "series", expireAfterSeconds: 99 });
     db.runCommand({ collMod: "series", timeseries: { granularity: "hours" } });
     const { expireAfterSeconds, timeseries } = db.series.exists().options;
     db.runCommand({ collMod: "series", expireAfterSeconds: "off" });
     [expireAfterSeconds, timeseries.granularity, db.series.exists().options.expireAfterSeconds]`,
    "[ Long('99'), 'hours', undefined ]",
  ],
  "stats of a time series": [
    "db.series.insertOne({ at: new Date() }); const { timeseries } = db.series.stats(); [timeseries.bucketCount, timeseries.bucketsNs]",
    "[ 1, 'test.system.buckets.series' ]",
  ],
  "collMod resizes a capped collection": [
    `db.createCollection("ring", { capped: true, size: 4096 });
     db.runCommand({ collMod: "ring", cappedSize: 8192, cappedMax: 2 });
     for (const _id of [1, 2, 3]) db.ring.insertOne({ _id });
     [db.ring.exists().options.size, db.ring.distinct("_id")]`,
    "[ 8192, [ 2, 3 ] ]",
  ],
};

Deno.test("a collection is measured, checked, changed and dropped", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], { ...MEASURES, ...CHANGES, ...PLANS, ...COLL_MOD });
});

Deno.test("administration on a replica set", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await assertChecks(t, [server.uri()], {
    "collMod turns pre- and post-images on": [
      `db.a.insertOne({ _id: 1, n: 1 });
       db.runCommand({ collMod: "a", changeStreamPreAndPostImages: { enabled: true } });
       const changes = db.a.watch([], { fullDocumentBeforeChange: "required", fullDocument: "required" });
       db.a.updateOne({ _id: 1 }, { $inc: { n: 1 } });
       const { fullDocumentBeforeChange, fullDocument } = changes.next();
       changes.close();
       [fullDocumentBeforeChange.n, fullDocument.n]`,
      "[ 1, 2 ]",
    ],
    "a commit quorum that can be met": ["db.a.createIndex({ n: 1 }, {}, 'majority')", "n_1"],
    "a commit quorum that cannot": ["db.a.createIndex({ m: 1 }, {}, 3)", { codeName: "UnsatisfiableCommitQuorum" }],
    "results hold no cluster time": [
      "[db.createCollection('b'), db.b.renameCollection('c'), db.getSiblingDB('x').dropDatabase()]",
      "[ { ok: 1 }, { ok: 1 }, { ok: 1, dropped: 'x' } ]",
    ],
    "an unmet write concern is an error": ["db.c.drop({ w: 3, wtimeout: 10 })", { code: 100 }],
    "collections and indexes belong to their transaction": [
      `db.getMongo().setWriteConcern("majority");
       const session = db.getMongo().startSession();
       session.startTransaction();
       const inside = session.getDatabase("test");
       inside.createCollection("t");
       [inside.t.createIndex({ n: 1 }), session.abortTransaction(), db.t.exists()]`,
      "[ 'n_1', undefined, null ]",
    ],
    "reports on the server itself ignore the read concern": [
      "db.getMongo().setReadConcern('majority'); [db.currentOp().ok, db.a.getPlanCache().list()]",
      "[ 1, [] ]",
    ],
  });
});
