// The reports that read the config database, on a made-up one in a real mongod.
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks, runShell } from "../../support/run.ts";
import { cursorOf, startWireServer } from "../../support/wire-server.ts";

const CLUSTER = `
  globalThis.meta = db.getSiblingDB("config");
  const [orders, many, buckets] = [UUID(), UUID(), UUID()];
  const timestamp = Timestamp(1, 1), time = new Date(), ago = (ms) => new Date(time - ms);
  meta.getCollection("version").insertOne({ _id: 1, currentVersion: 6, clusterId: ObjectId("5f1d7f3e9c4b2a0012345678") });
  meta.shards.insertMany([{ _id: "west", host: "west/w:1" }, { _id: "east", host: "east/e:1" }]);
  meta.databases.insertMany([{ _id: "shop", primary: "east" }, { _id: "Big", primary: "west" }]);
  meta.collections.insertMany([
    { _id: "shop.orders", key: { region: 1 }, unique: false, uuid: orders, timestamp },
    { _id: "shop.gone", dropped: true },
    { _id: "shop.whole", key: { _id: 1 }, unsplittable: true },
    { _id: "Big.many", key: { n: 1 }, unique: true, uuid: many, timestamp, noBalance: true, permitMigrations: false },
    { _id: "Big.old", key: { n: 1 }, unique: 1 },
    { _id: "Big.system.buckets.series", key: { meta: 1 }, uuid: buckets, timestamp },
  ]);
  const ranges = Array.from({ length: 120 }, (_, n) => ({ min: { n }, max: { n: n + 1 } }));
  meta.chunks.insertMany([
    { uuid: orders, min: { region: "m" }, max: { region: MaxKey() }, shard: "west", lastmod: timestamp, jumbo: true },
    { uuid: orders, min: { region: MinKey() }, max: { region: "m" }, shard: "east", lastmod: timestamp },
    { ns: "Big.old", ...ranges[0], shard: "east", lastmod: timestamp },
    { uuid: buckets, ...ranges[0], shard: "east", lastmod: timestamp },
    ...ranges.map((range) => ({ uuid: many, ...range, shard: "west", lastmod: timestamp })),
  ]);
  meta.tags.insertMany([
    { ns: "shop.orders", min: { region: "m" }, max: { region: MaxKey() }, tag: "far" },
    ...ranges.slice(0, 21).map((range) => ({ ns: "Big.many", ...range, tag: "t" })),
  ]);
  meta.mongos.insertMany([["8.0.0", 0], ["7.0.0", 1], ["7.0.0", 2], ["6.0.0", 1e6]].map(([mongoVersion, age], _id) =>
    ({ _id, mongoVersion, ping: new Date(+time + 6e5 - age) })));
  globalThis.trouble = () => {
    meta.settings.insertMany([
      { _id: "balancer", stopped: true, activeWindow: { start: "01:00", stop: "02:00" } },
      { _id: "automerge", enabled: false },
    ]);
    meta.locks.insertMany([{ _id: "shop.orders", state: 2, when: "noon", why: "Migrating chunk(s) in collection shop.orders" },
      { _id: "Big.old", state: 2, when: "noon", why: "reshardCollection" }, { _id: "Big.many", state: 0 }]);
    meta.actionlog.insertMany([{}, { errorOccurred: true, errmsg: "late" }, { errorOccured: true }, {}, {}, { errorOccured: true }]
      .map((details, age) => ({ what: "balancer.round", time: new Date(10 - age), details })));
    const [from, to] = ["east", "west"];
    meta.changelog.insertMany([
      [0, { note: "success", from, to }], [0, { note: "success", from: to, to: from }], [1e9, { note: "success" }],
      [0, { note: "aborted", from, to }], [0, { errmsg: "full", from, to }],
    ].map(([age, details]) => ({ what: "moveChunk.from", time: ago(age), details })));
  };
  globalThis.big = (verbose) => sh.status(verbose).value.databases[0].collections;
  undefined`;

