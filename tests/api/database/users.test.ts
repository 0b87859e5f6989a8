import { Database } from "../../../src/api/database/database.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks } from "../../support/run.ts";

const INVALID = { name: "MongoshInvalidInputError", code: "COMMON-10001" };
const REFUSED = { name: "MongoServerError", codeName: "Unauthorized" };
const WHO = "db.runCommand({ connectionStatus: 1 }).authInfo.authenticatedUsers.map(({ user }) => user).join()";
const AS_ROOT = "db.getSiblingDB('admin').auth('root', 'r@%#é');";
const FIND_A = "[{ resource: { db: 'test', collection: 'a' }, actions: ['find'] }]";

const USERS = {
  "the first user is made without a login": [
    `db.getSiblingDB("admin").createUser({ user: "root", pwd: "r@%#é", roles: ["root"] }); db.a.findOne()`,
    REFUSED,
  ],
  "auth": [`${AS_ROOT} db.a.insertOne({ _id: 1 }); db.b.insertOne({}); ${WHO}`, "root"],
  "createUser and getUser": [
    `db.createUser({ user: "ann", pwd: "first", roles: ["read"], customData: { team: 1 } }, { w: 1 });
     const { _id, roles, customData } = db.getUser("ann"); [_id, roles[0].role, customData, db.getUser("nobody")]`,
    "[ 'test.ann', 'read', { team: 1 }, null ]",
  ],
  "a write concern is sent": ["db.createUser({ user: 'x', pwd: 'x', roles: [] }, { w: 3 })", { codeName: "BadValue" }],
  "createUser needs roles": ["db.createUser({ user: 'x', pwd: 'x' })", { ...INVALID, message: /"roles"/ }],
  "createUser needs a password": ["db.createUser({ user: 'x', roles: [] })", { ...INVALID, message: /"pwd"/ }],
  "an external user has none": [
    `const external = db.getSiblingDB("$external");
     print(external.createUser({ user: "CN=a", roles: [] }), external.getUsers().users[0].user);
     try { external.createUser({ user: "CN=b", pwd: "x", roles: [] }); } catch (error) { print(error.name); }`,
    "{ ok: 1 } CN=a\nMongoshInvalidInputError",
  ],
  "getUser and getUsers take options": [
    `['credentials' in db.getUser("ann"), 'credentials' in db.getUser("ann", { showCredentials: true }),
      db.getUsers().users.length, db.getUsers({ filter: { user: "nobody" } }).users.length]`,
    "[ false, true, 1, 0 ]",
  ],
  "roles are granted and revoked": [
    "db.grantRolesToUser('ann', ['dbAdmin']); db.revokeRolesFromUser('ann', ['read']); db.getUser('ann').roles",
    "[ { role: 'dbAdmin', db: 'test' } ]",
  ],
  "grantRolesToUser needs roles": ["db.grantRolesToUser('ann')", INVALID],
  "updateUser": ["db.updateUser('ann', { customData: { team: 2 } }); db.getUser('ann').customData", "{ team: 2 }"],
  "the client may digest the password": [
    `db.createUser({ user: "bob", pwd: "old", roles: [], passwordDigestor: "client", mechanisms: ["SCRAM-SHA-1"] });
     db.auth({ user: "bob", pwd: "old", mechanism: "SCRAM-SHA-1" }); const who = ${WHO}; ${AS_ROOT} who`,
    "bob",
  ],
  "there are two digestors": ["db.updateUser('bob', { pwd: 'x', passwordDigestor: 'me' })", INVALID],
};

const ROLES = {
  "createRole and getRole": [
    `db.createRole({ role: "peek", privileges: [], roles: [] }); [db.getRole("peek")._id, db.getRole("nope")]`,
    "[ 'test.peek', null ]",
  ],
  "createRole needs privileges": ["db.createRole({ role: 'x', roles: [] })", { ...INVALID, message: /"privileges"/ }],
  "privileges are granted and revoked": [
    `const count = () => db.getRole("peek", { showPrivileges: true }).privileges.length;
     db.grantPrivilegesToRole("peek", ${FIND_A}); const granted = count();
     db.revokePrivilegesFromRole("peek", ${FIND_A}); [granted, count()]`,
    "[ 1, 0 ]",
  ],
  "a role inherits from others": [
    "db.grantRolesToRole('peek', ['read', 'dbAdmin']); db.revokeRolesFromRole('peek', ['read']); db.getRole('peek').roles",
    "[ { role: 'dbAdmin', db: 'test' } ]",
  ],
  "updateRole": [`db.updateRole("peek", { roles: [], privileges: ${FIND_A} }); db.getRole("peek").roles`, "[]"],
  "getRoles": ["[db.getRoles().roles.length, db.getRoles({ showBuiltinRoles: true }).roles.length > 5]", "[ 1, true ]"],
};

