import { assert } from "../../support/assert.ts";
import { NO_MONGOS, startCluster } from "../../support/cluster.ts";
import { assertChecks, runShell } from "../../support/run.ts";

const REFUSED = { name: "MongoshRuntimeError", message: /read-only/ };

Deno.test("--readOnly on a sharded cluster", { ignore: NO_MONGOS }, async (t) => {
  await using cluster = await startCluster();
  const uri = cluster.mongos.uri();
  const setUp = `sh.stopBalancer(); sh.shardCollection("test.a", { k: 1 });
    db.a.insertMany([{ _id: 1, k: 1 }, { _id: 2, k: 2 }])`;
  assert.equal((await runShell([uri, "--eval", setUp])).exit, 0);

  await assertChecks(t, [uri, "--readOnly"], {
    "reports on the cluster": ["sh.status()", /shardA[^]*shardB[^]*test\.a/],
    "reports on a collection": ["[db.a.stats().count, db.a.validate().valid]", "[ 2, true ]"],
    "sends the commands that only look": [
      `[
        db.adminCommand("netstat"),
        db.adminCommand("getDiagnosticData"),
        db.runCommand({ validateDBMetadata: 1, apiParameters: { version: "1" } }),
      ].map(({ ok }) => ok)`,
      "[ 1, 1, 1 ]",
    ],
    "explains a write": [`db.a.explain("executionStats").remove({ k: 1 }).ok`, "1"],
    "does not start the balancer": ["sh.startBalancer()", REFUSED],
    "does not split a chunk": [`sh.splitAt("test.a", { k: 2 })`, REFUSED],
    "does not shard a collection": [`sh.shardCollection("test.b", { k: 1 })`, REFUSED],
    "does not write to the config database": [`sh.disableBalancing("test.a")`, REFUSED],
    "has changed nothing": [
      `[db.a.countDocuments(), db.getCollectionNames(), sh.getBalancerState()]`,
      "[ 2, [ 'a' ], false ]",
    ],
  });
});
