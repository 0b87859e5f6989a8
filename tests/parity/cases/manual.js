// Index bounds, count, deleteOne, drop, latencyStats, validate, collMod and dropDatabase, as MongoDB's manual describes them.
db.tea.insertMany(
  [["green", "sencha", "4.10"], ["green", "matcha", "9.50"], ["black", "assam", "3.20"], ["black", "ceylon", "3.90"], [
    "white",
    "peony",
    "6.00",
  ]]
    .map(([kind, name, price], i) => ({ _id: i + 1, kind, name, price: NumberDecimal(price) })),
);
db.tea.createIndexes([{ kind: 1, name: 1 }, { price: 1 }]);

check("max on a compound index", () => db.tea.find().max({ kind: "green", name: "sencha" }).hint({ kind: 1, name: 1 }));
check(
  "min and max",
  () => db.tea.find().min({ price: NumberDecimal("3.90") }).max({ price: NumberDecimal("6.00") }).hint({ price: 1 }),
);
check("max needs a hint", () => db.tea.find().max({ price: 5 }).toArray());
check("count", () => [db.tea.count(), db.tea.count({ kind: "green" }), db.tea.find({ kind: "black" }).count()]);
check("count with skip and limit", () => [db.tea.count({}, { skip: 4 }), db.tea.count({}, { limit: 2 })]);
check("count with a collation", () => db.tea.count({ kind: "GREEN" }, { collation: { locale: "en", strength: 2 } }));
check("count with a missing hint", () => db.tea.count({ kind: "green" }, { hint: "nope" }));
check(
  "count sends its options",
  () =>
    sent(() =>
      db.tea.count({ kind: "green" }, {
        limit: 5,
        skip: 1,
        hint: "price_1",
        maxTimeMS: 900,
        readConcern: { level: "local" },
      })
    ),
);
check("deleteOne", () => [db.tea.deleteOne({ kind: "white" }), db.tea.deleteOne({ kind: "white" })]);
check(
  "deleteOne with a collation",
  () => db.tea.deleteOne({ name: "MATCHÁ" }, { collation: { locale: "fr", strength: 1 } }),
);
check("deleteOne with a hint", () => sent(() => db.tea.deleteOne({ kind: "none" }, { hint: { price: 1 } })));
check("deleteOne with a missing hint", () => db.tea.deleteOne({}, { hint: { nope: 1 } }));
check("deleteOne with a bare write concern", () => db.tea.deleteOne({ _id: 4 }, { w: "majority", wtimeout: 100 }));
check("deleteOne unacknowledged", () => db.tea.deleteOne({ _id: 99 }, { writeConcern: { w: 0 } }));
check("deleteOne needs a filter", () => db.tea.deleteOne());
check(
  "latencyStats",
  () =>
    db.tea.latencyStats().map((
      entry,
    ) => [entry.ns, Object.keys(entry.latencyStats), Object.keys(entry.latencyStats.reads)]),
);
check(
  "latencyStats with histograms",
  () => Object.keys(db.tea.latencyStats({ histograms: true })[0].latencyStats.writes.histogram[0]),
);
check("validate", () => db.tea.validate());
check("validate, full", () => [true, { full: true }].map((full) => pick(db.tea.validate(full), "valid", "nrecords")));
check("validate, repair", () => pick(db.tea.validate({ repair: true }), "valid", "repaired"));
check("validate, metadata", () => pick(db.tea.validate({ metadata: true }), "valid", "ok"));
check("validate, full with metadata", () => db.tea.validate({ metadata: true, full: true }));
check("validate a missing collection", () => db.nope.validate());
check("validate a view", () => {
  db.createView("cheap", "tea", [{ $match: { kind: "black" } }]);
  return db.cheap.validate();
});
check("hideIndex", () => [db.tea.hideIndex({ price: 1 }), db.tea.getIndexes()[2], db.tea.unhideIndex("price_1")]);
check("hideIndex refuses _id", () => db.tea.hideIndex("_id_"));
check("collMod, expiry", () => {
  db.visits.createIndex({ at: 1 }, { expireAfterSeconds: 60 });
  return db.runCommand({ collMod: "visits", index: { keyPattern: { at: 1 }, expireAfterSeconds: 120 } });
});
check("collMod, unique with duplicates", () => {
  db.tags.insertMany([{ _id: 1, tag: "a" }, { _id: 2, tag: "a" }]);
  db.tags.createIndex({ tag: 1 });
  db.runCommand({ collMod: "tags", index: { name: "tag_1", prepareUnique: true } });
  try {
    db.runCommand({ collMod: "tags", index: { name: "tag_1", unique: true } });
  } catch (error) {
    return [error.codeName, error.violations];
  }
});
check("collMod, validator", () => {
  db.runCommand({ collMod: "tags", validator: { $jsonSchema: { required: ["tag"] } }, validationLevel: "moderate" });
  try {
    db.tags.insertOne({ _id: 3 });
  } catch (error) {
    return [error.code, error.errInfo];
  }
});
check(
  "collMod, view",
  () => [
    db.runCommand({ collMod: "cheap", viewOn: "tea", pipeline: [{ $project: { name: 1 } }] }),
    db.cheap.find().toArray(),
  ],
);
check("collMod, time series", () => {
  db.createCollection("readings", { timeseries: { timeField: "at" } });
  db.runCommand({ collMod: "readings", expireAfterSeconds: 99, timeseries: { granularity: "hours" } });
  return db.getCollectionInfos({ name: "readings" })[0].options;
});
check("collMod, capped", () => {
  db.createCollection("ring", { capped: true, size: 4096 });
  db.runCommand({ collMod: "ring", cappedMax: 5 });
  return db.getCollectionInfos({ name: "ring" })[0].options;
});
check("drop", () => [db.tags.drop(), db.tags.drop(), db.getCollectionNames().includes("tags")]);
check("drop sends its write concern", () => sent(() => db.visits.drop({ writeConcern: { w: 1, j: true } })));
check("dropDatabase", () => [db.dropDatabase(), db.getName(), db.getCollectionNames()]);
check("dropDatabase with a write concern", () => {
  db.a.insertOne({});
  return db.dropDatabase({ w: "majority" });
});
