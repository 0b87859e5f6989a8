const people = db.people;

check("names", () => {
  [db, people, db.a.b.c, db["odd name"], db.getCollection("stats")].forEach((each) => print(each));
  return [people.getFullName(), people.getDB().getName(), people.getName()];
});
check("insertOne", () => people.insertOne({ _id: 1, name: "Ada", age: 36, tags: ["x"] }));
check("insertOne makes an id", () => db.other.insertOne({ a: 1 }));
check("insertOne, duplicate", () => {
  try {
    people.insertOne({ _id: 1 });
  } catch (error) {
    return [error.name, error.code, error.keyValue, error.message];
  }
});
check("insertOne needs a document", () => people.insertOne());
check(
  "insertMany",
  () => people.insertMany([{ _id: 2, name: "Bo", age: 20 }, { _id: 3, name: "Cy", age: 51, tags: ["x", "y"] }]),
);
check("insertMany, unordered with a duplicate", () => {
  try {
    db.many.insertMany([{ _id: 1 }, { _id: 1 }, { _id: 2 }], { ordered: false });
  } catch (error) {
    return [error.name, error.code, error.writeErrors.length, error.result.insertedCount, db.many.countDocuments()];
  }
});
check("insertMany of nothing", () => people.insertMany([]));
check("insert", () => [db.old.insert({ _id: 1 }), db.old.insert([{ _id: 2 }, { _id: 3 }])]);
check("how values are stored", () => {
  db.kinds.insertOne({
    _id: 1,
    int: 1,
    float: 1.5,
    wide: 2 ** 40,
    bigint: 5n,
    gone: undefined,
    fn() {
      return 1;
    },
    map: new Map([["k", 1]]),
    bytes: Buffer.from("a"),
    key: MinKey,
  });
  return db.kinds.aggregate([{
    $project: {
      t: {
        $arrayToObject: {
          $map: { input: { $objectToArray: "$$ROOT" }, in: { k: "$$this.k", v: { $type: "$$this.v" } } },
        },
      },
    },
  }]).next().t;
});
check(
  "findOne",
  () => [
    people.findOne({ age: { $gt: 40 } }, { name: 1 }),
    people.findOne({ age: 0 }),
    people.findOne({}, {}, { sort: { age: 1 } }),
  ],
);
check("find with a regex and $where", () => [
  people.find({ name: /^b/i }).toArray(),
  people.find({
    $where: function () {
      return this.age > 50;
    },
  }, { _id: 1 }).toArray(),
]);
check(
  "counts",
  () => [
    people.countDocuments(),
    people.countDocuments({ age: { $lt: 40 } }, { skip: 1 }),
    people.estimatedDocumentCount(),
  ],
);
check("distinct", () => [people.distinct("tags"), people.distinct("name", { age: { $gt: 30 } })]);
check("updateOne", () => people.updateOne({ _id: 1 }, { $inc: { age: 1 } }));
check("updateOne, upsert", () => people.updateOne({ _id: 4 }, { $set: { name: "Di", age: 9 } }, { upsert: true }));
check("updateOne needs an operator", () => people.updateOne({ _id: 1 }, { name: "x" }));
check("updateMany with a pipeline", () => people.updateMany({}, [{ $set: { adult: { $gte: ["$age", 18] } } }]));
check(
  "updateMany with arrayFilters",
  () => [
    people.updateMany({ tags: "x" }, { $set: { "tags.$[t]": "z" } }, { arrayFilters: [{ t: "x" }] }).modifiedCount,
    people.distinct("tags"),
  ],
);
check(
  "update",
  () => [
    db.old.update({}, { $set: { a: 1 } }),
    db.old.update({}, { $set: { a: 2 } }, { multi: true }),
    db.old.update({ _id: 9 }, { $set: { a: 3 } }, { upsert: true }),
  ],
);
check("replaceOne", () => [people.replaceOne({ _id: 4 }, { name: "Dee" }), people.findOne({ _id: 4 })]);
check(
  "findOneAndUpdate",
  () => [
    people.findOneAndUpdate({ _id: 2 }, { $inc: { age: 1 } }).age,
    people.findOneAndUpdate({ _id: 2 }, { $inc: { age: 1 } }, { returnNewDocument: true }).age,
    people.findOneAndUpdate({ _id: 2 }, { $inc: { age: 1 } }, { returnDocument: "after", projection: { age: 1 } }),
  ],
);
check(
  "findOneAndReplace",
  () => people.findOneAndReplace({ _id: 5 }, { name: "Eve" }, { upsert: true, returnNewDocument: true }),
);
check(
  "findOneAndDelete",
  () => [people.findOneAndDelete({}, { sort: { _id: -1 } }), people.findOneAndDelete({ _id: 77 })],
);
check(
  "findAndModify",
  () => [
    people.findAndModify({ query: { _id: 4 }, update: { $set: { age: 10 } }, new: true, fields: { age: 1 } }),
    people.findAndModify({ query: { _id: 4 }, remove: true }),
  ],
);
check("remove", () => [db.old.remove({ a: 2 }, true), db.old.remove({})]);
check("deleteMany", () => db.many.deleteMany({ _id: { $gte: 1 } }));
check(
  "bulkWrite",
  () =>
    db.mixed.bulkWrite([
      { insertOne: { document: { _id: 1 } } },
      { updateOne: { filter: { _id: 2 }, update: { $set: { a: 1 } }, upsert: true } },
      { replaceOne: { filter: { _id: 1 }, replacement: { b: 1 } } },
      { deleteMany: { filter: { a: 1 } } },
    ]),
);
check("aggregate", () => people.aggregate([{ $group: { _id: null, years: { $sum: "$age" } } }]));
check(
  "aggregate with stages as arguments",
  () => people.aggregate({ $match: { _id: 1 } }, { $project: { name: 1 } }).toArray(),
);
check("aggregate with $out runs unread", () => {
  people.aggregate([{ $out: "copy" }]);
  return db.copy.countDocuments();
});
check(
  "aggregate with $function",
  () =>
    people.aggregate([{ $limit: 1 }, {
      $project: {
        n: {
          $function: {
            body: function (name) {
              return name.length;
            },
            args: ["$name"],
            lang: "js",
          },
        },
      },
    }]).toArray(),
);
check(
  "aggregate sends its options",
  () =>
    sent(() =>
      people.aggregate([{ $match: {} }], { allowDiskUse: true, let: { a: 1 }, comment: "why", maxTimeMS: 800 })
        .toArray()
    ),
);
check("aggregate with an unknown stage", () => people.aggregate([{ $nope: 1 }]));
check(
  "runCommand",
  () => [
    db.runCommand({ count: "people" }),
    db.runCommand("ping"),
    db.adminCommand("ping"),
    people.runCommand("count", { query: { _id: 1 } }),
  ],
);
check("runCommand, unknown", () => db.runCommand({ nope: 1 }));
check("getSiblingDB", () => {
  db.getSiblingDB("hr").staff.insertOne({ _id: 1 });
  return [db.getSiblingDB("hr").getCollectionNames(), db.getName()];
});
check("use", () => {
  const said = use("hr");
  const count = db.staff.countDocuments();
  use("shop");
  return [said, count];
});
