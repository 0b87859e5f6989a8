import { INTERNAL } from "../../../src/api/api-object.ts";
import { assert } from "../../support/assert.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { cursorOf, startWireServer, WIRE_PRELUDE } from "../../support/wire-server.ts";
import { INVALID, openApi } from "../mongo-support.ts";

const SET_UP = `
  globalThis.mongo = db.getMongo();
  globalThis.fresh = (query = "") => new Mongo(mongo.getURI() + query);
  globalThis.lastSent = (action) => {
    db.setProfilingLevel(2);
    action();
    db.setProfilingLevel(0);
    return db.system.profile.find({ ns: "test.a" }).toArray().at(-1).command;
  };
  void db.a.insertOne({ _id: 1 })`;

Deno.test("Mongo on a real server", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], {
    "set-up": [SET_UP, ""],
    "starts with no concerns, on the primary": [
      "[mongo.getReadPrefMode(), mongo.getReadPrefTagSet(), mongo.getReadConcern(), mongo.getWriteConcern()]",
      "[ 'primary', undefined, undefined, undefined ]",
    ],
    "starts with what the connection string says": [
      `const other = fresh("&w=majority&readConcernLevel=local&readPreference=nearest");
       [other.getReadPrefMode(), other.getReadConcern(), other.getWriteConcern().w]`,
      "[ 'nearest', 'local', 'majority' ]",
    ],
    "setReadPref takes a mode and tags": [
      `const other = fresh(); other.setReadPref("nearest", [{ dc: "a" }]); other.getReadPref()`,
      "ReadPreference {\n  mode: 'nearest',\n  tags: [ { dc: 'a' } ],\n  hedge: undefined,\n  maxStalenessSeconds: undefined\n}",
    ],
    "the tags of the connection string stay, except for the primary": [
      `const other = fresh("&readPreference=nearest&readPreferenceTags=dc:a");
       other.setReadPref("secondary"); const tags = JSON.stringify(other.getReadPrefTagSet());
       other.setReadPref("primary"); [tags, other.getReadPrefTagSet()]`,
      `[ '[{"dc":"a"}]', undefined ]`,
    ],
    "setReadPref refuses an unknown mode": [`mongo.setReadPref("any")`, { name: "MongoInvalidArgumentError" }],
    "the old ways to read from a secondary": [
      `const ways = [(m) => m.setSecondaryOk(), (m) => m.setSlaveOk(), (m) => m.getDB("a").setSecondaryOk(), (m) => m.getDB("a").setSlaveOk()];
       ways.map((way) => { const other = fresh(); way(other); return other.getReadPrefMode() === "primaryPreferred"; })`,
      "[ true, true, true, true ]",
    ],
    "setSlaveOk keeps a wider preference, and false undoes it": [
      `const other = fresh("&readPreference=nearest"); other.setSlaveOk(); const kept = other.getReadPrefMode();
       other.setSlaveOk(false); [kept, other.getReadPrefMode()]`,
      "[ 'nearest', 'primary' ]",
    ],
    "the read concern is sent, but not by runCommand": [
      `const other = fresh(), test = other.getDB("test"); other.setReadConcern("majority");
       [other.getReadConcern(), lastSent(() => test.a.findOne()).readConcern, lastSent(() => test.runCommand({ find: "a" })).readConcern]`,
      "[ 'majority', { level: 'majority' }, undefined ]",
    ],
    "the write concern is sent, and changed field by field": [
      `const other = fresh(); other.setWriteConcern("majority", 50, false); other.setWriteConcern({ w: 1, journal: true });
       lastSent(() => other.getDB("test").a.insertOne({})).writeConcern`,
      "{ w: 1, wtimeout: 50, j: true }",
    ],
    "w may be a BSON number": [
      "const other = fresh(); other.setWriteConcern(NumberInt(2)); other.getWriteConcern().w",
      "2",
    ],
    "setWriteConcern drops no argument": ["mongo.setWriteConcern({ w: 1 }, 50)", INVALID],
    "setWriteConcern needs w": ["mongo.setWriteConcern()", INVALID],
    "setWriteConcern needs a number for the timeout": ["mongo.setWriteConcern(1, true)", INVALID],
    "causal consistency cannot be read": ["mongo.isCausalConsistency()", { code: "COMMON-90002", message: /session/ }],
    "causal consistency cannot be set": ["mongo.setCausalConsistency(true)", { message: /startSession/ }],
    "getDBNames": ["mongo.getDBNames()", "[ 'admin', 'config', 'local', 'test' ]"],
    "getDBNames filters by size too": [
      `mongo.getDBNames({ filter: { name: "test", sizeOnDisk: { $gt: 0 } } })`,
      "[ 'test' ]",
    ],
    "getDBs gives sizes, and takes a filter": [
      `mongo.getDBs({ filter: { name: "test" } }).databases`,
      /^\[ { name: 'test', sizeOnDisk: Long\('\d+'\), empty: false } \]$/,
    ],
    "getCollection splits at the first dot": [
      `const found = mongo.getCollection("x.y.z"); [found.getDB().getName(), found.getName(), mongo.getCollection("test.a") === db.a]`,
      "[ 'x', 'y.z', true ]",
    ],
    "getCollection needs both names": [`mongo.getCollection("a")`, INVALID],
    "convertShardKeyToHashed gives what a hashed index holds": [
      `db.hashed.createIndex({ key: "hashed" });
       ["a", "$a", 7, null, { a: 1 }].map((key) => {
         const { insertedId } = db.hashed.insertOne({ key });
         const held = db.hashed.find({ _id: insertedId }).hint({ key: "hashed" }).returnKey().next().key;
         return held.equals(convertShardKeyToHashed(key));
       })`,
      "[ true, true, true, true, true ]",
    ],
    "convertShardKeyToHashed does without $documents": [
      `db.adminCommand({ configureFailPoint: "failCommand", mode: { times: 1 }, data: { failCommands: ["aggregate"], errorCode: 40324 } });
       mongo.convertShardKeyToHashed("a").equals(mongo.convertShardKeyToHashed("a"))`,
      "true",
    ],
    "connect opens a closed connection": [
      `const other = fresh(); other.connect(); other.close(); other.connect(); other.getDB("test").a.findOne({ _id: 1 })`,
      "{ _id: 1 }",
    ],
    "bulkWrite works, or names the server that it needs": [
      `mongo.bulkWrite([{ namespace: "a.b", name: "insertOne", document: {} }]).insertedCount`,
      await serverAtLeast("8.0") ? "1" : { name: "MongoClientBulkWriteError", message: /MongoDB 8\.0/ },
    ],
    "a lone server has no oplog": ["db.getReplicationInfo()", { code: "SHAPI-10002" }],
    "a lone server has no secondaries": ["db.printSecondaryReplicationInfo()", { code: "SHAPI-10002" }],
    "a lone server has no change streams": ["db.watch()", { name: "MongoServerError", code: 40573 }],
  });

  await t.step("the deprecation warning goes to stderr", async () => {
    const { stdout, stderr } = await runShell([server.uri(), "--quiet", "--eval", "rs.secondaryOk(); rs.slaveOk()"]);
    assert.equal(stdout, "");
    assert.equal(stderr.match(/DeprecationWarning/g)?.length, 1);
  });

  await t.step("a read-only shell sends the commands that only read, under their other names too", async () => {
    const code = `[db.getLastError(), db.runCommand("dbhash").ok]`;
    assert.equal((await runShell([server.uri(), "--readOnly", "--eval", code])).stdout, "[ null, 1 ]\n");
  });

  await t.step("the prompt's facts", async () => {
    await using api = await openApi(`${server.uri()}?directConnection=true`);
    assert.deepEqual(api.mongo[INTERNAL].promptFacts(), { isDirect: true, inTransaction: false });
  });
});

