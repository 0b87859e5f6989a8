// sh, and the methods whose answers depend on shards, on a real cluster.
import { assert } from "../../support/assert.ts";
import { NO_MONGOS, startCluster, type TestCluster } from "../../support/cluster.ts";
import { adminCommand, serverAtLeast } from "../../support/mongod.ts";
import { assertChecks, type Expected, runShell } from "../../support/run.ts";

type Checks = Record<string, [code: string, expected: Expected]>;

const HAS_7 = await serverAtLeast("7.0");
const json = JSON.stringify;
const refusal = (code: number) => ({ name: "MongoServerError", code });

/** Leaves 300 of 1,000 orders and 3 of 10 buckets on shardB, and their orphans on shardA. */
const setUp = ({ shards }: TestCluster) => `
  globalThis.onShards = ${json(shards.map((shard) => shard.uri("shop")))}.map((uri) => connect(uri));
  globalThis.recordOf = (_id) => db.getSiblingDB("config").collections.findOne({ _id });
  globalThis.described = () => sh.status().value.databases.find(({ database }) => database._id === "shop").collections;
  globalThis.documents = (length, make = (n) => ({ _id: n, n })) => Array.from({ length }, (_, n) => make(n));
  sh.stopBalancer();
  sh.enableSharding("shop", "shardA");
  sh.shardCollection("shop.orders", { n: 1 }, true);
  sh.shardCollection("shop.series", { m: 1 }, { timeseries: { timeField: "t", metaField: "m" } });
  db.orders.insertMany(documents(1000));
  db.series.insertMany(documents(100, (n) => ({ m: n % 10, t: new Date(n) })));
  db.plain.insertOne({});
  sh.splitAt("shop.orders", { n: 700 });
  sh.splitFind("shop.orders", { n: 0 });
  sh.moveChunk("shop.orders", { n: 700 }, "shardB");
  sh.moveRange("shop.system.buckets.series", "shardB", { meta: 7 }, { meta: MaxKey() });
  onShards.flatMap((shop) => [shop.orders, shop.system.buckets.series].map((held) => held.countDocuments()))`;

const FIGURES: Checks = {
  "the distribution leaves out orphans": [
    "JSON.stringify(Object.values(db.orders.getShardDistribution().value).map(({ data, docs, chunks }) => [data, docs, chunks]))",
    json([["14KiB", 700, 2], ["6KiB", 300, 1], ["20KiB", 1000, 3]]),
  ],
  "and prints each shard's share": [
    "db.orders.getShardDistribution()",
    /^Shard shardA at shardA\/127[^]*'Shard shardB': \[ '30 % data', '30 % docs in cluster', '21B avg obj size on shard' \]/,
  ],
  "that of a time series counts the buckets that are owned": [
    "Object.values(db.series.getShardDistribution().value).map(({ docs }) => docs)",
    "[ 7, 3, 10 ]",
  ],
  "an unsharded collection has none": ["db.plain.getShardDistribution()", { code: "SHAPI-10001" }],
  "getShardedDataDistribution": [
    'sh.getShardedDataDistribution().toArray().find(({ ns }) => ns === "shop.orders").shards' +
    '.map((s) => [s.shardName, s.numOwnedDocuments, s.numOrphanedDocs].join()).sort().join(" ")',
    "shardA,700,300 shardB,300,0",
  ],
  "stats add up what the shards store": [
    "const { sharded, count, numOrphanDocs, size, shards } = db.orders.stats(100);" +
    "[sharded, count, numOrphanDocs, size, shards.shardB.size, db.orders.dataSize()]",
    "[ true, 1300, 300, 273, 63, 27300 ]",
  ],
  "stats of a time series, and of an unsharded collection": [
    "const { sharded, timeseries } = db.series.stats(); [sharded, timeseries.bucketCount, db.plain.stats().sharded]",
    "[ true, 13, false ]",
  ],
  "each shard reports": [
    "[db.orders.latencyStats(), db.orders.validate().raw, db.stats().raw, db.orders.find().explain().queryPlanner" +
    ".winningPlan.shards].map((parts) => Object.keys(parts).length)",
    "[ 2, 2, 2, 2 ]",
  ],
  "getShardVersion": ["db.orders.getShardVersion().version.t", "2"],
  "getShardLocation, which for a time series is that of its buckets": [
    "JSON.stringify([db.orders, db.series, db.plain].map((one) => one.getShardLocation()))",
    await serverAtLeast("8.0.10")
      ? json([
        { shards: ["shardA", "shardB"], sharded: true },
        { shards: ["shardA", "shardB"], sharded: true },
        { shards: ["shardA"], sharded: false },
      ])
      : { code: 40324, message: /needs MongoDB 8\.0\.10/ },
  ],
};

const INDEXES: Checks = {
  "an index is built, hidden and dropped on each shard": [
    "const name = db.orders.createIndex({ z: 1 }); db.orders.hideIndex(name);" +
    "const hidden = onShards.map((shop) => shop.orders.getIndexes().find((index) => index.name === name).hidden);" +
    "[name, hidden, Object.values(db.orders.dropIndex(name).raw).map((reply) => reply.nIndexesWas)]",
    "[ 'z_1', [ true, true ], [ 3, 3 ] ]",
  ],
  "a missing index, which newer servers take for dropped": [
    'db.orders.dropIndex("z_1").ok',
    await serverAtLeast("8.3") ? "1" : refusal(27),
  ],
  "a unique index without the shard key": ["db.orders.createIndex({ z: 1 }, { unique: true })", refusal(67)],
};