const SHOP = `  {
    database: { _id: 'shop', primary: 'east' },
    collections: {
      'shop.orders': {
        shardKey: { region: 1 },
        unique: false,
        balancing: true,
        allowMigrations: true,
        chunkMetadata: [
          { shard: 'east', nChunks: 1 },
          { shard: 'west', nChunks: 1 }
        ],
        chunks: [
          { min: { region: MinKey() }, max: { region: 'm' }, 'on shard': 'east', 'last modified': Timestamp({ t: 1, i: 1 }) },
          { min: { region: 'm' }, max: { region: MaxKey() }, 'on shard': 'west', 'last modified': Timestamp({ t: 1, i: 1 }), jumbo: 'yes' }
        ],
        tags: [
          {
            tag: 'far',
            min: { region: 'm' },
            max: { region: MaxKey() }
          }
        ]
      }
    }
  }
]`;

const HEAD = `shardingVersion
{ _id: 1, clusterId: ObjectId('5f1d7f3e9c4b2a0012345678') }
---
shards
[
  { _id: 'east', host: 'east/e:1' },
  { _id: 'west', host: 'west/w:1' }
]
---
active mongoses
[ { '7.0.0': 2 }, { '8.0.0': 1 } ]
---
autosplit
{ 'Currently enabled': 'yes' }
---
balancer
{
  'Currently enabled': 'yes',
  'Currently running': 'yes',
  'Failed balancer rounds in last 5 attempts': 0,
  'Migration Results for the last 24 hours': 'No recent migrations'
}
---
shardedDataDistribution
[ { ns: 'shop.orders' } ]
---
databases
`;

const DISTRIBUTION = `Shard east at east/e:1
{
  data: '100B',
  docs: 3,
  chunks: 1,
  'estimated data per chunk': '100B',
  'estimated docs per chunk': 3
}
---
Shard west at west/w:1
{
  data: '1.17MiB',
  docs: 1001,
  chunks: 1,
  'estimated data per chunk': '1.17MiB',
  'estimated docs per chunk': 1001
}
---
Totals
{
  data: '1.17MiB',
  docs: 1004,
  chunks: 2,
  'Shard east': [ '0 % data', '0.29 % docs in cluster', '33B avg obj size on shard' ],
  'Shard west': [
    '99.99 % data',
    '99.7 % docs in cluster',
    '1KiB avg obj size on shard'
  ]
}`;

const json = JSON.stringify;
const stats = (byShard: Record<string, object>) =>
  cursorOf(Object.entries(byShard).map(([shard, storageStats]) => ({ shard, storageStats })));