Deno.test("the prompt's facts name a mongos", async () => {
  await using mongos = await startWireServer();
  await using api = await openApi(mongos.uri());
  assert.deepEqual(api.mongo[INTERNAL].promptFacts(), { role: "mongos", isDirect: false, inTransaction: false });
});

Deno.test("Mongo.bulkWrite on a mock for MongoDB 8.0", async (t) => {
  const counts = { nErrors: 0, nInserted: 1, nMatched: 0, nModified: 0, nUpserted: 0, nDeleted: 2 };
  const each = [{ ok: 1, idx: 0, n: 1 }, { ok: 1, idx: 1, n: 2 }];
  const duplicate = [{ ok: 0, idx: 0, code: 11000, errmsg: "duplicate" }];
  await using server = await startWireServer({
    replies: {
      bulkWrite: ({ errorsOnly, comment }) => ({
        ...counts,
        ...cursorOf(comment ? duplicate : errorsOnly ? [] : each),
      }),
    },
  });
  await assertChecks(t, [server.uri()], {
    "set-up": [
      `${WIRE_PRELUDE} globalThis.mongo = db.getMongo(); void (globalThis.writes = [
        { namespace: "a.b", name: "insertOne", document: { _id: 1 } },
        { namespace: "c.d", name: "deleteMany", filter: { n: 2 } },
      ])`,
      "",
    ],
    "sends one command": [
      "const [{ ops, nsInfo, ordered }] = sent(() => mongo.bulkWrite(writes)); JSON.stringify([ops, nsInfo, ordered])",
      '[[{"insert":0,"document":{"_id":1}},{"delete":1,"multi":true,"filter":{"n":2}}],[{"ns":"a.b"},{"ns":"c.d"}],true]',
    ],
    "gives the counts, and each result if asked": [
      "mongo.bulkWrite(writes, { verboseResults: true })",
      `{
  acknowledged: true,
  insertedCount: 1,
  matchedCount: 0,
  modifiedCount: 0,
  deletedCount: 2,
  upsertedCount: 0,
  insertResults: Map(1) { 0 => { insertedId: 1 } },
  updateResults: Map(0) {},
  deleteResults: Map(1) { 1 => { deletedCount: 2 } }
}`,
    ],
    "an error holds the failed writes": [
      `try { mongo.bulkWrite(writes, { comment: "fail" }); } catch (error) { print(error.name, error.writeErrors.get(0).code); }`,
      "MongoClientBulkWriteError 11000",
    ],
    "has the connection's write concern, unless it has its own": [
      `mongo.setWriteConcern(2);
       sent(() => [mongo.bulkWrite(writes), mongo.bulkWrite(writes, { w: 3 })]).map(({ writeConcern }) => writeConcern.w)`,
      "[ 2, 3 ]",
    ],
    "in a transaction, the write concern goes with the commit": [
      `const session = mongo.startSession();
       sent(() => session.withTransaction(() => session.bulkWrite(writes))).map((each) => [each.autocommit, each.writeConcern?.w])`,
      "[ [ false, undefined ], [ false, 2 ] ]",
    ],
    "needs an array": ["mongo.bulkWrite({})", INVALID],
    "names a write that it does not know": [
      `mongo.bulkWrite([...writes, { insertOne: { document: {} } }])`,
      { ...INVALID, message: /Write 2 / },
    ],
  });
});
