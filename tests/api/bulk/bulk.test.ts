import { assertCrud, INVALID_ARGUMENT, INVALID_INPUT } from "../crud-support.ts";

const ORDERED = "const bulk = c.initializeOrderedBulkOp();";
const UNORDERED = "const bulk = c.initializeUnorderedBulkOp();";

Deno.test("bulk writes", (t) =>
  assertCrud(t, {
    "an error holds each failed write once, with the script's own document": [
      `const documents = [{ _id: 1 }, { a: 7 }, { _id: 2 }];
      const { writeErrors, errorResponse, result, insertedIds } = thrown(() => c.insertMany(documents, { ordered: false }));
      const lists = [errorResponse.writeErrors, result.getWriteErrors(), result.getRawResponse().writeErrors];
      [
        lists.every((list) => list === writeErrors),
        writeErrors[1].getOperation() === documents[2],
        Object.keys(insertedIds),
        c.findOne({ _id: insertedIds[1] }).a,
      ].join()`,
      "true,true,1,7",
    ],
    "every form that fails as a whole says that its counts are a lower bound": [
      `const update = { updateOne: { filter: {}, update: { $set: { z: 1 } } } };
      [
        () => c.insertMany([{}]),
        () => c.insertMany([new Map()]),
        () => c.bulkWrite([update]),
        () => c.initializeUnorderedBulkOp().insert({}).execute(),
      ].map((write) => {
        const data = { failCommands: ["insert", "update"], errorCode: 50 };
        db.adminCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data });
        const { code, message, result } = thrown(write);
        return code === 50 && /counts are a lower bound/.test(message) && result.countsAreLowerBound;
      }).join()`,
      "true,true,true,true",
    ],
    "so are those of an update of many that fails half way, but not those of a duplicate": [
      `const halfWay = { updateMany: { filter: {}, update: [{ $set: { z: { $divide: [1, { $subtract: ["$a", 2] }] } } }] } };
      line([() => c.bulkWrite([halfWay]), () => c.insertMany([{ _id: 1 }])].map((write) => thrown(write).countsAreLowerBound))`,
      "[ true, undefined ]",
    ],
    "a result prints alike after an error, which holds the driver's class of that name": [
      "thrown(() => c.insertMany([{ _id: 1 }])); c.bulkWrite([{ deleteOne: { filter: {} } }])",
      /^{\n {2}acknowledged: true/,
    ],
    "bulkWrite runs every kind of write": [
      `line(c.bulkWrite([
        { insertOne: { document: { _id: 4 } } },
        { updateOne: { filter: { _id: 5 }, update: { $set: { a: 5 } }, upsert: 1 } },
        { updateMany: { filter: { a: 1 }, update: [{ $set: { z: 1 } }] } },
        { replaceOne: { filter: { _id: 3 }, replacement: {} } },
        { deleteOne: { filter: { _id: 4 } } },
        { deleteMany: { filter: { s: "x" }, collation: { locale: "en", strength: 2 } } },
      ]))`,
      "BulkWriteResult { acknowledged: true, insertedCount: 1, insertedIds: { '0': 4 }, matchedCount: 3, " +
      "modifiedCount: 3, deletedCount: 3, upsertedCount: 1, upsertedIds: { '1': 5 } }",
    ],
    "bulkWrite and Bulk give the script's document its _id": [
      `const [first, second] = [{}, {}];
      c.bulkWrite([{ insertOne: { document: first } }]);
      c.initializeOrderedBulkOp().insert(second).execute();
      c.count({ _id: { $in: [first._id, second._id] } })`,
      "2",
    ],
    "unordered upserts keep their places, also in an error": [
      `const upsert = (_id) => ({ updateOne: { filter: { _id }, update: { $set: { a: 1 } }, upsert: true } });
      const run = (...writes) => c.bulkWrite(writes, { ordered: false });
      line([
        run(upsert(7), { insertOne: { document: {} } }, upsert(8)).upsertedIds,
        thrown(() => run(upsert(9), { insertOne: { document: { _id: 1 } } }, upsert(10))).result.upsertedIds,
      ])`,
      "[ { '0': 7, '2': 8 }, { '0': 9, '2': 10 } ]",
    ],
    "an error lists only the _ids that were inserted": [
      `const insert = (_id) => ({ insertOne: { document: { _id } } }), nothing = { deleteOne: { filter: { a: 9 } } };
      line([
        () => c.bulkWrite([nothing, nothing, insert(4), insert(1), insert(5)]),
        () => c.insertMany([{ _id: 6 }], { w: 3 }),
        () => c.insertMany([new Map([["_id", 7]])], { w: 3 }),
      ].map((action) => thrown(action).result.insertedIds))`,
      "[ { '2': 4 }, {}, {} ]",
    ],
    "an operation with two writes is refused": [
      "c.bulkWrite([{ deleteOne: { filter: {} }, insertOne: { document: {} } }])",
      { ...INVALID_ARGUMENT, message: /deleteOne and insertOne/ },
    ],
    "the write need not be an operation's first field": [
      "c.bulkWrite([{ note: 1, updateOne: { filter: { _id: 9 }, update: { $set: { a: 1 } }, upsert: 1 } }]).upsertedCount",
      "1",
    ],
    "bulkWrite says when it is unacknowledged": [
      "c.bulkWrite([{ deleteOne: { filter: { a: 9 } } }], { w: 0 }).acknowledged",
      "false",
    ],
    "bulkWrite needs operations": ["c.bulkWrite([])", INVALID_ARGUMENT],
    "bulkWrite with an unknown operation writes nothing": [
      "[thrown(() => c.bulkWrite([{ deleteMany: { filter: {} } }, { nope: {} }])).name, c.count()]",
      "[ 'MongoInvalidArgumentError', 3 ]",
    ],

    "a Bulk sends nothing until execute": [
      `${ORDERED} commands(() => bulk.insert({}).find({}).delete().toJSON())`,
      "[]",
    ],
    "a Bulk shows its counts": [
      `${ORDERED} bulk.insert({}).find({}).deleteOne(); print(bulk); print(bulk.find({})); bulk.insert({}).toString()`,
      "{ nInsertOps: 1, nUpdateOps: 0, nRemoveOps: 1, nBatches: 2 }\nBulkFindOp\n" +
      '{"nInsertOps":2,"nUpdateOps":0,"nRemoveOps":1,"nBatches":3}',
    ],
    "the deletions": [
      `["delete", "deleteOne", "remove", "removeOne"].map((method) => {
        refill();
        return c.initializeOrderedBulkOp().find({ a: 1 })[method]().execute().deletedCount;
      })`,
      "[ 2, 1, 2, 1 ]",
    ],
    "the updates": [
      `${ORDERED}
      bulk.find({ a: 1 }).update({ $inc: { n: 1 } }).find({ a: 1 }).updateOne([{ $set: { n: 5 } }]);
      bulk.find({ _id: 3 }).replaceOne({ n: 7 }).find({ _id: 4 }).upsert().updateOne({ $set: { n: 9 } }).execute();
      c.find().map(({ n }) => n).toArray()`,
      "[ 5, 1, 7, 9 ]",
    ],
    "the options of an update": [
      `${ORDERED}
      bulk.find({ a: 2 }).hint("a_1").collation({ locale: "en" }).arrayFilters([{ n: 2 }]).update({ $inc: { "list.$[n]": 1 } });
      const { q, u, ...options } = command(() => bulk.execute()).updates[0];
      line([options, c.distinct("list")])`,
      "[ { multi: true, hint: 'a_1', arrayFilters: [ { n: 2 } ], collation: { locale: 'en' } }, [ 1, 3 ] ]",
    ],
    "two finds do not get mixed up": [
      `${ORDERED} const [first] = [bulk.find({ _id: 1 }), bulk.find({ _id: 2 })]; first.delete().execute(); ids()`,
      "[ 2, 3 ]",
    ],
    "a write is taken as it was when added": [
      `${ORDERED} const d = { _id: 4 }; bulk.insert(d); d._id = 5; bulk.insert(d).execute(); ids()`,
      "[ 1, 2, 3, 4, 5 ]",
    ],
    "thousands of writes arrive once each, in order": [
      `const bulk = db.many.initializeOrderedBulkOp();
      for (let _id = 0; _id < 2500; _id++) bulk.insert(_id === 1200 ? new Map([["_id", _id]]) : { _id });
      [bulk.execute().insertedCount, ids(db.many.find()).every((id, place) => id === place)]`,
      "[ 2500, true ]",
    ],
    "a bad write throws at once, and the others stay": [
      `${ORDERED} bulk.insert({ _id: 4 });
      const names = [
        () => bulk.insert(),
        () => bulk.find(null),
        () => bulk.find({}).hint(),
        () => bulk.find({}).updateOne({ a: 1 }),
        () => bulk.find({}).replaceOne({ $set: { a: 1 } }),
      ].map((action) => thrown(action).name.replace(/Invalid.*/, ""));
      line([names, bulk.insert({ _id: 5 }).execute().insertedCount])`,
      "[ [ 'Mongosh', 'Mongo', 'Mongosh', 'Mongo', 'Mongo' ], 2 ]",
    ],
    "a write that cannot be encoded stops execute before anything is sent": [
      `${ORDERED} bulk.insert({ "a\\0": 1 }).insert({ _id: 4 }); [thrown(() => bulk.execute()).name, c.count()]`,
      "[ 'BSONError', 3 ]",
    ],
    "an ordered Bulk stops at an error": [
      `${ORDERED} [thrown(() => bulk.insert({ _id: 1 }).insert({}).execute()).name, c.count()]`,
      "[ 'MongoBulkWriteError', 3 ]",
    ],
    "an unordered Bulk goes on": [
      `${UNORDERED} thrown(() => bulk.insert({ _id: 1 }).insert({}).execute()); c.count()`,
      "4",
    ],
    "getOperations gives every batch": [
      `${ORDERED} bulk.insert({ _id: 4 }).find({ _id: 1 }).deleteOne().execute(); line(bulk.getOperations())`,
      "[ { originalZeroIndex: 0, batchType: 1, operations: [ { _id: 4 } ] }, " +
      "{ originalZeroIndex: 1, batchType: 3, operations: [ { q: { _id: 1 }, limit: 1 } ] } ]",
    ],
    "getOperations comes after execute": [`${ORDERED} bulk.getOperations()`, {
      ...INVALID_INPUT,
      code: "COMMON-10002",
    }],
    "an empty Bulk": [`${ORDERED} bulk.execute()`, INVALID_ARGUMENT],
    "a Bulk is executed once": [
      `${ORDERED} bulk.insert({}).execute(); line([() => bulk.execute(), () => bulk.insert({})].map((f) => thrown(f).name))`,
      "[ 'MongoBatchReExecutionError', 'MongoBatchReExecutionError' ]",
    ],
  }));
