// server: replica set
const nextEvent = (stream) => {
  for (let i = 0; i < 50; i++) {
    const event = stream.tryNext();
    if (event) return event;
  }
};
db.accounts.insertMany([{ _id: 1, sum: 10 }, { _id: 2, sum: 0 }]);

check("rs.status", () => [rs.status().set, pick(rs.status().members[0], "name", "stateStr", "self")]);
check("rs.conf", () => [rs.conf()._id, rs.config().members, rs.hello().setName, rs.isMaster().ismaster]);
check("rs.reconfig raises the version", () => {
  const conf = rs.conf(), before = conf.version;
  conf.members[0].tags = { dc: "a" };
  return [rs.reconfig(conf).ok, rs.conf().version - before, rs.conf().members[0].tags];
});
check(
  "rs.add and rs.remove",
  () => [
    rs.add({ host: "127.0.0.1:SPARE_PORT", votes: 0, priority: 0 }).ok,
    rs.conf().members.map(({ _id }) => _id),
    rs.remove("127.0.0.1:SPARE_PORT").ok,
    rs.conf().members.length,
  ],
);
check("rs.remove of a stranger", () => rs.remove("127.0.0.1:SPARE_PORT"));
check("rs.initiate twice", () => rs.initiate());
check("rs.freeze on the primary", () => rs.freeze(1));
check("getReplicationInfo", () => Object.keys(db.getReplicationInfo()));
check("a transaction commits", () => {
  const session = db.getMongo().startSession();
  const accounts = session.getDatabase("shop").accounts;
  session.startTransaction({ readConcern: { level: "snapshot" } });
  accounts.updateOne({ _id: 1 }, { $inc: { sum: -3 } });
  const seen = [accounts.findOne({ _id: 1 }).sum, db.accounts.findOne({ _id: 1 }).sum];
  session.commitTransaction();
  session.endSession();
  return [seen, db.accounts.findOne({ _id: 1 }).sum, session.hasEnded()];
});
check("a transaction aborts", () => {
  const session = db.getMongo().startSession();
  session.startTransaction();
  session.getDatabase("shop").accounts.deleteMany({});
  session.abortTransaction();
  return db.accounts.countDocuments();
});
check("withTransaction gives the callback's value", () => {
  const session = db.getMongo().startSession();
  return session.withTransaction(() =>
    session.getDatabase("shop").accounts.updateOne({ _id: 2 }, { $inc: { sum: 3 } }).modifiedCount
  );
});
check("withTransaction rolls back on a throw", () => {
  const session = db.getMongo().startSession();
  try {
    session.withTransaction(() => {
      session.getDatabase("shop").accounts.deleteMany({});
      throw new RangeError("no");
    });
  } catch (error) {
    return [error.name, db.accounts.countDocuments()];
  }
});
check("withTransaction retries a transient error", () => {
  db.adminCommand({
    configureFailPoint: "failCommand",
    mode: { times: 1 },
    data: { failCommands: ["insert"], errorCode: 112 },
  });
  const session = db.getMongo().startSession();
  let tries = 0;
  session.withTransaction(() => {
    tries++;
    session.getDatabase("shop").accounts.insertOne({ _id: 3 });
  });
  return [tries, db.accounts.countDocuments({ _id: 3 })];
});
check("count in a transaction", () => {
  const session = db.getMongo().startSession();
  session.startTransaction();
  return session.getDatabase("shop").accounts.count();
});
check("commit without a transaction", () => db.getMongo().startSession().commitTransaction());
check("session times", () => {
  const session = db.getMongo().startSession({ causalConsistency: true });
  session.getDatabase("shop").accounts.findOne();
  return [
    session.getOperationTime() instanceof Timestamp,
    Object.keys(session.getClusterTime()),
    session.getOptions(),
    Object.keys(session.id),
  ];
});
check("a write is retried once", () => {
  db.adminCommand({
    configureFailPoint: "failCommand",
    mode: { times: 1 },
    data: { failCommands: ["insert"], closeConnection: true },
  });
  return db.accounts.insertOne({ _id: 4 });
});
check(
  "a write concern that cannot be met",
  () => db.accounts.deleteOne({ _id: 4 }, { writeConcern: { w: 2, wtimeout: 100 } }),
);
check("watch a collection", () => {
  const stream = db.accounts.watch([{ $match: { operationType: "update" } }], { fullDocument: "updateLookup" });
  db.accounts.updateOne({ _id: 2 }, { $set: { sum: 5 } });
  const event = nextEvent(stream);
  stream.close();
  return [pick(event, "operationType", "ns", "fullDocument", "updateDescription"), stream.isClosed()];
});
check("resume a stream", () => {
  const stream = db.watch();
  db.log.insertMany([{ _id: 1 }, { _id: 2 }]);
  nextEvent(stream);
  const resumeAfter = stream.getResumeToken();
  stream.close();
  return nextEvent(db.watch([], { resumeAfter })).documentKey;
});
check("images before a change", () => {
  db.runCommand({ collMod: "log", changeStreamPreAndPostImages: { enabled: true } });
  const stream = db.getMongo().watch([], { fullDocumentBeforeChange: "whenAvailable" });
  db.log.deleteOne({ _id: 1 });
  return stream.next().fullDocumentBeforeChange;
});
check("an event prints whole", () => {
  const stream = db.log.watch();
  db.log.insertOne({ a: { b: { c: { d: { e: { f: { g: "bottom" } } } } } } });
  return util.inspect(stream.next()).includes("bottom");
});
