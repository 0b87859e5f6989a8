import { assertChecks } from "../../support/checks.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertCrud, INVALID_ARGUMENT, INVALID_INPUT } from "../crud-support.ts";

const SET = "{ $set: { z: 1 } }";

/** Each write method, with its options left open. */
const WRITES = [
  "insertOne({}, OPTIONS)",
  "insertMany([{}], OPTIONS)",
  "insert({}, OPTIONS)",
  "save({ _id: 1 }, OPTIONS)",
  `updateOne({}, ${SET}, OPTIONS)`,
  `updateMany({}, ${SET}, OPTIONS)`,
  `update({}, ${SET}, OPTIONS)`,
  "replaceOne({}, {}, OPTIONS)",
  "deleteOne({}, OPTIONS)",
  "deleteMany({}, OPTIONS)",
  "remove({}, OPTIONS)",
  "findOneAndDelete({}, OPTIONS)",
  "findOneAndReplace({}, {}, OPTIONS)",
  `findOneAndUpdate({}, ${SET}, OPTIONS)`,
  "findAndModify({ query: {}, remove: true, ...OPTIONS })",
  "bulkWrite([{ deleteOne: { filter: {} } }], OPTIONS)",
  "initializeOrderedBulkOp(OPTIONS).insert({}).execute()",
  "initializeUnorderedBulkOp().insert({}).execute(OPTIONS)",
  "aggregate([{ $out: 'out' }], OPTIONS)",
];

const BARE_CONCERNS = Object.fromEntries(WRITES.map((call): [string, [string, string]] => [
  `a bare write concern: ${call}`,
  [
    `command(() => c.${call.replace("OPTIONS", "{ w: 1, wtimeout: 9000, j: false }")}).writeConcern`,
    "{ w: 1, wtimeout: 9000, j: false }",
  ],
]));

