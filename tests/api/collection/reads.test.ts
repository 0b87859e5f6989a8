import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/process.ts";
import { assertCrud, INVALID_ARGUMENT, INVALID_INPUT } from "../crud-support.ts";

Deno.test("the methods that read", (t) =>
  assertCrud(t, {
    "find takes a filter, a projection and options": [
      "line(c.find({ a: 1 }, { s: 1 }, { sort: { _id: -1 }, limit: 1 }).toArray())",
      "[ { _id: 2, s: 'X' } ]",
    ],
    "find takes an ObjectId": ["const { insertedId } = c.insertOne({ a: 7 }); c.find(insertedId).next().a", "7"],
    "find refuses a function": ["c.find(() => true).next()", { ...INVALID_ARGUMENT, message: /\$where/ }],
    "find takes BSON numbers": ["ids(c.find({}, null, { skip: Long('1'), limit: Int32(1) }))", "[ 2 ]"],
    "find refuses a limit that is text": ["c.find({}, null, { limit: '1' }).next()", INVALID_ARGUMENT],
    "find takes variables": ["ids(c.find({ $expr: { $eq: ['$a', '$$n'] } }, null, { let: { n: 2 } }))", "[ 3 ]"],
    "find with explain gives the plan": ["c.find({}, null, { explain: true }).executionStats.nReturned", "3"],
    "findOne gives one document or null": [
      "line([c.findOne({ a: 1 }, { s: 1 }, { skip: 1 }), c.findOne({ a: 9 })])",
      "[ { _id: 2, s: 'X' }, null ]",
    ],
    "findOne sends one command": ["line(commands(() => c.findOne()))", "[ { find: 'c', filter: {}, limit: 1 } ]"],
    "findOne with explain": ["c.findOne({}, null, { explain: 'executionStats' }).executionStats.nReturned", "1"],
    "reads can ask for other types": [
      `const long = [{ $project: { n: { $toLong: "$a" } } }];
      line([
        c.find({}, null, { promoteValues: false }).next().a,
        c.findOne({}, null, { promoteValues: false }).a,
        c.aggregate(long).next().n,
        c.aggregate(long, { promoteLongs: true }).next().n,
        c.find({}, { _id: 1 }, { raw: true }).next().length,
      ])`,
      "[ Int32(1), Int32(1), Long('1'), 1, 14 ]",
    ],
    "count": ["[c.count(), c.count({ a: 1 }), c.count({}, { skip: 2 }), c.count({}, { limit: 2 })]", "[ 3, 2, 1, 2 ]"],
    "count with a collation": ["c.count({ s: 'x' }, { collation: { locale: 'en', strength: 2 } })", "2"],
    "count with a missing index": ["c.count({}, { hint: 'nope' })", { codeName: "BadValue" }],
    "count sends its options": [
      "line(command(() => c.count({}, { limit: 5, skip: 1, hint: 'a_1', maxTimeMS: 9000, readConcern: 'local' })))",
      "{ count: 'c', query: {}, limit: 5, skip: 1, hint: 'a_1', maxTimeMS: 9000, readConcern: { level: 'local' } }",
    ],
    "countDocuments": ["[c.countDocuments(), c.countDocuments({ a: 1 }, { skip: 1, hint: { a: 1 } })]", "[ 3, 1 ]"],
    "estimatedDocumentCount": ["c.estimatedDocumentCount({ comment: 'why' })", "3"],
    "distinct": ["[c.distinct('list'), c.distinct('a', { s: 'x' })]", "[ [ 1, 2 ], [ 1 ] ]"],
    "distinct with a collation": ["c.distinct('s', {}, { collation: { locale: 'en', strength: 1 } }).length", "1"],
    "distinct passes a hint on": [
      "command(() => thrown(() => c.distinct('a', {}, { hint: 'a_1' }))).hint",
      "a_1",
    ],
    "aggregate takes a pipeline, or its stages": [
      "[ids(c.aggregate([{ $skip: 2 }])), ids(c.aggregate({ $skip: 1 }, { $limit: 1 })), ids(c.aggregate())]",
      "[ [ 3 ], [ 2 ], [ 1, 2, 3 ] ]",
    ],
    "aggregate sends nothing until it is read": ["commands(() => c.aggregate([{ $nope: 1 }]))", "[]"],
    "aggregate runs $out and $merge at once": [
      "c.aggregate([{ $out: 'out' }]); c.aggregate([new Map([['$merge', 'merged']])]); [db.out.count(), db.merged.count()]",
      "[ 3, 3 ]",
    ],
    "a misplaced $out fails at once": ["void c.aggregate([{ $out: 'out' }, { $skip: 1 }])", { code: 40601 }],
    "aggregate with explain writes nothing": [
      "[c.aggregate([{ $out: 'never' }], { explain: true }).ok, db.never.count()]",
      "[ 1, 0 ]",
    ],
    "aggregate with explain: false runs": ["ids(c.aggregate([], { explain: false }))", "[ 1, 2, 3 ]"],
    "aggregate sends its options": [
      `const options = { allowDiskUse: 1, hint: "a_1", let: { n: 1 }, batchSize: 9, collation: { locale: "en" } };
      line(command(() => c.aggregate([], options).next()))`,
      "{ aggregate: 'c', pipeline: [], allowDiskUse: true, hint: 'a_1', let: { n: 1 }, cursor: { batchSize: 9 }, " +
      "collation: { locale: 'en' } }",
    ],
    "aggregate names a missing stage": ["c.aggregate([{ $skip: 1 }, undefined])", { ...INVALID_INPUT, message: /1/ }],
  }));

// Without the relay, which would itself reorder the keys.
Deno.test("a Map keeps the order of a sort, a hint and bounds, and an object draws a warning", async () => {
  await using mongod = await startMongod();
  const script = `const keys = (b, seven) => new Map([["b", b], ["7", seven]]);
    db.c.createIndex(keys(1, 1));
    db.c.insertMany([{ _id: 1, b: 2, 7: 1 }, { _id: 2, b: 1, 7: 2 }]);
    [
      db.c.find().sort(keys(1, 1)),
      db.c.aggregate([{ $sort: keys(1, 1) }]),
      db.c.find().hint(keys(1, 1)),
      db.c.find().hint(keys(1, 1)).min(keys(2, 0)),
      db.c.find().sort({ b: 1, 2024: 1 }),
    ].map((cursor) => cursor.map(({ _id }) => _id).toArray()).join(" ")`;
  const { stdout, stderr } = await runShell([mongod.uri(), "--quiet", "--eval", script]);
  assert.equal(stdout, "2,1 2,1 2,1 1 2,1\n");
  assert.match(stderr, /^Warning: [^\n]*"2024"[^\n]*Map[^\n]*\n$/);
});
