import { setTimeout as delay } from "node:timers/promises";
import { assert } from "../../support/assert.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { assertChecks, runChecks } from "../../support/run.ts";
import { waitFor } from "../../support/wait.ts";
import { cursorOf, startWireServer } from "../../support/wire-server.ts";
import { INVALID, openApi } from "../mongo-support.ts";

const REMOVED = { name: "MongoshDeprecatedError", code: "COMMON-10003", message: /mongodump/ };

const COMMANDS = {
  "a command is a document, a Map or a name": [
    "[db.runCommand({ ping: 1 }), db.runCommand(new Map([['ping', 1]])), db.runCommand('ping')]",
    "[ { ok: 1 }, { ok: 1 }, { ok: 1 } ]",
  ],
  "a reply keeps its longs, and a command its functions": [
    `db.runCommand({ insert: "a", documents: [{ _id: 1, n: NumberLong("5") }, { _id: 2 }] });
     db.runCommand({ find: "a", filter: { $where: function () { return this._id === 1; } } }).cursor.firstBatch`,
    "[ { _id: 1, n: Long('5') } ]",
  ],
  "adminCommand goes to admin": ["db.adminCommand('dbStats').db", "admin"],
  "a command is needed": ["db.runCommand()", INVALID],
  "aggregate takes a pipeline or its stages": [
    `const source = { $documents: [{ n: 1 }, { n: 2 }] };
     [db.aggregate([source, { $skip: 1 }]).toArray(), db.aggregate(source, { $limit: 1 }).toArray()]`,
    "[ [ { n: 2 } ], [ { n: 1 } ] ]",
  ],
  "sql says what it needs": ["db.sql('select 1')", { name: "MongoshRuntimeError", message: /Data Federation/ }],
};

const CATALOG = {
  "createCollection passes its options": [
    "[db.createCollection('ring', { capped: true, size: 4096 }), db.getCollectionInfos({ name: 'ring' })[0].options]",
    "[ { ok: 1 }, { capped: true, size: 4096 } ]",
  ],
  "createCollection honours a bare write concern": ["db.createCollection('x', { w: 3 })", { codeName: "BadValue" }],
  "createCollection needs a name": ["db.createCollection(5)", INVALID],
  "createView": [
    `db.createView("v", "a", [{ $match: { _id: 2 } }], { collation: { locale: "de" } });
     [db.v.find().toArray(), db.v.exists().options.collation.locale]`,
    "[ [ { _id: 2 } ], 'de' ]",
  ],
  "createView needs a pipeline": ["db.createView('w', 'a')", INVALID],
  "the server judges that pipeline": ["db.createView('w', 'a', { $match: {} })", { codeName: "TypeMismatch" }],
  "getCollectionNames": ["db.getCollectionNames().sort()", "[ 'a', 'ring', 'system.views', 'v' ]"],
  "nameOnly is a flag or an option": [
    "[true, { nameOnly: true }].flatMap((nameOnly) => db.getCollectionInfos({ name: 'v' }, nameOnly))",
    "[ { name: 'v', type: 'view' }, { name: 'v', type: 'view' } ]",
  ],
  "stats": [
    "[db.stats().views, db.stats(1024).scaleFactor, 'freeStorageSize' in db.stats({ freeStorage: 1 })]",
    await serverAtLeast("7.0") ? "[ Long('1'), Long('1024'), true ]" : "[ 1, 1024, true ]",
  ],
  "printCollectionStats goes on after a view": [
    "const { a, v } = db.printCollectionStats(2).value; [a.count, a.scaleFactor, v.ok]",
    "[ 2, 2, 0 ]",
  ],
  "printCollectionStats prints each under its name": ["db.printCollectionStats()", /^ring\n{\n {2}ok: 1,[^]*^}$/m],
  "printCollectionStats checks the scale": ["db.printCollectionStats('big')", INVALID],
  "dropDatabase honours its write concern": ["db.dropDatabase({ writeConcern: { w: 3 } })", { codeName: "BadValue" }],
  "dropDatabase": [
    "const other = db.getSiblingDB('other'); other.a.insertOne({}); [other.dropDatabase({ w: 1 }), other.getCollectionNames()]",
    "[ { ok: 1, dropped: 'other' }, [] ]",
  ],
};

const SERVER = {
  "version": ["db.version() === db.serverBuildInfo().versionArray.slice(0, 3).join('.')", "true"],
  "about the server": [
    "[db.serverBits(), db.serverCmdLineOpts().parsed.net.bindIp, db.hostInfo().system.numCores > 0]",
    "[ 64, '127.0.0.1', true ]",
  ],
  "hello and isMaster": [
    "[db.hello().isWritablePrimary, db.isMaster().ismaster, db.isMaster().isWritablePrimary]",
    "[ true, true, true ]",
  ],
  "serverStatus leaves sections out": [
    "['metrics' in db.serverStatus(), 'metrics' in db.serverStatus({ metrics: 0 })]",
    "[ true, false ]",
  ],
  "listCommands": ["db.listCommands()", /^ping: {2}secondaryOk\n.*alive.*\nAPI Versions 1\n\n/m],
  "commandHelp": ["db.commandHelp('ping')", /^help for: ping .*alive/],
  "commandHelp runs nothing": ["db.commandHelp('dropDatabase'); db.a.countDocuments()", "2"],
  "commandHelp of an unknown command": ["db.commandHelp('nope')", { codeName: "CommandNotFound" }],
  "fsyncLock and fsyncUnlock": [
    "[db.fsyncLock().lockCount, db.adminCommand('currentOp').fsyncLock, db.fsyncUnlock().lockCount]",
    "[ Long('1'), true, Long('0') ]",
  ],
  "getLastError": ["[db.getLastError(), db.getLastErrorObj().ok]", "[ null, 0 ]"],
  "cloneDatabase is gone": ["db.cloneDatabase('x')", REMOVED],
  "cloneCollection is gone": ["db.cloneCollection('x', 'a')", REMOVED],
  "copyDatabase is gone": ["db.copyDatabase('a', 'b')", REMOVED],
};

