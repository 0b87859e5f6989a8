import { isNonGenuine } from "../../../src/api/show/notices.ts";
import { draw as drawCollections } from "../../../src/inspect/show/collections.ts";
import { draw as drawDatabases } from "../../../src/inspect/show/dbs.ts";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { assertChecks } from "../../support/run.ts";
import { startWireServer } from "../../support/wire-server.ts";

const PLAIN = { depth: 6, compact: 3, colors: false };

Deno.test("every topic of show", async (t) => {
  await using server = await startMongod();
  await assertChecks(t, [server.uri()], {
    "collections": [
      `db.b.insertOne({}); db.createView("All", "b", []); db.createCollection("t", { timeseries: { timeField: "at" } });
       show("collections")`,
      "All               [view]\nb\nt                 [time-series]\nsystem.buckets.t\nsystem.views",
    ],
    "tables, as data": [
      "const { type, value } = show('tables'); [type, value[0]]",
      "[ 'ShowCollectionsResult', { name: 'All', badge: '[view]' } ]",
    ],
    "dbs": ["show('dbs')", /^admin +\d+\.\d\d KiB\n[^]*^test +\d+\.\d\d KiB$/m],
    "databases, as JSON": ["typeof JSON.parse(JSON.stringify(show('databases')))[0].sizeOnDisk", "number"],
    "users": ["db.createUser({ user: 'ann', pwd: 'x', roles: [] }); show('users')", /^\[\n {2}{\n {4}_id: 'test.ann',/],
    "roles": ["show('roles').value.some(({ role }) => role === 'readWrite')", "true"],
    "an empty profile": ["show('profile')", /^db.system.profile is empty/],
    "profile": [
      "db.setProfilingLevel(2); db.b.findOne({ $where: 'sleep(5) || true' }); db.setProfilingLevel(0); show('profile')",
      /^query\ttest\.b \d+ms \w{3} \w{3} \d\d \d{4} [\d:]{8}\n(\w+:false )?command:{\n {2}find: 'b',[^]* docsExamined:1 /m,
    ],
    "logs": ["show('logs')", "[ 'global', 'startupWarnings' ]"],
    "log prints every line": [
      "for (let n = 0; n < 101; n++) db.adminCommand({ logMessage: 'line ' + n }); show('log')",
      /Waiting for connections[^]*line 100\b/,
    ],
    "a log by name": ["show('log', 'startupWarnings').value.every((line) => line.includes('startupWarnings'))", "true"],
    "startupWarnings": [
      "show('startupWarnings')",
      /^------\n {3}The server generated .*\n[^]* {3}\d{4}-\S+: Access control is not enabled[^]*\n------\n$/,
    ],
    "no automation": ["show('automationNotices').value", "null"],
    "automationNotices": [
      "db.adminCommand({ setParameter: 1, automationServiceDescriptor: 'Ops' }); show('automationNotices')",
      /^------\n {3}This server is managed by automation service 'Ops'/,
    ],
    "a genuine server": ["show('nonGenuineMongoDBCheck').value", "null"],
    "an unknown topic": ["show('nope')", { name: "MongoshInvalidInputError", message: /"nope".*dbs, databases/ }],
  });
});

Deno.test("notices from a server that is not MongoDB", async (t) => {
  await using server = await startWireServer({
    replies: { buildInfo: { version: "7.0.0", ferretdb: {} }, getLog: { ok: 0, code: 13, errmsg: "not authorized" } },
  });
  await assertChecks(t, [server.uri()], {
    "it is named as an imitation": ["show('nonGenuineMongoDBCheck')", /^------\n {3}Warning: Non-Genuine MongoDB/],
    "a refusal is no warning": ["show('startupWarnings').value", "null"],
  });
});

Deno.test("imitations are known by their host names", () => {
  const hosts = ["a.mongo.cosmos.azure.com:10255", "a.eu-west-1.docdb.amazonaws.com", "cosmos.azure.com.example"];
  assert.deepEqual(hosts.map((host) => isNonGenuine([host], {})), [true, true, false]);
});

Deno.test("sizes line up, in binary units", () => {
  const sizes = { a: 0, bbbbb: 1023, c: 1024000, d: 5e9 };
  const list = Object.entries(sizes).map(([name, sizeOnDisk]) => ({ name, sizeOnDisk }));
  assert.equal(
    drawDatabases(list, PLAIN),
    "a              0 B\nbbbbb    1023.00 B\nc      1000.00 KiB\nd         4.66 GiB",
  );
});

Deno.test("a name cannot send escape codes, and colours come only when wanted", () => {
  const list = [{ name: "a\x1b[2J\nb", badge: "" }];
  assert.equal(drawCollections(list, PLAIN), "a\\x1B[2J\\nb");
  assert.equal(drawCollections(list, { ...PLAIN, colors: true }), "\x1b[1ma\\x1B[2J\\nb\x1b[22m");
});
