import { MongoClient } from "mongodb";
import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/process.ts";
import { startTerminal } from "../../support/terminal.ts";

const REFUSED = /did not run/;

/** Each of these would write if it were run. */
const WRITES = {
  "db.orders.updateMany({}, { $set: { a: 1 } })": /would modify 300[^]*Nothing was written/,
  "db.orders.updateOne({ x: 1 }, { $set: { a: 1 } }, { upsert: true, explain: false })": /modify 0 and insert 1/,
  "db.orders.update({}, { a: 1 }, true)": /Error|Nothing was written/,
  "db.orders.replaceOne({}, { a: 1 })": /would modify 1/,
  "db.orders.deleteOne({})": /would delete 1,/,
  "db.orders.deleteMany({})": /would delete 300/,
  "db.orders.remove({}, true)": /would delete 1,/,
  "db.orders.findOneAndDelete({})": /would delete 1,/,
  "db.orders.findOneAndUpdate({}, { $set: { a: 1 } })": /would modify 1/,
  "db.orders.findAndModify({ query: {}, remove: true })": /would delete 1,/,
  "db.orders.aggregate([{ $out: 'copy' }])": /\$out[^]*was not run/,
  "db.orders.aggregate({ $merge: 'copy' })": /\$merge[^]*was not run/,
  "db.orders.aggregate([], { out: 'copy' })": /\$out[^]*was not run/,
  "db.aggregate([{ $documents: [{}] }, { $out: 'copy' }])": /\$out[^]*was not run/,
  "db.orders.mapReduce(function () { emit(1, 1) }, function () { return 1 }, 'copy')": /\$out[^]*was not run/,
  "db.orders.aggregate([{ $out: 'copy' }]).toArray()": REFUSED,
  "db.orders.insertOne({})": REFUSED,
  "db.orders.deleteMany({}, { explain: false, ignoreUndefined: true })": /would delete 300/,
  "db.orders.drop()": REFUSED,
  "db.dropDatabase()": REFUSED,
  "db.runCommand({ drop: 'orders' })": REFUSED,
  "db.orders['deleteMany']({})": REFUSED,
  "db.orders.deleteMany({}).deletedCount": REFUSED,
  "db.orders.find({ n: db.orders.deleteMany({}).deletedCount })": REFUSED,
  "(() => { sleep(1); return db.orders.deleteMany({}) })()": REFUSED,
  "await db.orders.deleteMany({})": /would delete 300/,
  "db.orders.find().forEach((order) => db.orders.deleteOne(order))": /returned 300/,
};

const READS = {
  "show plan db.orders.findOne({ status: 'open' })": /IXSCAN status_1[^]*returned 1,/,
  "show plan db.orders.countDocuments({ status: 'open' })": /status_1[^]*Examined 10\d keys/,
  "show plan db.orders.distinct('status')": /DISTINCT_SCAN[^]*returned 3/,
  "show plan db.orders.find({ _id: db.orders.findOne()._id })": /returned 1,/,
  "const cursor = db.orders.find().limit(7); show plan cursor": /returned 7/,
  "print(cursor.itcount())": /^7$/,
  "show plan db.orders.explain().find({ status: 'open' })": /returned 100/,
  "const saved = db.orders.find().explain(); show plan saved": /COLLSCAN[^]*was not run/,
  "show plan db.orders.aggregate([{ $group: { _id: '$status', n: { $sum: '$total' } } }, { $sort: { _id: 1 } }])":
    /(GROUP +3\n[^]*collection scan +300 +300\n|collection scan +300 +300\n.*\$group +3\n)[^]*\$sort ◀ in-memory sort/,
  "show plan db.orders.aggregate([{ $lookup: { from: 'orders', pipeline: [{ $limit: 1 }], as: 'a' } }])":
    /\$lookup ◀ collection scan of orders/,
  "show plan db.orders.find().explain()": /COLLSCAN[^]*was not run/,
  "const bulk = db.orders.initializeOrderedBulkOp(); show plan bulk.find({}).delete()": REFUSED,
  "bulk.toJSON().nRemoveOps": /^0$/,
  "show plan db.ordrs.find()": /EOF means that the collection does not exist/,
  "show plan db.ordrs.aggregate([{ $group: { _id: 1 } }]).explain()": /EOF means/,
  "show plan 5": /needs a query/,
  "show schema odd": /^m .*object\n +_bsontype .*string$/m,
  "show schema": /needs the name of a collection/,
  "show latency order": /no collection "order". It has these: odd, orders/,
  "db.getMongo().show('ops')": /No operations are running|Opid/,
  "every(0, () => 1)": /number of seconds above 0/,
};

