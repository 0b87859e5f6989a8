import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { seededRandom } from "../support/random.ts";
import { startWireServer } from "../support/wire-server.ts";
import { startCompleting } from "./completion-shell.ts";
import { startSession } from "./session.ts";

const SEED = String.raw`
  db.orders.insertOne({
    status: "new", total: 5, address: { city: "Oslo", zip: 1 }, items: [{ sku: "a", qty: 1 }], "first name": "A",
    "x\x1b[31m": 1, at: new Date(), pattern: BSONRegExp("a++"),
  });
  db.people.insertOne({ nickname: "n" });
  for (const name of ["order-lines", "2024", "stats", "logs.old", "e\x1b[2Jvil"]) db.createCollection(name);
  db.createView("open", "orders", []);
  db.getSiblingDB("archive").parcels.insertOne({ weight: 1 });
  var orders = db.orders, archive = db.getSiblingDB("archive"), cursor = db.orders.find().limit(1);
  var session = db.getMongo().startSession();
  const box = { colour: 1, count: 2, inner: { people: db.people }, "two words": 3 };
`;

/** What is typed, then each way in which its end may be replaced: the part that goes, and the candidates. */
const EXACTLY = [
  ["use ar", "ar", "archive"],
  ["print(1); use 'ar", "'ar", "'archive'"],
  ["show col", "col", "collections"],
  ["show schema peo", "peo", "people"],
  ["db.ord", "ord", 'getCollection("order-lines")', "orders"],
  ["db.order-l", "order-l", 'getCollection("order-lines")'],
  ["db.20", "20", 'getCollection("2024")'],
  ["db.stat", "stat", 'getCollection("stats")', "stats"],
  ["db.logs.o", "o", "old"],
  ["db.PEO", "PEO", "people"],
  ["db.e", "e", String.raw`getCollection("e\x1B[2Jvil")`],
  ["db['order-", "'order-", "'order-lines'"],
  ['db.getCollection("peo', '"peo', '"people"'],
  ['db.getSiblingDB("ar', '"ar', '"archive"'],
  ['db.getSiblingDB("archive").par', "par", "parcels"],
  ['db.getMongo().getCollection("archive.parcels").find({ w', "w", "weight"],
  ["db.orders.findOneAndU", "findOneAndU", "findOneAndUpdate"],
  ["db.orders.find({ a: ')' })\n  .sort({ a: 1 }) // newest\n  .lim", "lim", "limit"],
  ["db.orders.explain().find().fini", "fini", "finish"],
  ["db.orders.initializeOrderedBulkOp().find({}).ups", "ups", "upsert"],
  ["db.orders.find().toArray().fla", "fla", "flat", "flatMap"],
  ["db.orders.find.he", "he", "help"],
  ["if (a) print(`${db?.peo", "peo", "people"],
  ['"abc".toUpperC', "toUpperC", "toUpperCase"],
  ["[1, 2].fla", "fla", "flat", "flatMap"],
  ["rs.stat", "stat", "status"],
  ["ObjectId().getT", "getT", "getTimestamp"],
  ["assert.commandW", "commandW", "commandWorked"],
  ["NumberL", "NumberL", "NumberLong"],
  ["structuredC", "structuredC", "structuredClone"],
  ['config.set("displayB', '"displayB', '"displayBatchSize"'],
  ["arch", "arch", "archive"],
  ["archive.par", "par", "parcels"],
  ["orders.find({ sta", "sta", "status"],
  ["cursor.sort({ tot", "tot", "total"],
  ["session.startT", "startT", "startTransaction"],
  ['session.getDatabase("archive").par', "par", "parcels"],
  ["box.co", "co", "colour", "count"],
  ['box["tw', '"tw', '"two words"'],
  ["box.inner.people.find({ ni", "ni", "nickname"],
  ["db.orders.find({ add", "add", "address"],
  ["db.orders.find({ address.c", "address.c", '"address.city"'],
  ["db.orders.find({ total: 1, 'address.", "'address.", "'address.city'", "'address.zip'"],
  ["db.orders.find({ cit", "cit", '"address.city"'],
  ["db.orders.find({ fir", "fir", '"first name"'],
  ["db.orders.find({ x", "x", String.raw`"x\x1B[31m"`],
  ["db.open.find({ sta", "sta", "status"],
  ["db.orders.find({ $o", "$o", "$or"],
  ["db.orders.find({ $or: [{ a: 1 }, { total: { $gt", "$gt", "$gt", "$gte"],
  ["db.orders.find({ items: { $elemMatch: { sk", "sk", "sku"],
  ['db.orders.find({ total: { $type: "dec', '"dec', '"decimal"'],
  ["db.orders.find({ _id: ObjectI", "ObjectI", "ObjectId"],
  ["db.orders.find({}, { items: { $sli", "$sli", "$slice"],
  ["db.orders.find({}, {}, { maxT", "maxT", "maxTimeMS"],
  ["db.orders.insertOne({ address: { ", "", "city", "zip"],
  ["db.orders.updateOne({}, { $s", "$s", "$set", "$setOnInsert"],
  ["db.orders.updateOne({}, { $inc: { tot", "tot", "total"],
  ["db.orders.updateOne({}, { $push: { items: { $ea", "$ea", "$each"],
  ["db.orders.updateOne({}, [{ $repl", "$repl", "$replaceRoot", "$replaceWith"],
  ["db.orders.updateOne({}, {}, { ups", "ups", "upsert"],
  ["db.orders.findOneAndUpdate({}, {}, { returnDocument: ", "", '"before"', '"after"'],
  ["db.orders.bulkWrite([{ deleteOne: { filter: { sta", "sta", "status"],
  ["db.orders.createIndex({ a: 1 }, { uni", "uni", "unique"],
  ['db.orders.distinct("sta', '"sta', '"status"'],
  ['db.orders.find().explain("exec', '"exec', '"executionStats"'],
  ["db.orders.aggregate([{ $ma", "$ma", "$match"],
  ["db.orders.aggregate([{ $match: { sta", "sta", "status"],
  ['db.orders.aggregate([{ $group: { _id: "$address.c', '"$address.c', '"$address.city"'],
  ["db.orders.aggregate([{ $group: { _id: $sta", "$sta", '"$status"'],
  ["db.orders.aggregate([{ $group: { _id: 1, n: { $su", "$su", "$sum"],
  ["db.orders.aggregate([{ $group: { _id: 1, revenue: { $sum: 1 } } }, { $sort: { rev", "rev", "revenue"],
  ["db.orders.aggregate([{ $project: { a: { $toUp", "$toUp", "$toUpper"],
  ["db.orders.aggregate([{ $project: { a: { $cond: { ", "", "if", "then", "else"],
  ['db.orders.aggregate([{ $project: { a: "$$RO', '"$$RO', '"$$ROOT"'],
  ["db.orders.aggregate([{ $facet: { a: [{ $lim", "$lim", "$limit"],
  ["db.orders.aggregate([{ $lookup: { loc", "loc", "localField"],
  ['db.orders.aggregate([{ $lookup: { from: "peo', '"peo', '"people"'],
  ['db.orders.aggregate([{ $lookup: { from: "people", foreignField: "ni', '"ni', '"nickname"'],
  ['db.orders.aggregate([{ $lookup: { from: "people", pipeline: [{ $match: { ni', "ni", "nickname"],
  ["db.runCommand({ collSt", "collSt", "collStats"],
  ['db.runCommand({ collStats: "peo', '"peo', '"people"'],
  ['db.createUser({ roles: ["readWriteA', '"readWriteA', '"readWriteAnyDatabase"'],
];

