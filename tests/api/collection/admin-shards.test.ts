import { Long } from "bson";
import { assert } from "../../support/assert.ts";
import { runChecks } from "../../support/run.ts";
import { cursorOf, startWireServer } from "../../support/wire-server.ts";

const shard = (number: number) => ({
  shard: `s${number}`,
  storageStats: {
    size: Long.fromNumber(3e9 * number),
    count: 10 * number,
    avgObjSize: 100 * number,
    storageSize: 4000,
    capped: false,
    nindexes: number,
    indexDetails: { _id_: {} },
    totalIndexSize: 1000 * number,
    totalSize: 4000 + 1000 * number,
    indexSizes: number === 1 ? { _id_: 1000 } : { _id_: 1000, late_1: 1000 },
    timeseries: {
      bucketsNs: "test.system.buckets.a",
      bucketCount: number,
      avgBucketSize: 30 * number,
      numCommits: number,
      numMeasurementsCommitted: 10 * number ** 2,
      avgNumMeasurementsPerCommit: 10 * number,
    },
  },
});

Deno.test("stats adds up the shards, and newer options are passed through", async () => {
  await using mongos = await startWireServer({
    replies: {
      aggregate: cursorOf([shard(1), shard(2)]),
      "find collections": [cursorOf([{ _id: "test.a" }]), cursorOf([]), { ok: 0, code: 13, errmsg: "not authorized" }],
      listCollections: cursorOf([{ name: "secret", options: { encryptedFields: { fields: [] } } }]),
    },
  });
  const { stats, unsharded, unauthorized } = await runChecks([mongos.uri()], {
    stats: "JSON.stringify(db.a.stats(1000))",
    unsharded: "db.a.stats().sharded",
    unauthorized: "db.a.stats().sharded",
    validate: "db.a.validate({ checkBSONConformance: true, background: true }); db.a.validate(true)",
    drop: "db.secret.drop()",
  });
  const { shards, ...total } = JSON.parse(stats.text);
  assert.deepEqual(total, {
    ok: 1,
    capped: false,
    sharded: true,
    size: 9e6,
    count: 30,
    storageSize: 8,
    totalIndexSize: 3,
    totalSize: 11,
    timeseries: {
      bucketCount: 3,
      numCommits: 3,
      numMeasurementsCommitted: 50,
      avgNumMeasurementsPerCommit: 16,
      avgBucketSize: 50,
      bucketsNs: "test.system.buckets.a",
    },
    indexSizes: { _id_: 2, late_1: 1 },
    avgObjSize: 5000 / 30,
    ns: "test.a",
    nindexes: 2,
    scaleFactor: 1000,
  });
  assert.deepEqual([shards.s1.size, shards.s2.size, "indexDetails" in shards.s1], [3e6, 6e6, false]);
  assert.deepEqual([unsharded.text, unauthorized.text], ["false", "true"]);
  assert.deepEqual(mongos.take("validate", "drop").map(({ $db: _, ...command }) => command), [
    { validate: "a", checkBSONConformance: true, background: true },
    { validate: "a", full: true },
    { drop: "enxcol_.secret.esc" },
    { drop: "enxcol_.secret.ecoc" },
    { drop: "secret" },
  ]);
});

Deno.test("stats knows a sharded collection on one shard, for a user who may not read the config database", async () => {
  const refusal = { ok: 0, code: 13, errmsg: "not authorized" };
  await using mongos = await startWireServer({
    replies: {
      aggregate: cursorOf([shard(1)]),
      "find collections": refusal,
      collStats: [{ sharded: true }, { sharded: false }, refusal],
    },
  });
  const { sharded } = await runChecks([mongos.uri()], { sharded: "[1, 2, 3].map(() => db.a.stats().sharded)" });
  assert.equal(sharded.text, "[ true, false, false ]");
});