Deno.test("the methods that write", (t) =>
  assertCrud(t, {
    "every insert keeps a null _id, and makes a new one for undefined": [
      `const ways = [
        (document) => c.insertOne(document).insertedId,
        (document) => c.insertMany([document]).insertedIds[0],
        (document) => c.bulkWrite([{ insertOne: { document } }, { deleteOne: { filter: { z: 1 } } }]).insertedIds[0],
        (document) => c.initializeOrderedBulkOp().insert(document).execute().insertedIds[0],
        (document) => c.save(document).insertedId,
        (document) => c.insertOne(document, { forceServerObjectId: true }) && ids()[0],
      ];
      const kinds = (make) => new Set(ways.flatMap((way) => {
        c.deleteMany({});
        return [way(make()), ...ids()].map((id) => id?._bsontype ?? id);
      }));
      line([() => ({ _id: null }), () => new Map([["_id", null]]), () => ({ _id: undefined })].map((make) => [...kinds(make)]))`,
      "[ [ null ], [ null ], [ 'ObjectId' ] ]",
    ],
    ...BARE_CONCERNS,
    "writeConcern wins over bare fields": [
      "command(() => c.deleteOne({}, { w: 3, j: false, writeConcern: { w: 1 } })).writeConcern",
      "{ w: 1, j: false }",
    ],
    "a write concern may be a Map": [
      "command(() => c.deleteOne({}, { writeConcern: new Map([['w', 1]]) })).writeConcern",
      "{ w: 1 }",
    ],
    "options may be a Map": [
      `[c.remove({}, new Map([["justOne", true]])).deletedCount, command(() => c.save({ _id: 1 }, new Map([["comment", "why"]]))).comment]`,
      "[ 1, 'why' ]",
    ],
    "explain: 0 runs the write": [`c.updateOne({}, ${SET}, { explain: 0 }).modifiedCount`, "1"],
    "a transaction on a lone server is refused for what it is": [
      `const session = db.getMongo().startSession(), inside = session.getDatabase("test").c;
      [() => inside.insertOne({}), () => inside.insertMany([{}])]
        .map((write) => /only allowed on a replica set/.test(thrown(() => session.withTransaction(write)).message))`,
      "[ true, true ]",
    ],
    "a write concern that cannot be met": ["c.deleteOne({}, { w: 3, wtimeout: 100 })", { name: "MongoServerError" }],

    "insertOne": ["c.insertOne({ _id: 4 })", "{ acknowledged: true, insertedId: 4 }"],
    "insertOne leaves the caller's document alone": [
      "const d = { n: 1 }; const { insertedId } = c.insertOne(d); [d, c.findOne(insertedId).n]",
      "[ { n: 1 }, 1 ]",
    ],
    "insertOne gives the _id of a Map": [
      "c.findOne({ _id: c.insertOne(new Map([['n', 5]])).insertedId }).n + c.insertOne(new Map([['_id', 9]])).insertedId",
      "14",
    ],
    "an insert gives back the very _id that it was given": [
      `const [one, many] = [ObjectId(), UUID()];
      [c.insertOne({ _id: one }).insertedId === one, c.insertMany([{ _id: many }]).insertedIds[0] === many]`,
      "[ true, true ]",
    ],
    "an error that was caught can be stored, whole or spread": [
      `const one = thrown(() => c.insertOne({ _id: 1 })), many = thrown(() => c.insertMany([{ _id: 1 }]));
      c.insertOne({ _id: 4, error: one });
      c.insertMany([{ _id: 5, error: many }, { _id: 6, error: { ...one } }]);
      c.updateOne({ _id: 1 }, { $set: { error: thrown(() => c.updateOne({}, { a: 1 })) } });
      line([ids(c.find({ "error.code": 11000 })), c.findOne({ _id: 1 }).error])`,
      "[ [ 4, 5, 6 ], { errorLabelSet: {} } ]",
    ],
    "an error takes a label of the script's": [
      `const error = thrown(() => c.insertOne({ _id: 1 })); error.addErrorLabel("Seen");
      [error.hasErrorLabel("Seen"), error.errorLabels]`,
      "[ true, [ 'Seen' ] ]",
    ],
    "the document in a write error keeps its types for a second try": [
      `const { op } = thrown(() => c.insertMany([{ _id: 1, n: [Double(2), 2, 2.5, 2 ** 40, -0] }])).writeErrors[0].err;
      line(op.n)`,
      "[ Double(2), 2, 2.5, 1099511627776, -0 ]",
    ],
    "a collection's name may be blank": [
      `db.runCommand({ insert: " ", documents: [{}] }); [db.getCollection(" ").countDocuments(), db[" "].drop()]`,
      "[ 1, true ]",
    ],
    "a proxy or an heir of a collection, a cursor or a Bulk does its work": [
      `const wrap = (target) => new Proxy(target, {}), bulk = c.initializeOrderedBulkOp();
      wrap(bulk).insert({ _id: 4 }); wrap(bulk.find({ _id: 1 })).upsert().updateOne(${SET});
      const { insertedCount, modifiedCount } = bulk.execute(), cursor = wrap(wrap(c).find()).sort({ _id: -1 });
      Object.create(c).insertMany([{ _id: 5 }]);
      line([insertedCount, modifiedCount, cursor.next()._id, [...cursor].length, wrap(c)])`,
      "[ 1, 1, 5, 4, test.c ]",
    ],
    "db may be a proxy, as for a dry run": [
      `const real = db;
      db = new Proxy(real, { get: (...args) => args[1] === "dropDatabase" ? () => "skipped" : Reflect.get(...args) });
      try { print(db.dropDatabase(), db.c.countDocuments(), db.getSiblingDB("other").getName()); } finally { db = real; }`,
      "skipped 3 other",
    ],
    "insertOne refuses an array": ["c.insertOne([{}])", { ...INVALID_INPUT, message: /insertMany/ }],
    "insertOne of a duplicate": ["c.insertOne({ _id: 1 })", { name: "MongoServerError", code: 11000 }],
    "insertMany": ["c.insertMany([{ _id: 4 }, { _id: 5 }])", "{ acknowledged: true, insertedIds: { '0': 4, '1': 5 } }"],
    "insertMany stops at an error, unless unordered": [
      `thrown(() => c.insertMany([{ _id: 1 }, { _id: 4 }]));
      [thrown(() => c.insertMany([{ _id: 1 }, { _id: 5 }], { ordered: 0 })).writeErrors[0].index, ids()]`,
      "[ 0, [ 1, 2, 3, 5 ] ]",
    ],
    "insertMany with a gap inserts nothing": [
      "[thrown(() => c.insertMany([{}, null])).name, c.count()]",
      "[ 'MongoshInvalidInputError', 3 ]",
    ],
    "insertMany needs an array": ["c.insertMany({})", INVALID_ARGUMENT],
    "insert takes one or several": ["c.insert({ _id: 4 }); c.insert([{ _id: 5 }]); ids()", "[ 1, 2, 3, 4, 5 ]"],
    "a validator can be bypassed": [
      `db.runCommand({ create: "checked", validator: { ok: true } });
      [thrown(() => db.checked.insertOne({})).code, db.checked.insertOne({}, { bypassDocumentValidation: true }).acknowledged]`,
      "[ 121, true ]",
    ],
    "save inserts, then replaces the same object": [
      "const d = { n: 1 }; c.save(d); d.n = 2; c.save(d); [c.count(), c.findOne({ _id: d._id }).n]",
      "[ 4, 2 ]",
    ],
    "save upserts by _id": ["c.save({ _id: 9, n: 1 }); c.findOne({ _id: 9 })", "{ _id: 9, n: 1 }"],
    "save takes no _id for an operator": ["thrown(() => c.save({ _id: { $gt: 0 } })); c.count({ a: 1 })", "2"],

    "updateOne": [
      `line(c.updateOne({ a: 1 }, ${SET}))`,
      "UpdateResult { acknowledged: true, insertedId: null, matchedCount: 1, modifiedCount: 1, upsertedCount: 0 }",
    ],
    "upsert may be a number": [`c.updateOne({ _id: 9 }, ${SET}, { upsert: 1 }).insertedId`, "9"],
    "upsert may not be text": [`c.updateOne({ _id: 9 }, ${SET}, { upsert: "no" })`, INVALID_ARGUMENT],
    "updateOne needs operators": ["c.updateOne({}, { a: 1 })", { ...INVALID_ARGUMENT, message: /replaceOne/ }],
    "updateOne takes a Map": ["c.updateOne({}, new Map([['$inc', { a: 4 }]])); c.findOne().a", "5"],
    "updateOne and replaceOne pass a sort on": [
      `const sort = { a: -1 };
      commands(() => { thrown(() => c.updateOne({}, ${SET}, { sort })); thrown(() => c.replaceOne({}, {}, { sort })); })
        .map(({ updates }) => updates[0].sort)`,
      "[ { a: -1 }, { a: -1 } ]",
    ],
    "updateMany with a pipeline and variables": [
      "c.updateMany({ a: 1 }, [{ $set: { z: '$$n' } }], { let: { n: 7 } }); c.count({ z: 7 })",
      "2",
    ],
    "updateMany with arrayFilters": [
      "c.updateMany({ a: 2 }, { $set: { 'list.$[n]': 0 } }, { arrayFilters: [{ n: 2 }] }); c.distinct('list')",
      "[ 0, 1 ]",
    ],
    "replaceOne": ["c.replaceOne({ _id: 1 }, { b: 1 }); c.findOne()", "{ _id: 1, b: 1 }"],
    "replaceOne needs a replacement": ["c.replaceOne({})", INVALID_INPUT],
    "update takes options, or the old flags": [
      `const inc = { $inc: { n: 1 } };
      [c.update({}, inc), c.update({}, inc, { multi: true }), c.update({}, inc, false, true), c.update({ _id: 9 }, inc, 1)]
        .map((result) => result.insertedId ?? result.modifiedCount)`,
      "[ 1, 3, 3, 9 ]",
    ],
    "update refuses a mix of both forms": [`c.update({}, ${SET}, {}, true)`, INVALID_INPUT],
    "update replaces only with the old flags": [
      "c.update({ _id: 1 }, { b: 1 }, true); [c.findOne(), thrown(() => c.update({}, { b: 2 })).name]",
      "[ { _id: 1, b: 1 }, 'MongoInvalidArgumentError' ]",
    ],

    "deleteOne": ["[c.deleteOne({ a: 1 }).deletedCount, ids()]", "[ 1, [ 2, 3 ] ]"],
    "deleteOne with a collation": [
      "c.deleteOne({ s: 'X' }, { collation: { locale: 'en', strength: 2 } }); ids()",
      "[ 2, 3 ]",
    ],
    "deleteOne with a hint": ["command(() => c.deleteOne({}, { hint: { a: 1 } })).deletes[0].hint", "{ a: 1 }"],
    "deleteOne unacknowledged": ["c.deleteOne({ a: 9 }, { w: 0 }).acknowledged", "false"],
    "deleteMany": ["c.deleteMany({ a: 1 })", "{ acknowledged: true, deletedCount: 2 }"],
    "deleteMany needs a filter": ["c.deleteMany()", INVALID_INPUT],
    "deleteMany with explain deletes nothing": ["[c.deleteMany({}, { explain: true }).ok, c.count()]", "[ 1, 3 ]"],
    "remove takes justOne in any form": [
      "[true, 1, { justOne: true }, false, undefined].map((form) => { refill(); return c.remove({}, form).deletedCount })",
      "[ 1, 1, 1, 3, 3 ]",
    ],

    "findOneAndUpdate gives the document before or after": [
      `[{}, { returnDocument: "after" }, { returnNewDocument: true }, { new: true }, { returnOriginal: false },
        { returnDocument: "before", returnNewDocument: true }]
        .map((options) => { refill(); return c.findOneAndUpdate({}, { $inc: { a: 1 } }, options).a })`,
      "[ 1, 2, 2, 2, 2, 1 ]",
    ],
    "returnDocument has two values": [`c.findOneAndUpdate({}, ${SET}, { returnDocument: "new" })`, INVALID_INPUT],
    "findOneAndReplace": [
      "c.findOneAndReplace({ _id: 9 }, { b: 1 }, { upsert: true, returnNewDocument: true })",
      "{ _id: 9, b: 1 }",
    ],
    "findOneAndDelete": [
      "[c.findOneAndDelete({}, { sort: { a: -1 }, projection: { a: 1 } }), c.findOneAndDelete({ a: 2 })]",
      "[ { _id: 3, a: 2 }, null ]",
    ],
    "findAndModify updates, replaces and removes": [
      `line([
        c.findAndModify({ query: { _id: 1 }, update: ${SET}, new: true, fields: { z: 1 } }),
        c.findAndModify({ query: { _id: 1 }, update: { b: 1 }, new: true }),
        c.findAndModify({ query: { _id: 1 }, remove: true }),
        ids(),
      ])`,
      "[ { _id: 1, z: 1 }, { _id: 1, b: 1 }, { _id: 1, b: 1 }, [ 2, 3 ] ]",
    ],
    "findAndModify takes one projection": [
      "c.findAndModify({ query: {}, remove: true, fields: {}, projection: {} })",
      INVALID_INPUT,
    ],
    "findAndModify needs a query": ["c.findAndModify({ remove: true })", INVALID_INPUT],
    "findAndModify refuses to update and remove": [
      `c.findAndModify({ query: {}, remove: true, update: ${SET} })`,
      INVALID_INPUT,
    ],
  }));