const NOTHING = [
  "// db.ord",
  "/* db.ord",
  '"db.ord',
  "`db.ord",
  "/db.ord",
  "unknown.fi",
  "db.empty.find({ ",
  "(1).db.ord",
  "db.orders.find({ $se",
  "db.orders.updateOne({}, { $gt",
  'db.orders.find({ status: "sta',
  "db.orders.find({ constructor: { toString: { a",
];

Deno.test({ name: "completion", sanitizeOps: false, sanitizeResources: false }, async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using shell = await startCompleting(server.uri("shop"));
  const offered = async (text: string) => (await shell.settled(text)).candidates.map(({ text }) => text);
  await shell.run(SEED);

  await t.step("each place gets the names that fit it", async () => {
    const wrong = [];
    for (const [text, ...expected] of EXACTLY) {
      const actual = [text.slice((await shell.settled(text)).start), ...await offered(text)];
      if (actual.join("\n") !== expected.join("\n")) wrong.push({ text, actual, expected });
    }
    for (const text of NOTHING) if ((await offered(text)).length > 0) wrong.push({ text, actual: await offered(text) });
    assert.deepEqual(wrong, []);
  });

  await t.step("what is offered for a collection leads to it", async () => {
    const { candidates } = await shell.settled("db.");
    const names = candidates.filter(({ note }) => note === "collection" || note === "view");
    const reached = `[${names.map(({ text }) => `db.${text}.getName()`)}].sort().join()`;
    assert.equal(await shell.run(`${reached} === db.getCollectionNames().sort().join()`), "true");
  });

  await t.step("operators are those of the server's version", async () => {
    const isOld = parseInt(await shell.run("db.version()")) < 7;
    assert.deepEqual(await offered("db.orders.aggregate([{ $group: { a: { $med"), isOld ? [] : ["$median"]);
  });

  await t.step("names follow the inputs", async () => {
    await shell.run("db.fresh.insertOne({}); db.orders.insertOne({ stamp: 1 }); var rs = { own: 1 }");
    assert.deepEqual(await offered("db.fre"), ["fresh"]);
    assert.deepEqual(await offered("db.orders.find({ sta"), ["status", "stamp"]);
    assert.deepEqual(await offered("rs."), ["own"]);
    await shell.run("use archive");
    assert.deepEqual(await offered("db.par"), ["parcels"]);
    await shell.run("use shop");
  });

  await t.step("no getter, trap or function of the user's is run", async () => {
    await shell.run(`
      var runs = 0, count = () => { runs++; return { a: 1 }; };
      var lazy = { get costly() { return count(); } };
      var watched = new Proxy({ a: 1 }, new Proxy({}, { get: count })), heir = Object.create(watched);
      Object.defineProperty(globalThis, "computed", { get: count });
      Object.prototype.toJSON = function () { return "members" in this ? count() : this; }; 0`);
    assert.deepEqual(await offered("lazy.cos"), ["costly"]);
    for (const text of ["lazy.costly.", "watched.", "watched.a.", "heir.", "computed.", "count()."]) {
      assert.deepEqual(await offered(text), [], text);
    }
    assert.equal(await shell.run("delete Object.prototype.toJSON; runs"), "0");
  });

  await t.step("a sample is no part of the user's transaction", async () => {
    await shell.run(
      'db = session.getDatabase("shop"); session.startTransaction(); db.people.insertOne({ nightly: 1 })',
    );
    assert.deepEqual(await offered("db.people.find({ ni"), ["nickname"]);
    await shell.run('session.commitTransaction(); db = db.getMongo().getDB("shop")');
    assert.deepEqual(await offered("db.people.find({ ni"), ["nickname", "nightly"]);
  });

  await t.step("the sample of a view that never answers is given up", async () => {
    const endless = '{ $function: { body: "function () { for (;;) sleep(50); }", args: [], lang: "js" } }';
    await shell.run(`db.createView("endless", "orders", [{ $set: { never: ${endless} } }])`);
    assert.deepEqual(await offered("db.endless.find({ sta"), []);
    await shell.run("db.endless.drop()");
  });

  await t.step("disableSchemaSampling keeps it from reading documents", async () => {
    await shell.run('config.set("disableSchemaSampling", true); db.setProfilingLevel(2)');
    assert.deepEqual(await offered("db.orders.find({ sta"), []);
    assert.equal(await shell.run('db.setProfilingLevel(0); db.system.profile.countDocuments({ op: "query" })'), "0");
  });

  await t.step("any text gets an answer, free of control characters", () => {
    const random = seededRandom(7);
    const pieces = EXACTLY.flatMap(([text]) => text.match(/[\w$]+|[^]/g)).concat("}", "]", "`", "\\", "__proto__");
    for (let round = 0; round < 2000; round++) {
      const tail = Array.from({ length: round % 9 }, () => random.pick(pieces));
      const text = random.pick(EXACTLY)[0] + tail.join("");
      const { start, candidates } = shell.completer.complete(text);
      assert.ok(start >= 0 && start <= text.length, text);
      assert.doesNotMatch(candidates.map(({ text, note }) => text + note).join(), /\p{Cc}/u, text);
    }
  });

  await t.step("at a terminal, the first Tab completes a query", async () => {
    await using terminal = await startSession([server.uri("shop"), "--quiet"]);
    for (
      const [typed, shown] of [["db.peo", "db.people"], [".countD", "countDocuments"], ["({ nic", "{ nickname"], [
        ": { $exi",
        "$exists",
      ]]
    ) {
      await terminal.type(typed);
      await terminal.press("tab");
      await terminal.shows(shown);
    }
    await terminal.enter(": true } })");
    await terminal.shows(/^1$/m);
  });
});