Deno.test("show and every", async (t) => {
  await using server = await startMongod();
  await using client = new MongoClient(server.uri(), { appName: "billing" });
  const shop = client.db("shop");
  await shop.collection("orders").insertMany(Array.from({ length: 300 }, (_, n) => ({
    status: ["open", "paid", "sent"][n % 3],
    total: n % 4 ? n : `${n}`,
    items: [{ sku: "a" }, { sku: "b", gift: true }].slice(0, 1 + n % 2),
    ...n % 2 && { 住所: { city: "\x1b[31m" } },
  })));
  await shop.collection("odd").insertOne({ m: new Map([["_bsontype", "Array"]]) });
  await shop.collection("orders").createIndex({ status: 1 });

  await t.step("show plan explains or refuses a write, and never performs it", async () => {
    const before = await shop.command({ dbHash: 1 });
    const cases = [
      ...Object.entries(WRITES).map(([query, wanted]) => [`show plan ${query}`, wanted]),
      ...Object.entries(READS),
    ];
    const evals = cases.map(([code]) => {
      const [, setUp = "", command] = /^(.*; (?=show))?(.*)$/.exec(code);
      return `${setUp}try { print((await (async () => ${command})()) ?? "") } catch (e) { print(String(e)) }; print("@@")`;
    });
    const { stdout, stderr } = await runShell([server.uri("shop"), "--eval", evals.join("\n")]);
    const texts = stdout.split("@@\n");
    for (const [at, [code, wanted]] of cases.entries()) {
      assert.match(texts[at]?.trim() ?? "", wanted, `${code}\n${texts[at]}${stderr}`);
    }
    assert.deepEqual(await shop.command({ dbHash: 1 }).then(({ md5 }) => md5), before.md5);
  });

  await t.step("a piped show plan goes on after a line break", async () => {
    const { stdout } = await runShell([server.uri("shop")], { stdin: "show plan db.orders.find()\n  .limit(2)\n" });
    assert.match(stdout, /returned 2,/);
  });

  await t.step("every() appends when there is no terminal, and goes on after a later error", async () => {
    const code = "let n = 0; every(0.01, () => { if (++n === 2) throw new Error('away'); return n > 3 ? quit() : n })";
    assert.deepEqual(await runShell(["--nodb", "--eval", code]), {
      stdout: "1\n3\n",
      stderr: "Error: away\n",
      exit: 0,
    });
  });

  await using terminal = await startTerminal([server.uri("shop"), "--quiet"], { columns: 80, rows: 40 });
  const atPrompt = () => terminal.shows(/shop>$/);
  async function shown(input, wanted) {
    await atPrompt();
    await terminal.enter(input);
    await terminal.shows(wanted);
    return await atPrompt();
  }

  await t.step("show plan draws a query of several lines", async () => {
    const screen = await shown(
      "show plan db.orders.find({\rtotal: { $gt: 295 } }).sort({ total: 1 })",
      "for each result",
    );
    assert.match(screen, /^SORT ◀ in-memory sort +3\n│ by \{ total: 1 \}\n└─ COLLSCAN ◀ collection scan +3 +300$/m);
    assert.match(screen, /Examined 0 keys and 300 documents, returned 3, in \d+ ms/);
  });

  await t.step("show schema lines up nested and wide names", async () => {
    const screen = await shown("show schema orders", "city");
    assert.ok(
      screen.includes(`Schema of shop.orders (from its 300 documents)

Field      Present              Types
_id           100%  ██████████  objectId
items         100%  ██████████  array[1–2] of object
  [].gift      33%  ███▍        bool
  [].sku      100%  ██████████  string
status        100%  ██████████  string
total         100%  ██████████  int 75%, string 25%
住所           50%  █████       object
  city        100%  ██████████  string`),
      screen,
    );
  });

  await t.step("show latency charts the reads", async () => {
    assert.match(
      await shown("show latency orders", "No transactions"),
      /writes \(\d+ operations?\)\n +mean .*p99 <.*\n.*█/,
    );
  });

  await t.step("every() redraws show ops in place, and Ctrl+C gives the prompt back", async () => {
    await terminal.enter("cls");
    const slow = (secret) =>
      shop.collection("orders").findOne({ $where: `sleep(200), this.${secret}` }).catch(() => {});
    const running = [slow("hunter2")];
    await shown("", /shop>$/);
    await terminal.enter("let n = 0; every(0.05, () => { print(`round ${++n}`); return show('ops') })");
    await terminal.shows(/find +shop\.orders +COLLSCAN.*\{ \$where: \? \}/);
    running.push(slow("hunter3"));
    const screen = await terminal.shows((text) => text.match(/find +shop/g)?.length === 2 && /round \d\d/.test(text));
    const [older, newer] = [...screen.matchAll(/^ *(\d+) .*find +shop/gm)].map(([, opid]) => Number(opid));
    assert.ok(older < newer, screen);
    assert.equal(screen.match(/^round \d+$/gm).length, 1, screen);
    assert.doesNotMatch(screen, /billing/);
    await terminal.resize(160, 40);
    await terminal.shows("billing");
    await terminal.press("ctrl-c");
    assert.match(await shown("print(6 * 7)", /^42$/m), /Opid/);
    assert.doesNotMatch(terminal.output(), /hunter/);
    for (const op of [older, newer]) await client.db("admin").command({ killOp: 1, op });
    await Promise.all(running);
  });

  await t.step("every() cuts a result to the screen", async () => {
    await terminal.enter("every(0.05, () => `\\x1b[2J${'語'.repeat(200)}\\n`.repeat(99))");
    await terminal.shows(/^Every 0.05 s.*\n\n(\\x1B\[2J語{76}\n){36}… 63 more lines/m);
    await terminal.press("ctrl-c");
    await atPrompt();
  });
});
