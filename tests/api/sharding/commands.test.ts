// sh's commands, against a mock for a mongos.
import { Long } from "bson";
import { METHOD_TABLE } from "../../../src/catalog/methods/table.ts";
import { assert } from "../../support/assert.ts";
import { assertChecks, type Expected } from "../../support/run.ts";
import { cursorOf, startWireServer, WIRE_PRELUDE } from "../../support/wire-server.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const [min, max] = [{ a: 1 }, { a: 2 }];

const admin = (command: object) => ({ ...command, $db: "admin" });
const update = (collection: string, change: object, wtimeout: number) => ({
  update: collection,
  updates: [change],
  ordered: true,
  writeConcern: { w: "majority", wtimeout },
  $db: "config",
});
const setting = (_id: string, enabled: boolean) =>
  update("settings", { q: { _id }, u: { $set: { enabled } }, upsert: true }, 30_000);
const record = (u: object) => update("collections", { q: { _id: "d.c" }, u }, 60_000);
const range = (zone: string | null) => admin({ updateZoneKeyRange: "d.c", min, max, zone });

/** Each call, with the commands that it must send. */
const SENDS: Record<string, object | object[]> = {
  'sh.addShard("east/h:1")': admin({ addShard: "east/h:1" }),
  "sh.shardDrainingStatus()": admin({ shardDrainingStatus: 1 }),
  'sh.shardDrainingStatus("s")': admin({ shardDrainingStatus: "s" }),
  "sh.getTransitionToDedicatedConfigServerStatus()": admin({ getTransitionToDedicatedConfigServerStatus: 1 }),
  "sh.getShardedDataDistribution()": admin({ aggregate: 1, pipeline: [{ $shardedDataDistribution: {} }], cursor: {} }),
  'sh.enableSharding("d")': admin({ enableSharding: "d" }),
  'sh.enableSharding("d", "s")': admin({ enableSharding: "d", primaryShard: "s" }),
  'sh.shardCollection("d.c", { a: 1 })': admin({ shardCollection: "d.c", key: min }),
  'sh.shardCollection("d.c", { a: 1 }, true, { n: 2 })': admin({
    shardCollection: "d.c",
    key: min,
    unique: true,
    n: 2,
  }),
  'sh.shardCollection("d.c", { a: 1 }, { n: 2 })': admin({ shardCollection: "d.c", key: min, n: 2 }),
  'sh.shardCollection("d.c", { a: 1 }, new Map([["n", 2]]))': admin({ shardCollection: "d.c", key: min, n: 2 }),
  'sh.reshardCollection("d.c", { a: 1 }, false)': admin({ reshardCollection: "d.c", key: min, unique: false }),
  'sh.shardAndDistributeCollection("d.c", { a: 1 }, true, { numInitialChunks: 3 })': [
    admin({ shardCollection: "d.c", key: min, unique: true, numInitialChunks: 3 }),
    admin({ reshardCollection: "d.c", key: min, forceRedistribution: true, numInitialChunks: 3 }),
  ],
  'sh.commitReshardCollection("d.c")': admin({ commitReshardCollection: "d.c" }),
  'sh.abortReshardCollection("d.c")': admin({ abortReshardCollection: "d.c" }),
  'sh.moveCollection("d.c", "s")': admin({ moveCollection: "d.c", toShard: "s" }),
  'sh.abortMoveCollection("d.c")': admin({ abortMoveCollection: "d.c" }),
  'sh.unshardCollection("d.c", "s")': admin({ unshardCollection: "d.c", toShard: "s" }),
  'sh.abortUnshardCollection("d.c")': admin({ abortUnshardCollection: "d.c" }),
  'sh.splitAt("d.c", { a: 1 })': admin({ split: "d.c", middle: min }),
  'sh.splitFind("d.c", { a: 1 })': admin({ split: "d.c", find: min }),
  'sh.moveChunk("d.c", { a: 1 }, "s")': admin({ moveChunk: "d.c", find: min, to: "s" }),
  'sh.moveRange("d.c", "s", { a: 1 }, { a: 2 })': admin({ moveRange: "d.c", toShard: "s", min, max }),
  'sh.moveRange("d.c", "s", undefined, { a: 2 })': admin({ moveRange: "d.c", toShard: "s", min: null, max }),
  'sh.addShardToZone("s", "z")': admin({ addShardToZone: "s", zone: "z" }),
  'sh.addShardTag("s", "z")': admin({ addShardToZone: "s", zone: "z" }),
  'sh.removeShardFromZone("s", "z")': admin({ removeShardFromZone: "s", zone: "z" }),
  'sh.removeShardTag("s", "z")': admin({ removeShardFromZone: "s", zone: "z" }),
  'sh.updateZoneKeyRange("d.c", { a: 1 }, { a: 2 }, "z")': range("z"),
  'sh.addTagRange("d.c", { a: 1 }, { a: 2 }, "z")': range("z"),
  'sh.removeRangeFromZone("d.c", { a: 1 }, { a: 2 })': range(null),
  'sh.removeTagRange("d.c", { a: 1 }, { a: 2 }, "z")': range(null),
  "sh.startBalancer()": admin({ balancerStart: 1, maxTimeMS: 60_000 }),
  "sh.stopBalancer(5)": admin({ balancerStop: 1, maxTimeMS: 5 }),
  "sh.setBalancerState(true)": admin({ balancerStart: 1, maxTimeMS: 60_000 }),
  "sh.setBalancerState(false)": admin({ balancerStop: 1, maxTimeMS: 60_000 }),
  "sh.isBalancerRunning()": admin({ balancerStatus: 1 }),
  'sh.balancerCollectionStatus("d.c")': admin({ balancerCollectionStatus: "d.c" }),
  'sh.enableMigrations("d.c")': admin({ setAllowMigrations: "d.c", allowMigrations: true }),
  'sh.disableMigrations("d.c")': admin({ setAllowMigrations: "d.c", allowMigrations: false }),
  'sh.enableBalancing("d.c")': record({ $set: { noBalance: false } }),
  'sh.disableBalancing("d.c")': record({ $set: { noBalance: true } }),
  'sh.enableAutoMerger("d.c")': record({ $unset: { enableAutoMerge: 1 } }),
  'sh.disableAutoMerger("d.c")': record({ $set: { enableAutoMerge: false } }),
  "sh.enableAutoSplit()": setting("autosplit", true),
  "sh.disableAutoSplit()": setting("autosplit", false),
  "sh.startAutoMerger()": setting("automerge", true),
  "sh.stopAutoMerger()": setting("automerge", false),
  "sh.checkMetadataConsistency({ checkIndexes: true }).close()": [],
  "sh.checkMetadataConsistency({ checkIndexes: true }).next()": admin({
    checkMetadataConsistency: 1,
    checkIndexes: true,
  }),
  "db.checkMetadataConsistency().next()": { checkMetadataConsistency: 1, $db: "test" },
  "db.c.checkMetadataConsistency({ checkIndexes: true }).next()": {
    checkMetadataConsistency: "c",
    checkIndexes: true,
    $db: "test",
  },
  "db.c.getShardVersion()": admin({ getShardVersion: "test.c" }),
  "db.c.analyzeShardKey({ a: 1 }, { sampleSize: 5 })": admin({ analyzeShardKey: "test.c", key: min, sampleSize: 5 }),
  'db.c.configureQueryAnalyzer({ mode: "off" })': admin({ configureQueryAnalyzer: "test.c", mode: "off" }),
};