const SWITCHES: Checks = {
  "zones": [
    'sh.addShardToZone("shardB", "far"); sh.updateZoneKeyRange("shop.orders", { n: 700 }, { n: MaxKey }, "far");' +
    'JSON.stringify([sh.listShards().find(({ _id }) => _id === "shardB").tags, described()["shop.orders"].tags[0].min])',
    json([["far"], { n: 700 }]),
  ],
  "a zone in use stays": ['sh.removeShardFromZone("shardB", "far")', refusal(163)],
  "a zone is removed": [
    'sh.removeRangeFromZone("shop.orders", { n: 700 }, { n: MaxKey }); sh.removeShardFromZone("shardB", "far");' +
    'described()["shop.orders"].tags',
    "[]",
  ],
  "the balancer is off": ["[sh.getBalancerState(), sh.isBalancerRunning().mode]", "[ false, 'off' ]"],
  "the switches of a time series are those of its buckets": [
    'sh.disableBalancing("shop.series"); sh.disableAutoMerger("shop.series");' +
    'const name = "shop.system.buckets.series"; [described()[name].balancing, recordOf(name).enableAutoMerge]',
    "[ false, false ]",
  ],
  "migrations are forbidden and allowed": [
    '["disableMigrations", "enableMigrations"].map((name) => sh[name]("shop.orders") && described()["shop.orders"].allowMigrations)',
    "[ false, true ]",
  ],
};

const STATUS: Checks = {
  "status prints a line for each chunk": [
    "sh.status()",
    /\n {10}\{ min: \{ n: 700 \}, max: \{ n: MaxKey\(\) \}, 'on shard': 'shardB', 'last modified': Timestamp\(\{ t: 2, i: 0 \}\) \}\n/,
  ],
  "status counts chunks and migrations": [
    `// Even a stopped balancer is in a round for a moment, every few seconds.
     let balancer;
     do balancer = sh.status().value.balancer; while (balancer["Currently running"] === "yes");
     const { unique, chunkMetadata } = described()["shop.orders"];
     JSON.stringify([balancer, unique, chunkMetadata])`,
    json([
      {
        "Currently enabled": "no",
        "Currently running": "no",
        "Failed balancer rounds in last 5 attempts": 0,
        "Migration Results for the last 24 hours": { 2: "Success" },
      },
      true,
      [{ shard: "shardA", nChunks: 2 }, { shard: "shardB", nChunks: 1 }],
    ]),
  ],
  "status lists the data by name": [
    'sh.status().value.shardedDataDistribution.filter(({ ns }) => ns.startsWith("shop."))' +
    '.map(({ ns, shards }) => [ns, ...shards.map(({ shardName }) => shardName)]).join(" ")',
    "shop.orders,shardA,shardB shop.system.buckets.series,shardA,shardB",
  ],
};

const SINCE_7: Checks = {
  "sound metadata": ["db.checkMetadataConsistency()", "{ cursorHasMore: false, documents: [] }"],
  "a collection on the wrong shard": [
    'onShards[1].createCollection("stray"); db.checkMetadataConsistency()',
    /^\{\n {2}cursorHasMore: false,\n {2}documents: \[\n {4}\{\n {6}type: 'MisplacedCollection',/,
  ],
  "analyzeShardKey": [
    "db.orders.analyzeShardKey({ n: 1 }, { readWriteDistribution: false }).keyCharacteristics.isUnique",
    "true",
  ],
  "a collection that is sharded, but cannot be spread": [
    'sh.shardAndDistributeCollection("shop.empty", { n: 1 })',
    { name: "MongoServerError", message: /shop\.empty is now sharded, but was not spread$/ },
  ],
};

async function duringMigration(cluster: TestCluster, look: () => Promise<void>): Promise<void> {
  const [donor] = cluster.shards;
  const point = "moveChunkHangAtStep3";
  const { count } = await adminCommand(donor, { configureFailPoint: point, mode: "alwaysOn" });
  const moved = adminCommand(cluster.mongos, { moveChunk: "shop.orders", find: { n: 0 }, to: "shardB" });
  try {
    await adminCommand(donor, { waitForFailPoint: point, timesEntered: count + 1, maxTimeMS: 60_000 });
    await look();
  } finally {
    await adminCommand(donor, { configureFailPoint: point, mode: "off" });
    await moved;
  }
}

Deno.test("administering a real cluster", { ignore: NO_MONGOS }, async (t) => {
  await using cluster = await startCluster();
  const uri = cluster.mongos.uri("shop");
  await assertChecks(t, [uri, "--allow-net=127.0.0.1"], {
    "setting up": [setUp(cluster), "[ 1000, 10, 300, 3 ]"],
    ...FIGURES,
    ...INDEXES,
    ...SWITCHES,
    ...STATUS,
    ...HAS_7 && SINCE_7,
  });

  await t.step("a switch that finds no collection warns", async () => {
    const code = 'sh.disableBalancing("shop.ordres").matchedCount';
    const { stdout, stderr } = await runShell([uri, "--quiet", "--eval", code]);
    assert.equal(stdout, "0\n");
    assert.match(stderr, /Nothing was changed, as "shop\.ordres" is no sharded collection/);
  });

  await t.step("status shows a migration that is under way, whatever the read concern", async () => {
    await duringMigration(cluster, async () => {
      const code = 'sh.status().value.balancer["Collections with active migrations"].join()';
      const { stdout, stderr } = await runShell([`${uri}?readConcernLevel=majority`, "--quiet", "--eval", code]);
      assert.match(stdout, /^shop\.orders started at \w{3} \w{3} \d\d \d{4} [^,]*$/, stderr);
    });
  });
});