const LOGINS = {
  "the old password stops working": [
    "db.updateUser('ann', { roles: ['peek'] }); db.changeUserPassword('ann', 'second'); db.auth('ann', 'first')",
    { name: "MongoServerError", code: 18, message: /^(?![^]*first)/ },
  ],
  "a failed login keeps the one before": [WHO, "root"],
  "a login holds for objects from before it": [
    `const early = db.b; db.auth("ann", "second"); print(db.a.findOne(), db.getMongo().getURI().includes("second"));
     try { early.findOne(); } catch (error) { print(error.codeName); }`,
    "{ _id: 1 } false\nUnauthorized",
  ],
  "a user sees the collections that they may use": [
    "print(db.getCollectionNames(), db.getCollectionInfos({}, true, true).length); show('collections')",
    "[ 'a' ] 1\na",
  ],
  "connect() looks for its user where the address says, or else in admin": [
    `const [host] = db.getMongo().getURI().match(/127[\\d.]+:\\d+/);
     [[host, "root", "r@%#é"], [host + "/test?authSource=admin", "root", "r@%#é"], [host + "/test", "ann", "second"]]
       .map((args) => { const db = connect(...args), who = ${WHO}; db.getMongo().close(); return who; })`,
    "[ 'root', 'root', 'ann' ]",
  ],
  "logout": [`[db.logout(), ${WHO}, db.logout()]`, "[ { ok: 1 }, '', { ok: 1 } ]"],
  "nothing is allowed after it": ["db.a.findOne()", REFUSED],
  "auth needs a user": ["db.auth({ pwd: 'hush' })", { ...INVALID, message: /^(?![^]*hush)/ }],
  "auth knows its mechanisms": ["db.auth({ user: 'ann', pwd: 'x', mechanism: 'nope' })", { name: "MongoParseError" }],
  "auth does not digest": ["db.auth({ user: 'ann', pwd: 'x', digestPassword: true })", { code: "COMMON-90002" }],
  "a user who only monitors can hash a key, but not one who has not logged in": [
    `try { convertShardKeyToHashed(1); } catch (error) { print(error.name, /authentication/.test(error.message)); }
     ${AS_ROOT} const admin = db.getSiblingDB("admin"), hash = convertShardKeyToHashed(1);
     admin.createUser({ user: "eye", pwd: "x", roles: ["clusterMonitor"] }); admin.auth("eye", "x");
     convertShardKeyToHashed(1).equals(hash)`,
    "MongoshRuntimeError true\ntrue",
  ],
  "users and roles are dropped": [
    `${AS_ROOT} db.createRole({ role: "spare", privileges: [], roles: [] });
     db.dropUser("ann"); db.dropRole("peek");
     [db.dropAllUsers().n, db.dropAllRoles().n, db.getUsers().users, db.getRoles().roles]`,
    "[ 1, 1, [], [] ]",
  ],
  "dropUser needs a name": ["db.dropUser()", INVALID],
};

Deno.test("users, roles and logins, on a server that enforces them", async (t) => {
  await using server = await startMongod({ flags: ["--auth"] });
  await assertChecks(t, [server.uri()], { ...USERS, ...ROLES, ...LOGINS });
});

/** A database whose connection opens nothing, and only notes the logins that it is given. */
function offlineDatabase(name, context) {
  const logins = [];
  const connection = { target: { uri: "mongodb://127.0.0.1/", options: {} }, reopen: ({ uri }) => logins.push(uri) };
  return { logins, database: new Database({ connection, context }, name) };
}

Deno.test("auth asks for a password that is missing", async () => {
  const { database, logins } = offlineDatabase("shop", { askPassword: () => "typed" });
  await database.auth("ann");
  await database.auth({ user: "ann" });
  assert.deepEqual(logins, Array(2).fill("mongodb://ann:typed@127.0.0.1/?authSource=shop"));
});

Deno.test("a login with the machine's own credentials needs a grant", async () => {
  const { database, logins } = offlineDatabase("$external", { authorize: () => Promise.reject(new Error("no grant")) });
  for (const mechanism of ["GSSAPI", "MONGODB-AWS", "mongodb-oidc"]) {
    await assert.rejects(database.auth({ mechanism }), /no grant/);
  }
  await database.auth({ mechanism: "MONGODB-X509" });
  await database.auth({ mechanism: "PLAIN", user: "ann", pwd: "hush", digestPassword: false });
  assert.deepEqual(logins.map((uri) => new URL(uri).searchParams.get("authMechanism")), ["MONGODB-X509", "PLAIN"]);
});
