// The layouts, from made-up replies. Those of a sharded cluster are the only cover where there is no mongos.
import { stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { histogramsOf } from "../../../src/api/show/latency.ts";
import { summaryOf } from "../../../src/api/show/ops.ts";
import { draw as drawLatency } from "../../../src/inspect/show/latency.ts";
import { draw as drawOps } from "../../../src/inspect/show/ops.ts";
import { draw as drawPlan } from "../../../src/inspect/show/plan.ts";
import { draw as drawSchema } from "../../../src/inspect/show/schema.ts";
import { isIncomplete } from "../../../src/rewrite/input.ts";
import { lowerShellCommands } from "../../../src/rewrite/lower/shell-commands.ts";
import { assert } from "../../support/assert.ts";

const style = (columns = 80, colors = false) => ({ depth: 6, compact: 3, colors, columns });
const HOSTILE = "名前\x1b[2J\x9b\u202e\n".repeat(12);

const scan = { stage: "COLLSCAN", nReturned: 2, docsExamined: 900 };
const seek = { stage: "IXSCAN", indexName: "a_1", indexBounds: { a: ["[1, 1]"] }, nReturned: 3, keysExamined: 4 };
const explained = (stage, keys, documents) => ({
  queryPlanner: { namespace: "shop.orders", winningPlan: stage, rejectedPlans: [] },
  executionStats: {
    nReturned: stage.nReturned,
    totalKeysExamined: keys,
    totalDocsExamined: documents,
    executionTimeMillis: 7,
    executionStages: stage,
  },
});

Deno.test("a sharded find shows each shard's plan", () => {
  const shards = [["east", scan], ["西", seek]];
  const explanation = explained({ stage: "SHARD_MERGE", nReturned: 5 }, 4, 900);
  explanation.queryPlanner.winningPlan = {
    stage: "SHARD_MERGE",
    shards: shards.map(([shardName, winningPlan]) => ({ shardName, winningPlan, namespace: "shop.orders" })),
  };
  explanation.executionStats.executionStages.shards = shards.map(([shardName, executionStages]) => ({
    shardName,
    executionStages,
    nReturned: executionStages.nReturned,
  }));
  assert.equal(
    drawPlan(explanation, style()),
    `Plan on shop.orders

Stage                             Returned  Keys  Documents
SHARD_MERGE                              5
├─ shard east                            2
│  └─ COLLSCAN ◀ collection scan         2              900
└─ shard 西                              3
   └─ IXSCAN a_1                         3     4
        bounds a [1, 1]

Examined 4 keys and 900 documents, returned 5, in 7 ms.
That is 180 for each result: an index that fits the query may help.`,
  );
});

Deno.test("a sharded pipeline shows the shards' parts and the merge", () => {
  const text = drawPlan({
    mergeType: "mongos",
    splitPipeline: { shardsPart: [], mergerPart: [{ $mergeCursors: {} }, { $sort: { sortKey: { n: 1 } } }] },
    shards: {
      east: { stages: [{ $cursor: explained(scan, 0, 900), nReturned: 2 }, { $sort: {}, usedDisk: true }] },
      west: explained(seek, 4, 0),
    },
  }, style());
  assert.match(text, /├─ shard east[^]*\$sort ◀ sort on disk[^]*├─ shard west[^]*└─ merge on mongos\n.*in-memory sort/);
  assert.match(text, /Examined 4 keys and 900 documents, in 7 ms\.$/);
});

Deno.test("a plan shows the whole skip, and does not say of a pipeline that ran that it did not", () => {
  const skip = { stage: "SKIP", skipAmount: 0, nReturned: 1, inputStage: seek };
  assert.match(drawPlan(explained(skip, 4, 0), style()), /│ skip 2\n/);
  assert.match(drawPlan({ stages: [{ $collStats: {}, nReturned: 1 }] }, style()), /No stage searched a collection/);
});

Deno.test("a long filter goes on in further lines, up to four", () => {
  const planWith = (filter) => drawPlan(explained({ stage: "FETCH", filter, inputStage: seek }, 4, 0), style(50));
  assert.match(
    planWith({ $and: [{ "customer.name": { $eq: "Ann" } }, { status: { $eq: "open" } }] }),
    /\n│ filter \{ '\$and': \[ \{ 'customer\.name': \{ '\$eq':\n│ {8}'Ann' \} \}, \{ status: .*\n(│ {8}.*\n)?└─ /,
  );
  assert.match(planWith({ a: { $in: Array(5000).fill("x") } }), /\n│ filter .*\n(│ {8}.*\n){2}│ {8}.*…\n└─ /);
});

Deno.test("histograms are added up over shards, and percentiles name the end of their bucket", () => {
  const shard = (latency, buckets) => {
    const histogram = Object.entries(buckets).map(([micros, count]) => ({ micros: +micros, count }));
    return { latencyStats: { reads: { ops: 50, latency, histogram } } };
  };
  const histograms = histogramsOf([shard(9000, { 128: 50 }), shard(3e6, { 128: 40, 3072: 8, 2097152: 2 })]);
  assert.equal(
    drawLatency({ namespace: "a.b", histograms }, style(60)),
    `Latency of a.b (since the server started)

reads (100 operations)
  mean 30.1 ms, p50 < 256 µs, p95 < 4.1 ms, p99 < 4.19 s
   128 µs –  256 µs  90  90%  ██████████████████ p50
  3.07 ms –  4.1 ms   8   8%  █▋ p95
    2.1 s –  4.19 s   2   2%  ▍ p99

No writes, no commands, no transactions.`,
  );
});

Deno.test("an operation is summed up without any value of its command", () => {
  const commands = [
    { createUser: "ann", pwd: "hunter2" },
    { find: "users", filter: { token: "hunter2", $or: [{ pin: { $in: ["hunter2"] } }] }, comment: "hunter2" },
    { $truncated: '{ createUser: "ann", pwd: "hunter2"' },
    { update: "users", updates: [{ q: { a: /hunter2/ }, u: { $set: { b: "hunter2" } } }] },
  ];
  const summaries = commands.map((command) => summaryOf({ op: "command", opid: 1, ns: "a.$cmd", command }));
  assert.doesNotMatch(JSON.stringify(summaries), /hunter2/);
  assert.deepEqual(summaries.map(({ command, shape }) => `${command} ${shape}`.trim()), [
    "createUser",
    "find { token: ?, $or: [{ pin: { $in: [?] } }] }",
    "command",
    "update { a: ? }",
  ]);
});

Deno.test("no view is wider than the screen, or passes on a control character", () => {
  const operation = summaryOf({ op: "query", ns: HOSTILE, appName: HOSTILE, command: { filter: { [HOSTILE]: 1 } } });
  const fields = [{ name: HOSTILE, count: 1, types: [{ type: HOSTILE, count: 1 }] }];
  const stage = { ...seek, indexName: HOSTILE, indexBounds: { [HOSTILE]: [HOSTILE] }, filter: { a: HOSTILE } };
  const views = [
    (style) => drawPlan(explained(stage, 1, 1), style),
    (style) => drawSchema({ namespace: HOSTILE, sampled: 2, isWhole: true, fields }, style),
    (style) => drawLatency({ namespace: HOSTILE, histograms: histogramsOf([]) }, style),
    (style) => drawOps({ isOwnOnly: true, operations: [operation] }, style),
  ];
  for (const view of views) {
    for (const columns of [40, 60, 79, 80, 200]) {
      const [plain, colored] = [false, true].map((colors) => view(style(columns, colors)));
      assert.doesNotMatch(plain, /[^\P{Cc}\n]|\u202e/u);
      assert.notEqual(colored, plain);
      assert.equal(stripVTControlCharacters(colored), plain);
      for (const line of plain.split("\n")) assert.ok(stringWidth(line) <= columns, line);
    }
  }
});

Deno.test("show plan takes one expression, and waits for the end of it", () => {
  const lowered = {
    "show plan c; x": 'printjson(show("plan", () => (c))); x',
    "show plan db.a.find(1)\n  .sort(2) // why\nx":
      'printjson(show("plan", () => (db.a.find(1)\n  ), "sort", () => [2])); // why\nx',
    "show plan a ? b.c() : d.e()": 'show("plan", () => (a ? b.c() : d.e()));',
    "show plan f()\n[1].map(g)": 'printjson(show("plan", () => (f())));\n[1].map(g)',
    "if (a) { show plan db['b'] }": `if (a) { printjson(show("plan", () => (db['b']))); }`,
    "every(1, () => show plan c)": 'every(1, () => show("plan", () => (c)))',
    "every(1, () => show ops)": 'every(1, () => show("ops"))',
  };
  for (const [source, text] of Object.entries(lowered)) assert.equal(lowerShellCommands(source)?.text, text);
  for (const source of ["show plan db.a.find({", "show plan db.a.", "show plan db.a.aggregate([\n{},"]) {
    assert.ok(isIncomplete(source), source);
  }
  for (const source of ["show plan", "show plan db.a.find()"]) assert.ok(!isIncomplete(source), source);
  assert.equal(lowerShellCommands("'show plan x'; [].map((show) => show + 1)"), undefined);
});
