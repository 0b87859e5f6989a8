// `show plan` on what real servers answer, which differs from version to version and through a mongos.
import { MongoClient } from "mongodb";
import { assert } from "../../support/assert.ts";
import { NO_MONGOS, startCluster } from "../../support/cluster.ts";
import { serverAtLeast, startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/process.ts";
import { splitAt500 } from "../../support/shop-cluster.ts";

const [IS_7, IS_8] = [await serverAtLeast("7.0"), await serverAtLeast("8.0")];
const ORDERS = Array.from({ length: 1000 }, (_, n) => ({ _id: n, n, third: n % 3, cent: n % 100 }));

const ADVICE = (each) => ` That is ${each} for each result: an index that fits the query may help.`;
const UNWRITTEN = " Nothing was written.";
const BUCKETS = " In a time series, what is examined are buckets, each of many measurements.";

/** The lines under the tree, or a pattern for the whole output. These hold wherever the orders lie. */
const ANYWHERE = {
  "orders.find({ _id: 700 })": "1 key and 1 document, returned 1.",
  "orders.find({ $or: [{ third: 1, n: { $lt: 20 } }, { _id: 900 }] })": "8 keys and 8 documents, returned 8.",
  "orders.count({ cent: 1 })": `0 keys and 1,000 documents, counted 10.${ADVICE(100)}`,
  "orders.count({ cent: 1 }, { skip: 7, limit: 9 })": /counted 3,/,
  "orders.estimatedDocumentCount()": "0 keys and 0 documents, counted 1,000.",
  "orders.updateMany({ third: 1 }, { $set: { a: 1 } })": `333 keys and 333 documents, would modify 333.${UNWRITTEN}`,
  "orders.updateOne({ _id: 700 }, { $set: { a: 1 } })": `1 key and 1 document, would modify 1.${UNWRITTEN}`,
  "orders.findOneAndUpdate({ _id: 700 }, { $set: { a: 1 } })": `1 key and 1 document, would modify 1.${UNWRITTEN}`,
  "orders.updateOne({ _id: 7000 }, { $set: { a: 1 } }, { upsert: true })": /would modify 0 and insert 1,/,
  "orders.deleteOne({ _id: 3 })": `1 key and 1 document, would delete 1.${UNWRITTEN}`,
  "orders.deleteMany({ cent: { $lt: 50 } })": `0 keys and 1,000 documents, would delete 500.${UNWRITTEN}`,
  "orders.find({ third: 1 }).skip(300).limit(5)": /documents, returned 5, in [\d,]+ ms\.(?![^]*may help)/,
  "orders.find({ cent: { $lt: 50 } }).sort({ cent: 1 }).skip(20).limit(3)": /returned 3, [^]*That is 333 for each/,
  "orders.find().limit(200)": /documents, returned 200,/,
  "orders.aggregate([{ $match: { cent: 1 } }, { $unionWith: 'orders' }])": /Examined 0 keys and 2,000 documents/,
  "orders.aggregate([{ $group: { _id: '$cent' } }])": IS_7 && !IS_8
    ? /\$group +100\n(?![^]*may help)/
    : /slot-based engine[^]*GROUP +100\n(?![^]*may help)/,
  "clustered.find({ _id: { $gte: 5, $lte: 20 } })": /CLUSTERED_IXSCAN +16 +\d+\n +from 5\n +to 20\n/,
  "series.countDocuments({ n: { $lt: 7 } })": `0 keys and 3 documents, returned 1.${BUCKETS}`,
  // Its count of 3 would be that of the buckets.
  "series.aggregate([{ $match: { n: { $lt: 7 } } }, { $count: 'n' }])": IS_8
    ? /UNPACK_TS_BUCKET\n.*filter \{ n: \{ '\$lt': 7 \} \}/
    : /\$_internalUnpackBucket +(7|1,000)\n/,
  ...IS_7 && {
    "series.deleteMany({ n: { $lt: 7 } })": `0 keys and 3 documents, would delete 7.${UNWRITTEN}${BUCKETS}`,
    "series.deleteMany({ third: 1 })": IS_8 ? /would delete 333,/ : /would delete 1 bucket,/,
  },
};

const ON_ONE_SERVER = {
  "orders.find({ third: 1 }, { _id: 0, third: 1, n: 1 })": "333 keys and 0 documents, returned 333.",
  "orders.aggregate([{ $match: { cent: 1 } }, { $lookup: { from: 'orders', localField: 'n', foreignField: '_id', as: 'a' } }])":
    /(EQ_LOOKUP|\$lookup) .* 10 +10 +10\n[^]*Examined 10 keys and 1,010 documents, returned 10,/,
};

const OVER_SHARDS = {
  "orders.find({ cent: 1 })":
    /^SHARD_MERGE +10\n├─ shard shardA +5\n[^]*collection scan +5 +500\n[^]*└─ shard shardB +5\n/m,
  "orders.findOne({ cent: 7 })": "0 keys and 16 documents, returned 1.",
  "orders.aggregate([{ $sort: { cent: 1 } }, { $limit: 2 }])": `0 keys and 1,000 documents, sent 4 to the merge.${
    ADVICE(250)
  }`,
  "orders.aggregate([{ $limit: 2 }, { $lookup: { from: 'orders', localField: 'n', foreignField: 'n', as: 'a' } }])":
    /merging stages were not run, so a \$lookup there is not counted/,
  "clustered.aggregate([{ $limit: 2 }, { $lookup: { from: 'orders', localField: 'n', foreignField: 'n', as: 'a' } }])":
    /\$lookup orders +2\n[^]*does not count what a \$lookup reads from other shards/,
  "getSiblingDB('none').orders.aggregate([{ $match: {} }])": /database does not exist|EOF means/,
  ...IS_8 && {
    "orders.deleteOne({ cent: 3 })": /collection scan[^]*0 keys and 8 documents, would delete 1,[^]*by its _id/,
    "orders.updateOne({ cent: -1 }, { $set: { a: 1 } })": /0 keys and 1,000 documents, matched 0,[^]*may help/,
  },
};

async function fill(shop) {
  await shop.createCollection("series", { timeseries: { timeField: "at", metaField: "third" } });
  await shop.createCollection("clustered", { clusteredIndex: { key: { _id: 1 }, unique: true } });
  await shop.collection("series").insertMany(ORDERS.map(({ n, third }) => ({ at: new Date(n * 1000), n, third })));
  for (const name of ["orders", "clustered"]) await shop.collection(name).insertMany(ORDERS);
  await shop.collection("orders").createIndex({ third: 1, n: 1 });
}

async function assertPlans(t, uri, plans) {
  const script = Object.keys(plans).map((query) =>
    `try { print((() => show plan db.${query})()) } catch (error) { print(String(error)) }; print("@@")`
  );
  const { stdout, stderr } = await runShell([uri, "--eval", script.join("\n")]);
  const outputs = stdout.split("@@\n");
  for (const [at, [query, wanted]] of Object.entries(plans).entries()) {
    await t.step(query, () => {
      const output = outputs[at]?.trim() ?? stderr;
      if (wanted instanceof RegExp) return assert.match(output, wanted);
      assert.equal(
        output.split("\n\n").at(-1).replace(/, in [\d,]+ ms/, "").replaceAll("\n", " "),
        `Examined ${wanted}`,
      );
    });
  }
}

Deno.test("the plans of one server", async (t) => {
  await using server = await startMongod();
  await using client = new MongoClient(server.uri("shop"));
  await fill(client.db());
  await assertPlans(t, server.uri("shop"), { ...ANYWHERE, ...ON_ONE_SERVER });
});

Deno.test("show through a mongos", { ignore: NO_MONGOS }, async (t) => {
  await using cluster = await startCluster();
  const uri = cluster.mongos.uri("shop");
  await using client = new MongoClient(uri);
  await splitAt500(client, "orders");
  await fill(client.db());
  await assertPlans(t, uri, { ...ANYWHERE, ...OVER_SHARDS });

  await t.step("show latency and show schema cover both shards", async () => {
    const code = "[(() => show latency orders)().value, (() => show schema orders)().value]";
    const [latency, schema] = JSON.parse((await runShell([uri, "--json=relaxed", "--eval", code])).stdout);
    const shards = await client.db().collection("orders").aggregate([{ $collStats: { latencyStats: {} } }]).toArray();
    const [one, other] = shards.map(({ latencyStats }) => latencyStats.writes.ops);
    assert.ok(one > 0 && other > 0);
    assert.equal(latency.histograms.find(({ kind }) => kind === "writes").operations, one + other);
    assert.deepEqual(schema.fields.map(({ name }) => name), ["_id", "cent", "n", "third"]);
  });
});
