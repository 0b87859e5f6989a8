import { INTERNAL } from "../../../src/api/api-object.ts";
import { killOperations } from "../../../src/api/connection/kill-operations.ts";
import { assert } from "../../support/assert.ts";
import { REPLICA_SET, startMongod } from "../../support/mongod.ts";
import { assertChecks, spawnShell } from "../../support/run.ts";
import { waitFor } from "../../support/wait.ts";
import { FAIL_NEXT, INVALID, openApi } from "../mongo-support.ts";

const LONG_RUN = { timeoutMs: 240_000 };

/** `on(host, action)` runs the action with `db` and `rs` on that member alone. */
function setUp(hosts: string[]) {
  return `${FAIL_NEXT}
    [globalThis.A, globalThis.B, globalThis.C, globalThis.ARBITER] = ${JSON.stringify(hosts)};
    globalThis.until = (holds) => { for (let i = 0; !holds(); i++) { if (i === 1200) throw new Error("Timed out: " + holds); sleep(50); } };
    globalThis.states = () => rs.status().members.map(({ stateStr }) => stateStr).join();
    globalThis.on = (host, action) => {
      const before = db;
      db = connect("mongodb://" + host + "/test?directConnection=true");
      try { return action(); } finally { db.getMongo().close(); db = before; }
    };
    undefined`;
}

const BUILDING = {
  "before initiate, there is no status": ["rs.status()", { codeName: "NotYetInitialized" }],
  "nor are there secondaries": ["rs.printSecondaryReplicationInfo()", { code: "SHAPI-10002" }],
  "initiate": [
    `rs.initiate({ _id: "${REPLICA_SET}", members: [{ _id: 0, host: A }], settings: { heartbeatIntervalMillis: 200, electionTimeoutMillis: 8000 } });
     until(() => rs.hello().isWritablePrimary); [rs.status().set, states(), rs.isMaster().ismaster]`,
    `[ '${REPLICA_SET}', 'PRIMARY', true ]`,
  ],
  "prints where it is connected": [
    "rs",
    /^ReplicaSet class connected to mongodb:\/\/127\.0\.0\.1:\d+\/.* via db test$/,
  ],
  "add, twice in a row": [
    `rs.add(B); rs.add({ host: C, tags: { use: "reports" } });
     until(() => states() === "PRIMARY,SECONDARY,SECONDARY" && rs.status().votingMembersCount === 3);
     rs.config().members.map(({ _id, tags }) => [_id, tags])`,
    "[ [ 0, {} ], [ 1, {} ], [ 2, { use: 'reports' } ] ]",
  ],
  "add of a member that is there": ["rs.add(B)", { name: "MongoServerError", code: 103 }],
  "add needs a member": ["rs.add()", INVALID],
  "remove names the members": ['rs.remove("none")', { ...INVALID, message: /127\.0\.0\.1/ }],
  "reconfig raises the version, also of a stale copy": [
    `const config = rs.conf(); config.members[1].tags = { dc: "b" }; rs.reconfig(config); rs.reconfig(config, null);
     [rs.conf().version - config.version, rs.conf().members[1].tags]`,
    "[ 2, { dc: 'b' } ]",
  ],
  "reconfig waits out another that is under way": [
    `failNext(["replSetReconfig"], { errorCode: 109 }, 2); rs.reconfig(rs.conf()).ok`,
    "1",
  ],
  "getReplicationInfo": [
    `const info = db.getReplicationInfo();
     [info.configuredLogSizeMB, info.logSizeMB, info.usedMB > 0, (new Date(info.tLast) - new Date(info.tFirst)) / 1000 === info.timeDiff]`,
    "[ 50, 50, true, true ]",
  ],
  "printReplicationInfo": [
    "rs.printReplicationInfo()",
    /^actual oplog size\n'50 MB'\n---\nconfigured oplog size\n'50 MB'\n---\nlog length start to end\n'\d+ secs \([.\d]+ hrs\)'\n/,
  ],
  "printSecondaryReplicationInfo": [
    "rs.printSecondaryReplicationInfo()",
    /^(source: [.\d:]+\n{\n {2}syncedTo: '.+',\n {2}replLag: '-?\d+ secs \(-?[.\d]+ hrs\) behind the primary '\n}(\n---\n|$)){2}/,
  ],
  "printReplicationInfo on a secondary": ["on(B, () => db.printReplicationInfo())", /^actual oplog size\n'50 MB'/],
  "printSlaveReplicationInfo is gone": ["rs.printSlaveReplicationInfo()", { name: "MongoshDeprecatedError" }],
  "syncFrom": [
    `until(() => on(C, () => { try { return rs.syncFrom(B).syncFromRequested === B; } catch { return false; } })); "asked"`,
    "asked",
  ],
  "stepDown needs a number": ["rs.stepDown('a while')", INVALID],
  "after freeze and stepDown, only one member can win": [
    `on(C, () => rs.freeze(600)); rs.stepDown(600, 60);
     on(B, () => until(() => { try { db.adminCommand({ replSetStepUp: 1 }); } catch {} return rs.hello().isWritablePrimary; }));
     const frozen = on(C, () => { try { db.adminCommand({ replSetStepUp: 1 }); } catch (error) { return error.codeName; } });
     rs.freeze(0); on(C, () => rs.freeze(0));
     until(() => states() === "SECONDARY,PRIMARY,SECONDARY"); frozen`,
    "CommandFailed",
  ],
};

const THROUGH_THE_SET = {
  "the read preference chooses the member": [
    `const mongo = db.getMongo(); mongo.setReadPref("secondary", [{ use: "reports" }]);
     [rs.hello().me === C, db.runCommand({ hello: 1 }).me === B]`,
    "[ true, true ]",
  ],
  "a change still goes to the primary": [
    "const config = rs.conf(); config.members[0].tags = { dc: 'a' }; rs.reconfig(config).ok",
    "1",
  ],
};

