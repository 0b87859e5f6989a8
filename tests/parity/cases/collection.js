// deno-lint-ignore-file no-unused-vars
db.c.insertMany(Array.from({ length: 10 }, (_, i) => ({ _id: i, a: i % 3, text: "word" + i })));

check(
  "createIndex",
  () => [
    db.c.createIndex({ a: 1, text: -1 }),
    db.c.createIndex({ text: 1 }, { unique: true, name: "byText" }),
    db.c.ensureIndex({ b: "hashed" }),
  ],
);
check("createIndex over duplicates", () => db.c.createIndex({ a: -1 }, { unique: true }));
check("createIndexes", () => db.c.createIndexes([{ x: 1 }, { y: 1 }], { sparse: true }));
check("getIndexes", () => db.c.getIndexes());
check("getIndexKeys and aliases", () => [db.c.getIndexKeys(), db.c.getIndices().length, db.c.getIndexSpecs().length]);
check("getIndexes of a missing collection", () => db.nope.getIndexes());
check("dropIndex", () => [db.c.dropIndex("x_1"), db.c.dropIndex({ y: 1 })]);
check("dropIndex of a missing index", () => db.c.dropIndex("nope"));
check("dropIndex refuses a star", () => db.c.dropIndex("*"));
check("dropIndexes", () => [db.c.dropIndexes(["b_hashed"]), db.c.dropIndexes()]);
check("reIndex", () => db.c.reIndex());
check(
  "stats",
  () => [
    pick(db.c.stats(), "ns", "count", "size", "avgObjSize", "nindexes", "capped", "sharded", "scaleFactor", "ok"),
    db.c.stats(10).size,
    db.c.stats({ scale: 10 }).scaleFactor,
  ],
);
check(
  "stats with indexDetails",
  () => ["indexDetails" in db.c.stats(), Object.keys(db.c.stats({ indexDetails: true }).indexDetails)],
);
check(
  "sizes",
  () => [db.c.dataSize(), typeof db.c.storageSize(), typeof db.c.totalIndexSize(), typeof db.c.totalSize()],
);
check("exists", () => [db.c.exists().name, db.nope.exists()]);
check("renameCollection", () => {
  db.from.insertOne({});
  db.to.insertOne({});
  return [db.from.renameCollection("to", true), db.getCollectionNames().sort()];
});
check("renameCollection onto another", () => db.to.renameCollection("c"));
check("convertToCapped", () => [db.to.isCapped(), db.to.convertToCapped(4096), db.to.isCapped()]);
check("mapReduce inline", () =>
  db.c.mapReduce(function () {
    emit(this.a, 1);
  }, function (key, values) {
    return Array.sum(values);
  }, { out: { inline: 1 } }).results.sort((x, y) => x._id - y._id));
check("mapReduce into a collection", () =>
  db.c.mapReduce(function () {
    emit(1, 1);
  }, function (key, values) {
    return values.length;
  }, "totals"));
check(
  "explainable find",
  () => db.c.explain("executionStats").find({ a: 1 }).limit(2).finish().executionStats.nReturned,
);
check(
  "explainable writes change nothing",
  () => [
    db.c.explain().remove({ a: 1 }).queryPlanner.winningPlan.stage,
    db.c.explain().update({ a: 1 }, { $set: { z: 1 } }).queryPlanner.winningPlan.stage,
    db.c.countDocuments({ z: { $exists: false } }),
  ],
);
check(
  "explainable count, distinct and aggregate",
  () => [
    db.c.explain().count({ a: 1 }).ok,
    db.c.explain().distinct("a").ok,
    db.c.explain().aggregate([{ $match: { a: 1 } }]).ok,
  ],
);
check("explainable verbosity", () => {
  const e = db.c.explain(true);
  const before = e.getVerbosity();
  e.setVerbosity("queryPlanner");
  return [before, e.getVerbosity(), e.getCollection().getName()];
});
check(
  "plan cache",
  () => [db.c.getPlanCache().list(), db.c.getPlanCache().clear(), db.c.getPlanCache().clearPlansByQuery({ a: 1 })],
);
check("ordered bulk", () => {
  const bulk = db.b.initializeOrderedBulkOp();
  bulk.insert({ _id: 1 });
  bulk.find({ _id: 2 }).upsert().updateOne({ $set: { a: 1 } });
  bulk.find({ _id: 1 }).replaceOne({ a: 1 });
  bulk.find({ a: 1 }).update({ $inc: { a: 1 } });
  bulk.find({ _id: 2 }).deleteOne();
  return [bulk.toJSON(), bulk.execute(), db.b.find().toArray()];
});
check("unordered bulk with a duplicate", () => {
  const bulk = db.b.initializeUnorderedBulkOp();
  bulk.insert({ _id: 1 });
  bulk.insert({ _id: 3 });
  try {
    bulk.execute();
  } catch (error) {
    return [error.name, db.b.countDocuments()];
  }
});
check("an empty bulk", () => db.b.initializeOrderedBulkOp().execute());
check("getShardDistribution without shards", () => db.c.getShardDistribution());
check("a bad collection name", () => db.getCollection("").findOne());