Deno.test("reports on a sharded cluster", async (t) => {
  let isShardDown = false;
  await using mongod = await startMongod();
  await using mongos = await startWireServer({
    forwardTo: mongod,
    replies: {
      balancerStatus: { inBalancerRound: true },
      "aggregate 1": ({ pipeline }) => {
        if (!pipeline[0].$shardedDataDistribution) return cursorOf([]);
        return isShardDown ? { ok: 0, code: 133, errmsg: "no host in set west" } : cursorOf([{ ns: "shop.orders" }]);
      },
      "aggregate orders": stats({
        west: { size: 1_734_567, count: 1251, avgObjSize: 2000, numOrphanDocs: 250 },
        east: { size: 100, count: 3, avgObjSize: 33 },
      }),
      "aggregate many": stats({ west: { size: 0, count: 0 } }),
      "aggregate whole": stats({ east: { size: 0, count: 0 } }),
      "aggregate series": stats({
        east: { size: 5e9, timeseries: { bucketsNs: "Big.system.buckets.series", bucketCount: 4, avgBucketSize: 5 } },
      }),
    },
  });
  await assertChecks(t, [mongos.uri("shop")], {
    "no cluster": ["sh.status()", { name: "MongoshInvalidInputError", code: "SHAPI-10003" }],
    "setting up": [CLUSTER, ""],
    "the printed form": ["sh.status()", new RegExp(`^${RegExp.escape(HEAD)}[^]*${RegExp.escape(SHOP)}$`)],
    "databases by name": [
      "db.printShardingStatus().value.databases.map((d) => d.database._id)",
      "[ 'Big', 'config', 'shop' ]",
    ],
    "long lists are cut": [
      'const { chunks, tags } = big()["Big.many"]; [chunks.length, chunks[20], tags.length, tags[20]].join()',
      /^21,too many chunks.*,21,too many tags/,
    ],
    "verbose prints every chunk": ["sh.status(true)", /min: \{ n: 119 \}, max: \{ n: 120 \}, 'on shard'/],
    "verbose lists the routers": ['sh.status(true).value["active mongoses"].map((m) => m._id)', "[ 0, 1, 2 ]"],
    "switches of a collection": [
      'const { unique, balancing, allowMigrations } = big()["Big.many"]; [unique, balancing, allowMigrations]',
      "[ true, false, false ]",
    ],
    "a record from before 5.0": [
      'const { unique, chunkMetadata } = big()["Big.old"]; JSON.stringify([unique, chunkMetadata])',
      json([[true, { unique: 1 }], [{ shard: "east", nChunks: 1 }]]),
    ],
    "a balancer in trouble": [
      "trouble(); const { automerge, balancer } = sh.status().value; JSON.stringify([automerge, balancer])",
      json([{ "Currently enabled": "no" }, {
        "Currently enabled": "no",
        "Currently running": "yes",
        "Balancer active window is set between": "01:00 and 02:00 server local time",
        "Collections with active migrations": ["shop.orders started at noon"],
        "Failed balancer rounds in last 5 attempts": 2,
        "Last reported error": "late",
        "Time of Reported error": new Date(9),
        "Migration Results for the last 24 hours": {
          1: "Failed with error 'full', from east to west; Failed with error 'aborted', from east to west",
          2: "Success",
        },
      }]),
    ],
    "routers that have gone quiet": [
      'meta.mongos.updateMany({}, { $set: { ping: new Date(0), mongoVersion: "8" } });' +
      'sh.status().value["most recently active mongoses"]',
      "[ { '8': 4 } ]",
    ],
    "distribution, less orphans": ["db.orders.getShardDistribution()", DISTRIBUTION],
    "distribution of nothing": [
      'db.getSiblingDB("Big").many.getShardDistribution().value.Totals["Shard west"].join()',
      "0 % data,0 % docs in cluster,0B avg obj size on shard",
    ],
    "distribution of a time series": [
      'const { data, docs, chunks } = db.getSiblingDB("Big").series.getShardDistribution().value.Totals; [data, docs, chunks]',
      "[ '4.65GiB', 4, 1 ]",
    ],
    "distribution of an unsharded collection": ["db.whole.getShardDistribution()", { code: "SHAPI-10001" }],
  });

  await t.step("with a shard down, it says what is missing and why", async () => {
    isShardDown = true;
    const code = "sh.status().value.shards.length";
    const { stdout, stderr, exit } = await runShell([mongos.uri(), "--quiet", "--eval", code]);
    assert.deepEqual([stdout, exit], ["2\n", 0]);
    assert.match(stderr, /lacks shardedDataDistribution: no host in set west/);
  });

  await t.step("straight on a mongod, it warns and reports what it can", async () => {
    const code = 'print(sh.status().value.balancer["Currently running"]); sh.enableSharding("shop")';
    const { stdout, stderr, exit } = await runShell([mongod.uri(), "--quiet", "--eval", code]);
    assert.deepEqual([stdout, exit], ["unknown\n", 1]);
    assert.match(stderr, /not a mongos[^]*no such command.*Connect to a mongos/);
  });
});
