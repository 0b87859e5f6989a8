// The recorded server has no mongos, so the sh helpers that read or write the config database run on a made-up one.
const meta = db.getSiblingDB("config");
const uuid = UUID("01234567-89ab-4def-8123-456789abcdef");
meta.getCollection("version").insertOne({ _id: 1, clusterId: ObjectId("5f1d7f3e9c4b2a0012345678") });
meta.shards.insertMany([{ _id: "east", host: "east/127.0.0.1:1", state: 1 }, {
  _id: "west",
  host: "west/127.0.0.1:2",
  state: 1,
  tags: ["far"],
}]);
meta.databases.insertOne({ _id: "shop", primary: "east", partitioned: true });
meta.getCollection("collections").insertOne({
  _id: "shop.orders",
  key: { region: 1 },
  unique: false,
  uuid,
  timestamp: Timestamp(1, 1),
});
meta.chunks.insertMany([
  { _id: 1, uuid, min: { region: MinKey() }, max: { region: "m" }, shard: "east", lastmod: Timestamp(1, 0) },
  { _id: 2, uuid, min: { region: "m" }, max: { region: MaxKey() }, shard: "west", lastmod: Timestamp(1, 1) },
]);
meta.tags.insertOne({ _id: 1, ns: "shop.orders", min: { region: "m" }, max: { region: MaxKey() }, tag: "far" });

check("status, shards", () => sh.status().value.shards);
check("status, databases", () => EJSON.stringify(sh.status().value.databases));
check("status, sections", () => Object.keys(sh.status().value));
check("balancer state", () => {
  const before = sh.getBalancerState();
  meta.settings.insertOne({ _id: "balancer", stopped: true });
  return [before, sh.getBalancerState()];
});
check(
  "balancing of one collection",
  () => [
    sh.disableBalancing("shop.orders").modifiedCount,
    meta.getCollection("collections").findOne().noBalance,
    sh.enableBalancing("shop.orders").modifiedCount,
  ],
);
check("shardCollection needs a key", () => sh.shardCollection("shop.orders"));
check("a mongod refuses to shard", () => sh.enableSharding("shop"));
