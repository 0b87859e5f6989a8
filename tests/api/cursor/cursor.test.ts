import { serverAtLeast } from "../../support/mongod.ts";
import { assertCrud, INVALID_ARGUMENT, INVALID_INPUT } from "../crud-support.ts";

const IN_USE = { name: "MongoCursorInUseError" };
const NO_HINT = await serverAtLeast("8.0") ? 291 : 51173;
const SLOW = "{ $where: 'sleep(200) || true' }";

Deno.test("cursors", (t) =>
  assertCrud(t, {
    "sort, skip and limit": ["ids(c.find().sort({ _id: -1 }).skip(1).limit(1))", "[ 2 ]"],
    "sort takes a field and a direction": ["ids(c.find().sort('_id', -1))", "[ 3, 2, 1 ]"],
    "limit takes zero, a negative and a Long": [
      "[0, -2, Long('1')].map((count) => c.find().batchSize(2).limit(count).itcount())",
      "[ 3, 2, 1 ]",
    ],
    "no limit leaves the batch size alone": [
      "[c.find().limit(0).batchSize(0).itcount(), commands(() => c.find().limit(0).batchSize(1).itcount())[2].batchSize]",
      "[ 3, 1 ]",
    ],
    "a sort and options are taken as they were when given": [
      `const order = { _id: 1 }, options = { limit: 2 }, k = c.find({}, null, options).sort(order);
      order._id = -1; options.limit = 1; ids(k)`,
      "[ 1, 2 ]",
    ],
    "null takes an option back": [
      "line(command(() => c.find({}, { a: 1 }).sort({ a: 1 }).hint('a_1').projection(null).sort(null).hint().next()))",
      "{ find: 'c', filter: {} }",
    ],
    "a second try at a cursor that has failed is no empty result": [
      `db.failing.insertMany([3, 2, 1, 0].map((n) => ({ n })));
       const failing = (size) => db.failing.find({ $expr: { $divide: [1, "$n"] } }).batchSize(size);
       const twice = (cursor) => [1, 2].map(() => { try { return cursor.toArray() } catch ({ name }) { return name } });
       [...twice(failing(2)), ...twice(failing(9))].join()`,
      "MongoServerError,MongoCursorExhaustedError,MongoServerError,MongoServerError",
    ],
    "a cursor that has failed is closed": [
      `const k = c.find({ $expr: { $divide: [1, { $subtract: ["$_id", 3] }] } }).batchSize(1);
      [thrown(() => { while (k.hasNext()) k.next(); }).code, k.isClosed(), thrown(() => k.next()).name]`,
      "[ 2, true, 'MongoCursorExhaustedError' ]",
    ],
    "limit needs a number, and says so at the call": ["void c.find().limit('1')", INVALID_ARGUMENT],
    "so do the other modifiers": [
      `const calls = [["skip", NaN], ["batchSize"], ["maxTimeMS", null], ["sort", { a: "up" }], ["sort", 1],
        ["collation", "en"], ["readPref", "far"], ["readConcern", 1], ["allowDiskUse"], ["maxAwaitTimeMS", "1"]];
      calls.filter(([name, ...args]) => {
        try { c.find()[name](...args); } catch (error) { return error.name !== "MongoInvalidArgumentError"; }
        return true;
      })`,
      "[]",
    ],
    "a refused call leaves the cursor as it was": [
      "const k = c.find().limit(2); try { k.limit('1'); } catch {} ids(k)",
      "[ 1, 2 ]",
    ],
    "a call that is tried at once sends nothing": [
      "commands(() => c.find().sort({ a: 'asc' }).limit(Long(1)).readPref('nearest')).length",
      "0",
    ],
    "a read concern with no level is sent": [
      "c.find().readConcern({ lvl: 'local' }).next()",
      { name: "MongoServerError", message: /lvl/ },
    ],
    "projection": ["c.find().projection({ _id: 0, a: 1 }).next()", "{ a: 1 }"],
    "collation": ["ids(c.find({ s: 'x' }).collation({ locale: 'en', strength: 2 }))", "[ 1, 2 ]"],
    "collation needs a document": ["c.find().collation('en').next()", INVALID_ARGUMENT],
    "hint": ["ids(c.find().hint({ $natural: -1 }))", "[ 3, 2, 1 ]"],
    "min is inclusive and max is not": [
      "[ids(c.find().min({ a: 2 }).hint('a_1')), ids(c.find().max({ a: 2 }).hint({ a: 1 }))]",
      "[ [ 3 ], [ 1, 2 ] ]",
    ],
    "max needs a hint": ["c.find().max({ a: 2 }).next()", { code: NO_HINT }],
    "returnKey": ["c.find().hint('a_1').returnKey().next()", "{ a: 1 }"],
    "showRecordId": [
      "[undefined, false].map((on) => '$recordId' in c.find().showRecordId(on).next())",
      "[ true, false ]",
    ],
    "maxTimeMS": [`c.find(${SLOW}).maxTimeMS(10).next()`, { codeName: "MaxTimeMSExpired" }],
    "maxTimeMS wins over the setting": [
      `config.set("maxTimeMS", 50000);
      const limits = commands(() => [c.find().next(), c.find().maxTimeMS(9000).next()]).map((each) => each.maxTimeMS);
      config.reset("maxTimeMS");
      limits`,
      "[ 50000, 9000 ]",
    ],
    "the other options are sent": [
      `line(command(() =>
        c.find().sort({ a: 1 }).allowDiskUse().comment("why").noCursorTimeout().oplogReplay().readConcern("local").next()
      ))`,
      "{ find: 'c', filter: {}, sort: { a: 1 }, comment: 'why', oplogReplay: true, noCursorTimeout: true, " +
      "allowDiskUse: true, readConcern: { level: 'local' } }",
    ],
    "a router is told of allowPartialResults": [
      "command(() => c.find().allowPartialResults().next()).allowPartialResults",
      "true",
    ],
    "readPref": [
      "line(sent(() => c.find().readPref('nearest', [{ site: 'east' }], { enabled: true }).next())[0].$readPreference)",
      "{ mode: 'nearest', tags: [ { site: 'east' } ], hedge: { enabled: true } }",
    ],
    "readPref needs a known mode": ["c.find().readPref('nope').next()", INVALID_ARGUMENT],
    "allowDiskUse needs a sort": ["c.find().allowDiskUse().next()", INVALID_ARGUMENT],
    "addOption takes a sum of flags": [
      "line(command(() => c.find().addOption(16 | 128).next()))",
      "{ find: 'c', filter: {}, noCursorTimeout: true, allowPartialResults: true }",
    ],
    "addOption refuses other numbers": ["c.find().addOption(1).next()", INVALID_INPUT],
    "addOption refuses slaveOk": ["c.find().addOption(4).next()", { name: "MongoshUnimplementedError" }],
    "maxScan is gone": ["c.find().maxScan(1)", { name: "MongoshDeprecatedError" }],
    "options come before the first read": ["const k = c.find(); k.next(); k.skip(1)", IN_USE],
    "batchSize": ["commands(() => c.find().batchSize(2).toArray()).map((each) => each.batchSize)", "[ 2, 2 ]"],
    "tailable, with maxAwaitTimeMS": [
      `db.runCommand({ create: "ring", capped: true, size: 4096 });
      db.ring.insertOne({ _id: 1 });
      const k = db.ring.find().tailable({ awaitData: true }).maxAwaitTimeMS(20);
      const seen = [k.tryNext(), command(() => k.tryNext()).maxTimeMS, k.isExhausted()];
      db.ring.insertOne({ _id: 2 });
      [...seen, k.next()]`,
      "[ { _id: 1 }, 20, false, { _id: 2 } ]",
    ],
    "a tailable cursor with no limit outlives an empty first batch": [
      "const k = db.ring.find({ _id: 3 }).limit(0).tailable(); k.tryNext(); db.ring.insertOne({ _id: 3 }); k.tryNext()",
      "{ _id: 3 }",
    ],
    "itcount of a tailable cursor does not wait": ["db.ring.find({ _id: 9 }).tailable().itcount()", "0"],

    "count and size keep to skip and limit": [
      "[c.find({ a: 1 }).count(), c.find().skip(2).count(), c.find().limit(2).size()]",
      "[ 2, 1, 2 ]",
    ],
    "count keeps to index bounds": ["c.find().min({ a: 2 }).hint('a_1').count()", "1"],
    "count sends the cursor's options": [
      "line(command(() => c.find().hint('a_1').maxTimeMS(9000).readConcern('local').collation({ locale: 'en' }).count()))",
      "{ count: 'c', query: {}, hint: 'a_1', maxTimeMS: 9000, readConcern: { level: 'local' }, collation: { locale: 'en' } }",
    ],
    "count and explain do not move the cursor": [
      "const k = c.find(); k.next(); [k.count(), k.explain().ok, ids(k)]",
      "[ 3, 1, [ 2, 3 ] ]",
    ],

    "hasNext, next and tryNext": [
      "const k = c.find({ a: 1 }).batchSize(1); [k.hasNext(), k.next()._id, k.tryNext()._id, k.hasNext(), k.next()]",
      "[ true, 1, 2, false, null ]",
    ],
    "objsLeftInBatch, isClosed and isExhausted": [
      `const k = c.find();
      const state = () => [k.objsLeftInBatch(), k.isClosed(), k.isExhausted()].join();
      [state(), k.next() && state(), k.toArray() && state()]`,
      "[ '0,false,false', '2,false,false', '0,true,true' ]",
    ],
    "close frees the server's cursor": [
      "const k = c.find().batchSize(1); k.next(); [command(() => k.close()).killCursors, k.isClosed(), k.hasNext()]",
      "[ 'c', true, false ]",
    ],
    "forEach goes on when a stream asks for a pause": [
      "const out = new stream.PassThrough({ highWaterMark: 1 }); c.find().limit(3).forEach((d) => out.write('x')); out.writableLength",
      "3",
    ],
    "forEach stops at false": ["const seen = []; c.find().forEach(({ _id }) => seen.push(_id) < 2); seen", "[ 1, 2 ]"],
    "forEach waits for each call of an async function": [
      `const seen = [];
      c.find().forEach(async ({ _id }) => { await new Promise((done) => setTimeout(done, 9 - 3 * _id)); seen.push(_id); });
      seen`,
      "[ 1, 2, 3 ]",
    ],
    "so it does in the callback of a timer or an event, as print does": [
      `const later = (value) => new Promise((done) => setTimeout(done, 1, value));
      for (const start of [setTimeout, setImmediate, (callback) => require("fs").stat(".", callback)]) {
        await new Promise((done) => start(() => {
          const seen = [];
          c.find().forEach(async ({ _id }) => seen.push(await later(_id)));
          print(later("saw"), seen);
          done();
        }));
      }`,
      Array(3).fill("saw [ 1, 2, 3 ]").join("\n"),
    ],
    "for…of waits for an async function given to map": [
      `const seen = [], k = c.find().batchSize(2).map(async ({ _id }) => _id);
      for (const id of k) if (seen.push(id) === 1) break;
      [seen, k.isClosed()]`,
      "[ [ 1 ], true ]",
    ],
    "a mapped cursor goes on after forEach": [
      "const k = c.find().batchSize(2).map(({ _id }) => _id); k.forEach(() => false); k.toArray()",
      "[ 2, 3 ]",
    ],
    "a mapped cursor goes on after an error in forEach": [
      "const k = c.find().batchSize(2).map(({ _id }) => _id); thrown(() => k.forEach(() => null.field)); k.toArray()",
      "[ 2, 3 ]",
    ],
    "map may give null": ["c.find().map(({ s }) => s ?? null).map((s) => s).toArray()", "[ 'x', 'X', null ]"],
    "leaving for…of closes the cursor": [
      "const k = c.find().batchSize(2); for (const _ of k) break; k.isClosed()",
      "true",
    ],
    "pretty and disableBlockWarnings chain": [
      "c.find({}, { _id: 1 }).limit(1).pretty().disableBlockWarnings()",
      "[ { _id: 1 } ]",
    ],

    "an aggregation takes further stages": [
      "c.aggregate([]).sort({ _id: -1 }).skip(2).projection({ s: 1 }).toArray()",
      "[ { _id: 1, s: 'x' } ]",
    ],
    "an aggregation takes batchSize and maxTimeMS": [
      "line(command(() => c.aggregate([]).batchSize(5).maxTimeMS(9000).next()))",
      "{ aggregate: 'c', pipeline: [], cursor: { batchSize: 5 }, maxTimeMS: 9000 }",
    ],
    "an aggregation is walked across batches": [
      "c.aggregate([], { cursor: { batchSize: 0 } }).map(({ a }) => a).toArray()",
      "[ 1, 1, 2 ]",
    ],
    "stages come before the first read": ["const k = c.aggregate([]); k.next(); k.skip(1)", IN_USE],
  }, "mongos"));