const GIVES: Record<string, [string, Expected]> = {
  "sh names its connection": ["sh", /^Shard class connected to mongodb:\/\/127\.0\.0\.1:\d+\/test\S* via db test$/],
  "listShards": ['replies({ listShards: { shards: [{ _id: "a" }] } }); sh.listShards()', "[ { _id: 'a' } ]"],
  "no config shard": ["sh.isConfigShardEnabled()", "{ enabled: false }"],
  "a config shard": [
    'replies({ listShards: { shards: [{ _id: "config", host: "c/h", tags: ["z"] }] } }); sh.isConfigShardEnabled()',
    "{ enabled: true, host: 'c/h', tags: [ 'z' ] }",
  ],
  "what is on without a setting": ["[sh.getBalancerState(), sh.isAutoMergerEnabled()]", "[ true, true ]"],
  "what a setting turns off": [
    'finding("find settings", { mode: "off", enabled: false }); [sh.getBalancerState(), sh.isAutoMergerEnabled()]',
    "[ false, false ]",
  ],
  "getShardLocation": [
    'finding("aggregate", { shards: ["a"], sharded: false }); db.c.getShardLocation()',
    "{ shards: [ 'a' ], sharded: false }",
  ],
  "getShardLocation of nothing": ["replies({}); db.c.getShardLocation()", { code: "COMMON-10004", message: /test\.c/ }],
  "a cursor of faults is read to its end": [
    "let all; const [first, more] = sent(() => all = db.faulty.checkMetadataConsistency().batchSize(7).maxTimeMS(9).toArray());" +
    "[all, more.batchSize, first.maxTimeMS, more.maxTimeMS]",
    "[ [ { type: 'first' }, { type: 'second' } ], 7, 9, undefined ]",
  ],
  "an unknown command blames the version": [
    'replies({ moveRange: { ok: 0, code: 59, errmsg: "no such command" } }); sh.moveRange("d.c", "s", { a: 1 })',
    { name: "MongoServerError", code: 59, message: /newer version/ },
  ],
  "a key is needed": ['sh.shardCollection("d.c")', { ...INVALID, message: /"key"/ }],
  "unique is no number": ['sh.shardCollection("d.c", { a: 1 }, 1)', INVALID],
  "a forgotten zone does not remove the range": ['sh.updateZoneKeyRange("d.c", { a: 1 }, { a: 2 })', INVALID],
  "the balancer's state is a boolean": ['sh.setBalancerState("false")', INVALID],
  "a namespace is a string": ["sh.disableBalancing({ $ne: null })", INVALID],
  "analyzeShardKey needs a key": ["db.c.analyzeShardKey()", INVALID],
};

Deno.test("sh sends a mongos the right commands", async (t) => {
  await using mongos = await startWireServer({
    replies: {
      update: { n: 1, nModified: 1 },
      "checkMetadataConsistency faulty": { cursor: { ...cursorOf([{ type: "first" }]).cursor, id: Long.fromInt(5) } },
      getMore: { cursor: { id: Long.ZERO, ns: "test.faulty", nextBatch: [{ type: "second" }] } },
    },
  });
  const finding = "globalThis.finding = (key, ...firstBatch) =>" +
    ' replies({ [key]: { cursor: { id: Long(0), ns: "a.b", firstBatch } } });';
  const sends = Object.entries(SENDS).map((
    [call, commands],
  ) => [call, [`JSON.stringify(sent(() => ${call}))`, JSON.stringify([commands].flat())]]);
  await assertChecks(t, [mongos.uri()], {
    "setting up": [WIRE_PRELUDE + finding + "undefined", ""],
    ...Object.fromEntries(sends),
    ...GIVES,
  });
});

Deno.test("every method of sh but status, which has its own file, is tested here", () => {
  const code = [...Object.keys(SENDS), ...Object.values(GIVES).map(([code]) => code)].join();
  assert.deepEqual(Object.keys(METHOD_TABLE.Shard.methods).filter((name) => !code.includes(`sh.${name}(`)), ["status"]);
});