Deno.test({ name: "completion without a connection", sanitizeOps: false, sanitizeResources: false }, async () => {
  await using shell = await startCompleting();
  for (
    const [text, expected] of [["db.orders.findOneAndD", "findOneAndDelete"], [
      "db.a.aggregate([{ $group: { a: { $med",
      "$median",
    ]]
  ) {
    assert.deepEqual((await shell.settled(text)).candidates.map(({ text }) => text), [expected]);
  }
});

Deno.test("typing, running and leaving do not wait for names that never come", async () => {
  const silence = () => new Promise(() => {});
  await using server = await startWireServer({ role: "mongod", replies: { listCollections: silence, find: silence } });
  await using terminal = await startSession([server.uri(), "--quiet"]);
  await terminal.type("db.orders.getFullN");
  await terminal.press("tab");
  await terminal.shows("getFullName");
  await terminal.enter("()");
  await terminal.shows(/^test\.orders$/m);
  await terminal.type("db.orders.find({ a");
  await terminal.press("tab");
  await terminal.shows("find({ a");
  // Text that came in one piece with the Tab would be taken for a paste.
  await terminal.press("home");
  await terminal.until("the cursor to move", () => terminal.cursor().column === "test> ".length);
  await terminal.press("end");
  await terminal.type("bc");
  await terminal.shows("find({ abc");
  await terminal.reset();
  await terminal.press("ctrl-d");
  assert.equal(await terminal.exited, 0);
});
