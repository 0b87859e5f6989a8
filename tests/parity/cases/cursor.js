db.n.insertMany(Array.from({ length: 250 }, (_, i) => ({ _id: i, odd: i % 2 === 1 })));
const first = (count) => db.n.find({}, { odd: 0 }).limit(count);

check("a short cursor prints whole", () => first(3));
check("an empty cursor prints", () => db.n.find({ _id: -1 }));
check("sort, skip and limit", () => db.n.find({ odd: true }).sort({ _id: -1 }).skip(1).limit(2).toArray());
check("projection", () => db.n.find().projection({ _id: 0 }).limit(1).toArray());
check("hasNext and next", () => {
  const c = first(2);
  return [c.hasNext(), c.next(), c.next(), c.hasNext(), c.tryNext(), c.isExhausted()];
});
check("next past the end", () => {
  const c = first(1);
  c.next();
  return c.next();
});
check("a walk across batches", () => {
  const c = db.n.find().batchSize(7);
  let sum = 0;
  while (c.hasNext()) sum += c.next()._id;
  return sum;
});
check("forEach with a call inside", () => {
  let found = 0;
  first(3).forEach((doc) => {
    found += db.n.countDocuments({ _id: { $lte: doc._id } });
  });
  return found;
});
check("forEach stops at false", () => {
  let seen = 0;
  db.n.find().forEach(() => ++seen < 3);
  return seen;
});
check("forEach(printjson)", () => first(2).forEach(printjson));
check("map", () => first(3).map((doc) => doc._id).map((id) => id * 2).toArray());
check("map with a call inside", () => first(2).map((doc) => db.n.findOne({ _id: doc._id + 1 }).odd).toArray());
check("for of with break", () => {
  const seen = [];
  for (const doc of db.n.find()) {
    if (doc._id === 2) break;
    seen.push(doc._id);
  }
  return seen;
});
check(
  "count, size and itcount",
  () => [first(5).count(), first(5).size(), first(5).itcount(), db.n.find({ odd: true }).itcount()],
);
check("objsLeftInBatch", () => {
  const c = db.n.find().batchSize(10);
  c.next();
  return c.objsLeftInBatch();
});
check("close frees the server's cursor", () => {
  const open = () => db.serverStatus().metrics.cursor.open.total.toNumber();
  const before = open();
  const c = db.n.find().batchSize(2);
  c.next();
  const during = open();
  c.close();
  return [during - before, open() - before];
});
check("toArray after next gives the rest", () => {
  const c = first(3);
  c.next();
  return c.toArray();
});
check("options after the first fetch", () => {
  const c = first(3);
  c.next();
  return c.limit(1);
});
check("an unread cursor sends nothing", () =>
  sent(() => {
    db.n.find({ odd: true }).sort({ _id: 1 });
  }));
check(
  "modifiers reach the server",
  () =>
    sent(() =>
      db.n.find({ odd: true }).comment("why").maxTimeMS(700).hint("_id_").collation({ locale: "en" }).sort({ _id: 1 })
        .allowDiskUse().noCursorTimeout().allowPartialResults().readConcern("local").limit(1).toArray()
    ),
);
check("find takes options", () => db.n.find({}, { odd: 0 }, { sort: { _id: -1 }, limit: 2 }).toArray());
check(
  "returnKey and showRecordId",
  () => [db.n.find({ _id: 1 }).returnKey(true).toArray(), db.n.find({ _id: 1 }).showRecordId().toArray()],
);
check("pretty", () => first(1).pretty());
check("readPref", () => first(1).readPref("secondaryPreferred").toArray());
check("maxTimeMS runs out", () => db.n.find({ $where: "sleep(50) || true" }).maxTimeMS(20).toArray());
check("the maxTimeMS setting", () => {
  config.set("maxTimeMS", 5000);
  const commands = sent(() => first(1).toArray());
  config.reset("maxTimeMS");
  return commands;
});
check("tailable", () => {
  db.createCollection("ring", { capped: true, size: 4096 });
  db.ring.insertOne({ _id: 1 });
  const c = db.ring.find().tailable();
  const seen = [c.tryNext(), c.tryNext()];
  db.ring.insertOne({ _id: 2 });
  return [...seen, c.tryNext()];
});
check("aggregation cursor", () => {
  const c = db.n.aggregate([{ $limit: 3 }]);
  return [c.hasNext(), c.next(), c.map((doc) => doc._id).toArray()];
});
check(
  "explain",
  () => [
    db.n.find({ odd: true }).explain().queryPlanner.winningPlan.stage,
    db.n.find({ odd: true }).explain("executionStats").executionStats.nReturned,
  ],
);