const DIAGNOSTICS = {
  "the profiler takes a threshold or options": [
    `db.setProfilingLevel(1, 50); const first = db.getProfilingStatus();
     db.setProfilingLevel(0, { slowms: 70, sampleRate: 0.5 }); const second = db.getProfilingStatus();
     [first.was, first.slowms, second.was, second.slowms, second.sampleRate]`,
    "[ 1, 50, 0, 70, 0.5 ]",
  ],
  "there are three levels": ["db.setProfilingLevel(3)", INVALID],
  "log levels": [
    `db.setLogLevel(2, "storage.journal"); db.setLogLevel(1);
     const { verbosity, storage } = db.getLogComponents(); db.setLogLevel(0);
     [verbosity, storage.verbosity, storage.journal.verbosity]`,
    "[ 1, -1, 2 ]",
  ],
  "a log level is a number": ["db.setLogLevel('1')", INVALID],
  "currentOp filters": ["db.currentOp({ op: 'nope', $ownOps: true })", "{ inprog: [], ok: 1 }"],
  "currentOp adds idle operations on request": [
    "[undefined, true, 1, { $all: true }].map((filter) => db.currentOp(filter).inprog.some(({ active }) => !active))",
    "[ false, true, true, true ]",
  ],
  "killOp ends an operation": [
    `const other = new Mongo(db.getMongo().getURI()).getDB("test");
     other.a.updateOne({ $where: "while (true) sleep(10)" }, { $set: { n: 0 } }, { writeConcern: { w: 0 } });
     const running = () => db.currentOp({ op: "update", ns: "test.a" }).inprog;
     while (running().length === 0) sleep(10);
     const { ok } = db.killOp(running()[0].opid);
     while (running().length > 0) sleep(10);
     other.getMongo().close();
     ok`,
    "1",
  ],
};

Deno.test("a database's own methods", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], {
    ...COMMANDS,
    ...CATALOG,
    ...SERVER,
    ...DIAGNOSTICS,
    "shutdownServer takes the hang-up for success": ["db.shutdownServer({ timeoutSecs: 0 })", "{ ok: 1 }"],
  });
  const refuses = () => Deno.connect({ hostname: "127.0.0.1", port: server.port }).then((c) => c.close(), () => true);
  await waitFor("the server to stop", refuses);
});

Deno.test("shutdownServer does not take a refused socket for success", async () => {
  await using server = await startMongod();
  // A hello of the driver's monitor would meet the fail point too, and then no socket would be tried.
  const quietMonitor = "serverMonitoringMode=poll&heartbeatFrequencyMS=600000";
  await using api = await openApi(`${server.uri()}?appName=refused&maxIdleTimeMS=1&${quietMonitor}`);
  await using admin = await openApi(server.uri());
  const data = { failCommands: ["hello", "isMaster"], closeConnection: true, appName: "refused" };
  await admin.mongo.getDB("admin").runCommand({ configureFailPoint: "failCommand", mode: "alwaysOn", data });
  await delay(5);
  await assert.rejects(api.mongo.getDB("admin").shutdownServer(), { name: "MongoNetworkError" });
  assert.equal((await admin.mongo.getDB("admin").runCommand("ping")).ok, 1);
});

Deno.test("commands for servers that cannot run here", async () => {
  await using server = await startWireServer({
    replies: { aggregate: cursorOf([{ total: 7 }]), getlasterror: { err: "too slow", n: 0 } },
  });
  const { sql, lastError } = await runChecks([server.uri()], {
    sql: "db.sql('SELECT 7 AS total').toArray()",
    lastError: "[db.getLastError('majority', 5), db.getLastErrorObj(2, undefined, true).n]",
    others: `db.rotateCertificates("yearly"); db.killOp("s1:7"); db.shutdownServer({ force: true });
      config.set("maxTimeMS", 77); db.dropDatabase(); config.reset("maxTimeMS");
      db.getMongo().setReadPref("secondary");
      db.stats(); db.runCommand({ dbStats: 1 }); db.runCommand({ dbStats: 1 }, { readPreference: "nearest" })`,
  });
  assert.deepEqual([sql.text, lastError.text], ["[ { total: 7 } ]", "[ 'too slow', 0 ]"]);
  const $sql = { statement: "SELECT 7 AS total", format: "jdbc", dialect: "mongosql", formatVersion: 1 };
  assert.deepEqual(server.take(), [
    { aggregate: 1, pipeline: [{ $sql }], cursor: {}, $db: "test" },
    { getlasterror: 1, w: "majority", wtimeout: 5, $db: "test" },
    { getlasterror: 1, w: 2, j: true, $db: "test" },
    { rotateCertificates: 1, message: "yearly", $db: "admin" },
    { killOp: 1, op: "s1:7", $db: "admin" },
    { shutdown: 1, force: true, $db: "admin" },
    { dropDatabase: 1, maxTimeMS: 77, $db: "test" },
    { dbStats: 1, scale: 1, $readPreference: { mode: "secondary" }, $db: "test" },
    { dbStats: 1, $db: "test" },
    { dbStats: 1, $readPreference: { mode: "nearest" }, $db: "test" },
  ]);
});
