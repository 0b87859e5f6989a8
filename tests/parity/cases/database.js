const mongo = db.getMongo();

check(
  "createCollection",
  () => [
    db.createCollection("a"),
    db.createCollection("b", { collation: { locale: "de" } }).ok,
    db.createView("v", "a", []),
    db.getCollectionNames().sort(),
  ],
);
check("createCollection twice", () => db.createCollection("a", { capped: true, size: 4096 }));
check("getCollectionInfos", () => db.getCollectionInfos({ name: "v" }));
check("stats", () => [pick(db.stats(), "db", "collections", "views", "objects"), db.stats(1024).scaleFactor]);
check(
  "about the server",
  () => [
    db.version(),
    db.serverBits(),
    db.serverBuildInfo().version,
    db.hello().isWritablePrimary,
    db.isMaster().ismaster,
    db.hostInfo().ok,
    db.serverCmdLineOpts().parsed.net.bindIp,
  ],
);
check(
  "serverStatus with options",
  () => ["metrics" in db.serverStatus(), "metrics" in db.serverStatus({ metrics: 0 })],
);
check(
  "profiling",
  () => [db.setProfilingLevel(1, { slowms: 50 }), db.getProfilingStatus(), db.setProfilingLevel(0, 100)],
);
check("setProfilingLevel refuses 3", () => db.setProfilingLevel(3));
check("log levels", () => {
  db.setLogLevel(2, "query");
  return db.getLogComponents().query.verbosity;
});
check("currentOp", () => [db.currentOp().inprog.length > 0, db.currentOp({ op: "nope" }), db.currentOp(true).ok]);
check("killOp", () => db.killOp(123456789));
check("fsyncLock", () => [db.fsyncLock().lockCount, db.fsyncUnlock().lockCount]);
check("aggregate", () => db.aggregate([{ $documents: [{ a: 1 }] }]).toArray());
check("read preference", () => {
  const before = mongo.getReadPrefMode();
  mongo.setReadPref("nearest", [{ dc: "a" }]);
  return [before, mongo.getReadPrefMode(), mongo.getReadPrefTagSet()];
});
check("read concern", () => {
  const before = mongo.getReadConcern();
  mongo.setReadConcern("majority");
  return [before, mongo.getReadConcern(), sent(() => db.a.findOne())[0].readConcern];
});
check("write concern", () => {
  mongo.setWriteConcern({ w: 1, j: true });
  return [mongo.getWriteConcern().w, sent(() => db.a.insertOne({ _id: 1 }))[0].writeConcern.j];
});
check("connect", () => {
  const other = connect(mongo.getURI());
  const name = other.getName();
  other.getMongo().close();
  return [name, db.a.countDocuments()];
});
check("convertShardKeyToHashed", () => convertShardKeyToHashed("a"));
check(
  "createUser",
  () => [
    db.createUser({ user: "ann", pwd: "first", roles: ["read"], customData: { team: 1 } }),
    pick(db.getUser("ann"), "user", "db", "roles", "customData", "mechanisms"),
  ],
);
check("createUser twice", () => db.createUser({ user: "ann", pwd: "first", roles: [] }));
check("createUser needs roles", () => db.createUser({ user: "bob", pwd: "x" }));
check(
  "user roles",
  () => [
    db.grantRolesToUser("ann", ["dbAdmin"]),
    db.revokeRolesFromUser("ann", ["read"]),
    db.getUsers().users[0].roles,
    db.getUser("nobody"),
  ],
);
check(
  "changeUserPassword and updateUser",
  () => [
    db.changeUserPassword("ann", "second"),
    db.updateUser("ann", { customData: { team: 2 } }),
    db.getUser("ann").customData,
  ],
);
check("auth with a wrong password", () => db.auth("ann", "first"));
check(
  "auth",
  () => [db.auth("ann", "second"), db.runCommand({ connectionStatus: 1 }).authInfo.authenticatedUsers, db.logout()],
);
check("roles", () => {
  const privilege = { resource: { db: "shop", collection: "a" }, actions: ["find"] };
  return [
    db.createRole({ role: "peek", privileges: [], roles: [] }),
    db.grantPrivilegesToRole("peek", [privilege]),
    db.grantRolesToRole("peek", ["read"]),
    db.getRole("peek", { showPrivileges: true }).privileges,
    db.revokeRolesFromRole("peek", ["read"]),
    db.revokePrivilegesFromRole("peek", [privilege]),
    db.updateRole("peek", { roles: [] }),
    db.getRoles().roles.length,
  ];
});
check(
  "dropping users and roles",
  () => [db.dropRole("peek"), db.dropAllRoles(), db.dropUser("ann"), db.dropAllUsers()],
);
check("removed methods say so", () => db.copyDatabase("a", "b"));
check("a bad database name", () => db.getSiblingDB("a.b"));
check(
  "database names",
  () => [
    mongo.getDBNames(),
    mongo.getDBs().databases.map(({ name }) => name),
    mongo.getDB("x").getName(),
    mongo.getCollection("x.y.z").getFullName(),
  ],
);
