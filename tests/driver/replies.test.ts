import { BSON, MongoClient } from "mongodb";
import internals from "mongodb/lib/cmap/wire_protocol/on_demand/document.js";
import { BSONRegExp, connect, createShell, DBRef } from "../../mod.ts";
import { createWarn } from "../../src/base/warnings.ts";
import { batchOf, withoutFirst } from "../../src/driver/cursors.ts";
import { exactReplyOptions } from "../../src/driver/replies.ts";
import { assert } from "../support/assert.ts";
import { assertChecks } from "../support/checks.ts";
import { startMongod } from "../support/mongod.ts";

const LAST = 9223372036854775807n;
const ODD = 1700000000123456789n;

const SET_UP = `
  globalThis.rare = { re: BSONRegExp("a++", "x"), far: ISODate(Long("${LAST}")), ref: DBRef("fs.files", 1) };
  globalThis.show = ({ re, far, ref }) => print(re, far, ref);
  globalThis.caught = (action) => { try { action(); } catch (error) { return error; } };
  db.rare.insertMany([{ _id: 1, ...rare, odd: ISODate(Long("${ODD}")), flags: /a.b/su }, { _id: 2 }]);
  db.rare.createIndex({ re: 1, far: 1, ref: 1 }, { unique: true });
  show(db.rare.findOne())`;
const SHOWN = `BSONRegExp('a++', 'x') ISODate(Long('${LAST}')) DBRef('fs.files', 1)`;

function assertRare({ re, far, ref }) {
  assert.ok(re instanceof BSONRegExp && ref instanceof DBRef);
  assert.deepEqual([re.pattern, re.options, far.milliseconds], ["a++", "x", LAST]);
  assert.deepEqual([ref.collection, ref.db], ["fs.files", undefined]);
}

Deno.test("every reply keeps far dates, patterns and dotted references", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  const each = (codes) => Object.fromEntries(Object.entries(codes).map(([name, code]) => [name, [code, SHOWN]]));
  await assertChecks(t, [server.uri()], {
    ...each({
      findOne: SET_UP,
      runCommand: "show(db.runCommand({ find: 'rare' }).cursor.firstBatch[0])",
      adminCommand:
        "show(db.adminCommand({ aggregate: 1, pipeline: [{ $documents: [{ $literal: rare }] }], cursor: {} }).cursor.firstBatch[0])",
      distinct: "print(...['re', 'far', 'ref'].map((field) => db.rare.distinct(field, { _id: 1 })[0]))",
      explain: "show(db.rare.find(rare).explain().command.filter)",
      getIndexes: `db.rare.createIndex({ a: 1 }, { partialFilterExpression: { a: { $eq: rare } } });
        show(db.rare.getIndexes().at(-1).partialFilterExpression.a.$eq)`,
      getCollectionInfos: `db.createCollection("checked", { validator: rare });
        show(db.getCollectionInfos({ name: "checked" })[0].options.validator)`,
      findOneAndUpdate: "show(db.rare.findOneAndUpdate({ _id: 1 }, { $set: { seen: true } }))",
      "an insert's error": "show(caught(() => db.rare.insertOne(rare)).keyValue)",
      "a command's error": "show(caught(() => db.rare.findOneAndUpdate({ _id: 2 }, { $set: rare })).keyValue)",
      "the document that insertMany failed at":
        "show(caught(() => db.rare.insertMany([{ ...rare }])).writeErrors[0].err.op)",
      "a change event": `const stream = db.watched.watch(); db.watched.insertOne(rare);
        show(stream.next().fullDocument); stream.close()`,
    }),
    "a date that no double holds": ["db.rare.distinct('odd')[0]", `ISODate(Long('${ODD}'))`],
    "flags that JavaScript has": ["db.rare.distinct('flags')[0]", "/a.b/su"],
    "flags that the bson package refuses": [
      "db.old.insertOne({ re: Object.assign(BSONRegExp('a'), { options: 'g' }) }); db.old.distinct('re')[0].options",
      "g",
    ],
    mapReduce: [
      "db.rare.mapReduce('function () { if (this.ref) emit(this.ref, 1); }', 'function () {}', { out: { inline: 1 } }).results[0]._id",
      "DBRef('fs.files', 1)",
    ],
    "other types can still be asked for": ["db.runCommand({ count: 'rare' }, { promoteValues: false }).n", "Int32(2)"],
  });

  await t.step("connect() gives the same, and writes it back", async () => {
    await using db = await connect(server.uri());
    const rare = db.getCollection("rare");
    const found = await rare.findOne();
    assertRare(found);
    assertRare(await rare.find().next());
    assertRare(await (await rare.aggregate([])).next());
    assertRare(await rare.findOneAndUpdate({ _id: 1 }, { $set: { seen: false } }));
    assertRare((await db.runCommand({ find: "rare" })).cursor.firstBatch[0]);
    const { re, far, ref } = found;
    assertRare((await rare.insertOne({ re, far, ref }).catch((error) => error)).keyValue);

    const copies = db.getCollection("copies");
    await using changes = await copies.watch();
    await copies.insertMany([{}, { re, far, ref }]);
    assertRare((await copies.find().batchSize(1).toArray())[1]);
    await changes.next();
    assertRare((await changes.next()).fullDocument);
    await copies.insertOne({ odd: found.odd });
    assert.equal((await copies.distinct("odd"))[0].milliseconds, ODD);
  });

  await t.step("so does a value of createShell()", async () => {
    await using shell = await createShell({ uri: server.uri() });
    assertRare((await shell.evaluate("db.rare.findOne()")).value);
  });

  await t.step("a client of the program's own is left to the bson package", async () => {
    await using client = new MongoClient(server.uri(), { promoteLongs: false });
    const [ref] = await client.db().collection("rare").distinct("ref", { _id: 1 });
    assert.deepEqual([ref.db, ref.collection], ["fs", "files"]);
  });
});

Deno.test("invalid UTF-8 in a reply is read, with a warning to its connection", () => {
  const bytes = BSON.serialize({ text: "a?" });
  bytes[bytes.indexOf(0x3f)] = 0xff;
  const warnings = [];
  const options = exactReplyOptions(createWarn((text) => warnings.push(text)));
  const reply = new internals.OnDemandDocument(bytes).toObject(options);
  assert.deepEqual(reply, { text: "a\ufffd" });
  assert.match(warnings.join("\n"), /^Warning: .*not valid UTF-8.*$/);
});

Deno.test("a batch that is partly read is cut, not encoded again", () => {
  const documents = Array.from({ length: 12 }, (_, index) => ({ text: "x".repeat(index) }));
  for (const count of [0, 1, 11]) {
    const rest = BSON.deserialize(withoutFirst(batchOf(documents).bytes, count));
    assert.deepEqual(Object.values(rest), documents.slice(count));
  }
});