const WITH_AN_ARBITER = {
  "reconfig changes the settings": [
    `const config = rs.conf(); config.settings.electionTimeoutMillis = 60000;
     rs.reconfig(config); rs.conf().settings.electionTimeoutMillis`,
    "60000",
  ],
  "remove": [
    `db.adminCommand({ setDefaultRWConcern: 1, defaultWriteConcern: { w: 1 } });
     globalThis.other = rs.hello().primary === A ? C : A;
     rs.remove(B); rs.conf().members.length`,
    "2",
  ],
  "addArb": [
    `rs.remove(other); rs.addArb(ARBITER); until(() => states() === "PRIMARY,ARBITER");
     on(ARBITER, () => rs.printReplicationInfo())`,
    "message\n'cannot provide replication status from an arbiter'",
  ],
  "an arbiter is named by its address": ["rs.add({ host: other }, true)", INVALID],
  "reconfigForPSASet needs the member": ["rs.reconfigForPSASet(2, rs.conf())", INVALID],
  "reconfigForPSASet needs a member that has no vote yet": ["rs.reconfigForPSASet(0, rs.conf())", INVALID],
  "reconfigForPSASet does what reconfig may not": [
    `const config = rs.conf(); config.members.push({ _id: 7, host: other, votes: 1, priority: 0.5 });
     try { rs.reconfig(config); } catch (error) { print(error.code); }
     rs.reconfigForPSASet(2, config); const { votes, priority } = rs.conf().members[2]; [votes, priority]`,
    "103\n[ 1, 0.5 ]",
  ],
};

/** Writes until well after the crash. Then it checks its inserts, its increments and the events of its inserts. */
const WRITE_LOOP = `
  const stream = db.loop.watch();
  let count = 0;
  for (let afterwards = 0; afterwards < 20; count++) {
    db.loop.insertOne({ n: count });
    db.counter.updateOne({ _id: 1 }, { $inc: { n: 1 } }, { upsert: true });
    if (count === 20) print("writing");
    if (db.crashed.findOne()) afterwards++;
  }
  const isInOrder = (list) => list.length === count && list.every((n, index) => n === index);
  const events = Array.from({ length: count }, () => stream.next().fullDocument.n);
  print(isInOrder(db.loop.find().sort({ n: 1 }).toArray().map(({ n }) => n)), db.counter.findOne().n === count, isInOrder(events));`;

Deno.test("a replica set of three", async (t) => {
  const flags = ["--replSet", REPLICA_SET];
  await using a = await startMongod({ flags });
  await using b = await startMongod({ flags });
  await using c = await startMongod({ flags });
  const hosts = [a.host, b.host, c.host];
  const uri = `mongodb://${hosts}/test?replicaSet=${REPLICA_SET}&serverSelectionTimeoutMS=60000`;
  const run = (address, checks, known = hosts) =>
    assertChecks(t, [address, "--allow-net=" + known], { "set-up": [setUp(known), ""], ...checks }, LONG_RUN);

  await run(a.uri(), BUILDING);

  await t.step("the prompt's facts", async () => {
    await using set = await openApi(uri);
    await using direct = await openApi(`${a.uri()}?directConnection=true`);
    const shared = { replicaSet: REPLICA_SET, inTransaction: false };
    await waitFor("a primary", () => set.mongo[INTERNAL].promptFacts().role === "primary");
    assert.deepEqual(set.mongo[INTERNAL].promptFacts(), { ...shared, role: "primary", isDirect: false });
    assert.deepEqual(direct.mongo[INTERNAL].promptFacts(), { ...shared, role: "secondary", isDirect: true });
  });

  await run(uri, THROUGH_THE_SET);

  await t.step("Ctrl+C ends a read on the member that runs it", async () => {
    await using api = await openApi(`${uri}&w=3`);
    await api.mongo.getCollection("test.slow").insertOne({});
    let outcome;
    api.mongo.setReadPref("secondary");
    const reading = api.mongo.getCollection("test.slow").findOne({ $where: "while (true) sleep(10)" })
      .catch(({ codeName }) => outcome = codeName);
    await killOperations(api.connection, () => outcome !== undefined, AbortSignal.timeout(30_000));
    assert.equal(outcome, "Interrupted");
    await reading;
  });

  await t.step("a write loop and a change stream survive the primary's crash", async () => {
    // A stream that waited for the dead member would outlast the test.
    const patient = `${uri.replace(/\d+$/, "600000")}&w=majority`;
    await using shell = await spawnShell([patient, "--quiet", "--eval", WRITE_LOOP]);
    const follow = `const stream = db.crashed.watch(); print("waiting"); stream.next().operationType`;
    await using follower = await spawnShell([patient, "--quiet", "--eval", follow]);
    await follower.prints("waiting");
    await shell.prints("writing");
    await b.kill();
    await using survivors = await openApi(`${uri}&w=majority`);
    await survivors.mongo.getCollection("test.crashed").insertOne({});
    assert.deepEqual(await shell.outcome(LONG_RUN.timeoutMs), {
      stdout: "writing\ntrue true true\n",
      stderr: "",
      exit: 0,
    });
    assert.equal((await follower.outcome()).stdout, "waiting\ninsert\n");
  });

  // A server of its own: mongod can abort when a running secondary becomes an arbiter while it applies the oplog.
  await using arbiter = await startMongod({ flags });
  await run(uri, WITH_AN_ARBITER, [...hosts, arbiter.host]);
});