// Without the relay, which decodes what passes through it.
Deno.test("the methods that change one document", async (t) => {
  await using mongod = await startMongod();
  await assertChecks(t, [mongod.uri()], {
    "give it as findOne does, with what JavaScript cannot hold": [
      `const odd = { _id: 1, pattern: BSONRegExp("a++", "x"), far: ISODate(Long("9223372036854775807")), file: DBRef("fs.files", 1) };
      db.c.insertOne(odd);
      const found = util.inspect(db.c.findOne());
      [db.c.findOneAndUpdate({}, { $unset: { none: 1 } }), db.c.findOneAndReplace({}, odd), db.c.findOneAndDelete({})]
        .map((each) => util.inspect(each) === found)`,
      "[ true, true, true ]",
    ],
    "give other types if asked": [
      "db.c.insertMany([{ _id: 1, n: 1 }, { _id: 2 }]); db.c.findOneAndUpdate({}, { $inc: { n: 1 } }, { promoteValues: false }).n",
      "Int32(1)",
    ],
    "throw errors whose details can be read": [
      `db.c.createIndex({ n: 1 }, { unique: true });
      try { db.c.findOneAndUpdate({ _id: 2 }, { $set: { n: 2 } }); } catch (error) { print(error.keyValue); }`,
      "{ n: 2 }",
    ],
  });
});
