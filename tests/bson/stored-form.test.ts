import { connect, Double } from "../../mod.ts";
import { decodeDocument } from "../../src/bson/decoding/decode.ts";
import { DocumentEncoder } from "../../src/bson/encoding/encode.ts";
import { createEjson } from "../../src/bson/ejson/ejson.ts";
import { onWarning } from "../../src/bson/warnings.ts";
import { formatJson } from "../../src/formats/json.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { assertChecks, runShell } from "../support/run.ts";
import { arrayOf, documentOf, double, int32, string } from "./random-bson.ts";

/** `2.0` stands for a double, and `2` for an int. */
const numberOf = (text) => text.includes(".") ? [0x01, double(+text)] : [0x10, int32(+text)];
const textOf = (value) => formatJson(value, "relaxed", 0);

function warningsOfSending(document) {
  const warnings = [];
  onWarning((message) => warnings.push(message));
  new DocumentEncoder((value) => value).add(document);
  return warnings.join("\n");
}

Deno.test("the items of an array keep their types when it changes", () => {
  const changes = [
    ["1.0 2.0", (a) => a.push(3), "1.0 2.0 3.0"],
    ["1.5", (a) => a[0] *= 2, "3.0"],
    ["1 2", (a) => a.push(3), "1 2 3"],
    ["1.0 2 3.0", (a) => a.push(4), "1.0 2 3.0 4"],
    ["1.0 2 3.0", (a) => a.shift(), "2 3.0"],
    ["1.0 2 3.0", (a) => a.pop(), "1.0 2"],
    ["1.0 2 3.0", (a) => a.unshift(7), "7 1.0 2 3.0"],
    ["1.0 2 3.0", (a) => a.splice(1, 1), "1.0 3.0"],
    ["1.0 2 3.0", (a) => a.splice(1, 0, 8, 9), "1.0 8 9 2 3.0"],
    ["3.0 1 2.0 -0.0", (a) => a.sort((x, y) => x - y), "-0.0 1 2.0 3.0"],
    ["1.0 2", (a) => a.reverse(), "2 1.0"],
    ["1.0 2 3.0", (a) => a[0]++, "2.0 2 3.0"],
    ["1.0 2 3.0", (a) => a.forEach((n, i) => a[i] = n * 2), "2.0 4 6.0"],
    ["1.0 2 3.0", (a) => a.push(a.shift() + 8), "2 3.0 9"],
    ["1.0 2", (a) => a.push(a[0] = 7), "7.0 2 7"],
    ["1 2.0 3", (a) => a.forEach((_, i) => a[i]++), "2 3.0 4"],
    ["1 2.0 3 9", (a) => [0, 1, 2].forEach((i) => a[i]--), "0 1.0 2 9"],
    ["1 2.0 4", (a) => a.forEach((_, i) => a[i] *= 2), "2 4.0 8"],
    ["1.0 2.0", (a) => a[0] = new Number(3), "3.0 2.0"],
    ["1.0 1", (a) => a.push(5), "1.0 1 5"],
  ];
  const read = (items) => decodeDocument(documentOf([["a", 0x04, arrayOf(items.split(" ").map(numberOf))]]));
  for (const [before, change, after] of changes) {
    const document = read(before);
    change(document.a);
    assert.equal(textOf(document.a), `[${after.replaceAll(" ", ",")}]`, `${before}, ${change}`);
    assert.equal(warningsOfSending(document), "", `${before}, ${change}`);
  }
  const doubtful = [
    ["1.0 1", (a) => a.shift()],
    ["2 1.0 1", (a) => a.reverse()],
  ];
  for (const [before, change] of doubtful) {
    const document = read(before);
    change(document.a);
    assert.match(warningsOfSending(document), /not sure which item/);
  }
});

Deno.test("keys keep their stored order, and new ones go last", () => {
  const changes = [
    ["a 7 b 2", () => {}, "a 7 b 2"],
    ["a 7 b 2", (d) => delete d[7], "a b 2"],
    ["a 7 b 2", (d) => Object.assign(d, { c: 1, 1: 1 }), "a 7 b 2 c 1"],
    ["a 7 b", (d) => delete d.a && (d.a = 1), "7 b a"],
    ["a b", (d) => d[2024] = 1, "a b 2024"],
  ];
  for (const [before, change, after] of changes) {
    const document = decodeDocument(documentOf(before.split(" ").map((key) => [key, ...numberOf("1")])));
    change(document);
    assert.equal(textOf(document).match(/\w+(?=":)/g).join(" "), after, `${change}`);
  }
});

Deno.test("Extended JSON names the old types, until their values change", () => {
  const document = decodeDocument(documentOf([
    ["u", 0x06, []],
    ["s", 0x0e, string("x")],
    ["p", 0x0c, [...string("c"), ...Array(12).fill(0)]],
    ["r", 0x0b, "a/b\0i\0"],
  ]));
  const id = `"$id":{"$oid":"${"0".repeat(24)}"}`;
  const pattern = `"r":{"$regularExpression":{"pattern":"a/b","options":"i"}}`;
  assert.equal(
    textOf(document),
    `{"u":{"$undefined":true},"s":{"$symbol":"x"},"p":{"$dbPointer":{"$ref":"c",${id}}},${pattern}}`,
  );
  Object.assign(document, { u: 1, s: "y" }).p.collection = "d";
  assert.equal(textOf(document), `{"u":1,"s":"y","p":{"$ref":"d",${id}},${pattern}}`);
});

Deno.test("what EJSON reads remembers the types and the order in its text", () => {
  const { parse, stringify, serialize, deserialize } = createEjson();
  const canonical = (value) => stringify(value, { relaxed: false });
  const texts = [
    '{"b":{"$numberDouble":"5.0"},"7":{"$numberLong":"5"},"a":{"$numberInt":"5"},"2":{"9":"{\\"1\\":","1":null}}',
    '[{"$numberLong":"100000000000000000"},{"$numberInt":"1"},{"$numberDouble":"1.0"},[{"$numberLong":"1"}]]',
    `{"u":{"$undefined":true},"p":{"$dbPointer":{"$ref":"c","$id":{"$oid":"${"0".repeat(24)}"}}}}`,
    '{"x":null,"$id":{"$numberDouble":"1.0"},"$ref":"c"}',
  ];
  for (const text of texts) {
    for (const relaxed of [true, false]) {
      assert.equal(canonical(parse(text, { relaxed })), text);
      assert.equal(canonical(deserialize(serialize(parse(text), { relaxed: false }), { relaxed })), text);
    }
  }
  const relaxed = '{"a":2.0,"1":[1,2.0,-0.0],"q":{"$gt":3.0},"s":"2.0"}';
  assert.equal(textOf(parse(relaxed)), relaxed);
  assert.deepEqual(parse(relaxed), JSON.parse(relaxed));
  assert.equal(textOf(Object.assign(parse('{"a":1.5,"e":1e3}'), { a: 2 })), '{"a":2.0,"e":1000.0}');
  assert.deepEqual(parse('[{"$date":1.5e3},2.0]'), [new Date(1500), 2]);
  assert.equal(textOf(deserialize([1e17])), "[100000000000000000.0]");
  assert.throws(() => parse('{"1":x}'), /"\{"1":x\}"/);
});

Deno.test("a field that was stored twice is not dropped in silence", () => {
  const document = decodeDocument(documentOf([["a", ...numberOf("1.0")], ["a", ...numberOf("2")]]));
  assert.equal(textOf(document), '{"a":2}');
  assert.match(warningsOfSending(document), /"a" twice/);
});

Deno.test("stored types, as a user meets them", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  const STORED = '{"_id":1.0,"p":5.0,"n":5,"z":-0.0,"7":[1.0,2],"big":5000000000.0}';
  await assertChecks(t, [server.uri()], {
    "it prints as in mongosh": [
      `globalThis.types = (c) => c.aggregate([{ $replaceWith: { t: { $map: { input: { $objectToArray: "$$ROOT" },
        in: { $type: "$$this.v" } } } } }]).next().t.join();
      db.a.insertOne(new Map([["_id", Double(1)], ["p", Double(5)], ["n", 5], ["z", Double(-0)],
        ["7", [Double(1), 2]], ["big", 5e9]]));
      db.a.findOne()`,
      "{ '7': [ 1, 2 ], _id: 1, p: 5, n: 5, z: -0, big: 5000000000 }",
    ],
    "what is remembered is invisible": [
      `const d = db.a.findOne(), plain = { 7: [1, 2], _id: 1, p: 5, n: 5, z: -0, big: 5e9 };
      require("assert").deepStrictEqual(d, plain);
      [d, d[7]].map((each) => Reflect.ownKeys(each).length) + JSON.stringify(d[7]) + EJSON.stringify(d[7])`,
      "6,3[1,2][1,2]",
    ],
    "changed numbers keep their types": [
      "const d = db.a.findOne(); d.p = 9; d.n = 9; d.z = 'x'; d.big = 1; db.b.insertOne(d); types(db.b)",
      "double,double,int,string,array,double",
    ],
    "a Long that is given a whole number stays one, and a boxed number is its primitive": [
      `db.l.insertOne({ _id: 1, l: Long(5), half: Long(5), p: Double(1), all: [Long(1)], mixed: [Long(1), 2, Double(3)] });
      const reads = [() => db.l.findOne(), () => db.l.findOneAndUpdate({}, { $unset: { none: 1 } }),
        () => db.runCommand({ find: "l" }).cursor.firstBatch[0], () => db.l.findOne({}, {}, { promoteLongs: true })];
      [...new Set(reads.map((read) => {
        const d = read();
        d.l++; d.half /= 2; d.p = new Number(3); d.all.push(++d.all[0]); d.mixed.forEach((_, i) => d.mixed[i] += 5);
        db.m.replaceOne({}, d, { upsert: true });
        return EJSON.stringify(db.m.findOne(), { relaxed: false }).match(/(?<=number)\\w+/g).join();
      }))].join("|")`,
      "Int,Long,Double,Double,Long,Long,Long,Int,Double",
    ],
    "our exports come back through EJSON": [
      `const stored = db.a.findOne(), canonical = (value) => EJSON.stringify(value, { relaxed: false });
      [EJSON.parse('${STORED}'), EJSON.parse(canonical(stored)), EJSON.parse(canonical(stored), { relaxed: false }),
        EJSON.deserialize(EJSON.serialize(stored, { relaxed: false })), EJSON.deserialize(stored)].map((parsed) => {
        db.n.replaceOne({}, parsed, { upsert: true });
        return canonical(db.n.findOne()) === canonical(stored);
      }).join()`,
      "true,true,true,true,true",
    ],
    "parsed numbers serve as options": [
      `db.a.find({}, EJSON.parse('{"p":1.0,"_id":0.0}'), EJSON.parse('{"limit":1.0,"skip":{"$numberLong":"0"}}')).toArray()`,
      "[ { p: 5 } ]",
    ],
    "a copy forgets, and its parts do not": [
      "EJSON.stringify({ ...db.a.findOne({}, { _id: 0, p: 1, 7: 1 }) }, { relaxed: false })",
      '{"7":[{"$numberDouble":"1.0"},{"$numberInt":"2"}],"p":{"$numberInt":"5"}}',
    ],
    "EJSON.serialize": [
      "EJSON.serialize(db.a.findOne(), { relaxed: false }).big",
      "{ '$numberDouble': '5000000000.0' }",
    ],
    "EJSON.stringify with a replacer": [
      "EJSON.stringify([db.a.findOne({}, { p: 1, 7: 1 })], (_, v) => v.$numberDouble ?? v, 0, { relaxed: false })",
      '[{"_id":"1.0","p":"5.0","7":["1.0",{"$numberInt":"2"}]}]',
    ],
    "bsonsize": ["bsonsize(db.a.findOne()) - db.a.findOne({}, { size: { $bsonSize: '$$ROOT' } }).size", "0"],
    "a reply's own numbers": [
      "EJSON.serialize(db.runCommand({ ping: 1 }), { relaxed: false }).ok",
      "{ '$numberInt': '1' }",
    ],
    "what a write hands back is plain": [
      `const d = db.a.findOne(), again = (write) => { try { write(); } catch (error) { return error.writeErrors[0].err.op; } };
      print(db.c.insertOne(d).insertedId, db.d.insertMany([d]).insertedIds);
      const op = again(() => db.c.bulkWrite([{ insertOne: { document: d } }, { deleteOne: { filter: { _id: 0 } } }]));
      db.e.insertOne(op); print(op.p, types(db.e))`,
      "1 { '0': 1 }\n5 double,double,int,double,array,double",
    ],
    "a vast sparse array is refused wherever it stands": [
      `const a = []; a[1.7e9] = 1;
      [() => db.a.insertMany([{ a }]), () => db.a.bulkWrite(a), () => db.a.find().sort(a), () => bsonsize({ a })]
        .map((send) => { try { send(); } catch (error) { return /too large/.test(error.message); } }).join()`,
      "true,true,true,true",
    ],
    "an index keeps the order of its keys": [
      `db.f.createIndex(new Map([["a", 1], ["7", -1]])); db.g.createIndex(db.f.getIndexes()[1].key)`,
      "a_1_7_-1",
    ],
  });

  await t.step("dividing by a large Long warns, and other divisions do not", async () => {
    const big = 'Long("9007199254740993")';
    const run = (code) => runShell(["--nodb", "--quiet", "--eval", code]);
    const loud = [`Long("27021597764222980") / ${big}`, `let a = Long("27021597764222980"), b = ${big}; a /= b`];
    for (const { stdout, stderr } of await Promise.all(loud.map(run))) {
      assert.equal(stdout, "3n\n");
      assert.match(stderr, /^Warning: 9007199254740993 .* drops any remainder/);
    }
    const quiet = await run(`const half = (a, b) => a/b; print(half(Long(7), Long(2)), half(7n, 2n), String(half))`);
    assert.deepEqual([quiet.stdout, quiet.stderr], ["3.5 3n (a, b) => a/b\n", ""]);
  });

  await t.step("connect() names a Bulk that was never executed, at disposal", async () => {
    const warnings = [];
    {
      await using db = await connect(server.uri("shop"), { onWarning: (text) => warnings.push(text) });
      const start = (name) => db.getCollection(name).initializeOrderedBulkOp();
      start("empty");
      await start("sent").insert({}).execute();
      start("left").insert({}).find({}).deleteOne();
    }
    assert.match(warnings.join("\n"), /^Warning: a Bulk .* on shop\.left was never executed: 2 writes not sent.*$/);
  });

  await t.step("our relaxed formats keep doubles and order", async () => {
    for (const flags of [["--format", "jsonl"], ["--json=relaxed"]]) {
      const { stdout } = await runShell([server.uri(), ...flags, "--eval", "db.a.findOne()"]);
      assert.equal(stdout.replace(/\s/g, ""), STORED);
    }
    const { stdout } = await runShell([server.uri(), "--format", "jsonl", "--eval", "db.a.distinct('7')"]);
    assert.equal(stdout, "1.0\n2\n");
  });

  await t.step("a URI's decoding options count for data, and not for counts", async (t) => {
    await assertChecks(t, [`${server.uri()}?promoteValues=false&useBigInt64=true`], {
      findOne: ["db.h.insertOne({ _id: 1, l: Long(2) }); db.h.findOne()", "{ _id: Int32(1), l: 2n }"],
      others: [
        `const stream = db.h.watch(); db.h.insertOne({ _id: 2 });
        [db.h.find().next()._id, db.h.aggregate([]).next()._id, db.h.distinct("_id")[0],
          db.h.findOneAndDelete({ _id: 2 })._id, stream.next().fullDocument._id].map((id) => id._bsontype).join()`,
        "Int32,Int32,Int32,Int32,Int32",
      ],
      "a read's own options win": ["db.h.findOne({}, {}, { promoteValues: true })._id", "1"],
      counts: ["print(db.h.countDocuments(), db.h.deleteOne({ _id: 9 }).deletedCount, db.h.stats().count)", "1 0 1"],
    });
    await using db = await connect(`${server.uri()}?promoteValues=false`);
    assert.deepEqual((await db.getCollection("a").findOne()).p, new Double(5));
  });

  await t.step("connect() hands plain values back, and warns through onWarning", async () => {
    const warnings = [];
    await using db = await connect(server.uri(), { onWarning: (text) => warnings.push(text) });
    const [document, copies] = [await db.getCollection("a").findOne(), db.getCollection("copies")];
    assert.equal((await copies.insertOne(document)).insertedId, 1);
    assert.deepEqual((await copies.insertMany([document]).catch((error) => error)).writeErrors[0].err.op, document);
    await copies.findOne({ _id: { $eq: { $oid: "0" } } });
    assert.match(warnings.join("\n"), /^Warning: .*EJSON\.deserialize[^\n]*$/);
  });
});

Deno.test("documents with more keys than the decoder notes keep their types and order", () => {
  for (let round = 0; round < 50; round++) {
    const inner = (n) => [0x03, documentOf([[`k${n}`, ...numberOf("1.0")], ["7", ...numberOf("2")]])];
    const fields = Array.from(
      { length: 600 },
      (_, n) => [`${round * 1000 - n}`, ...n % 3 ? inner(n) : numberOf("3.0")],
    );
    const bytes = documentOf([["_id", ...numberOf("1")], [`map${round}`, 0x03, documentOf(fields)]]);
    const encoder = new DocumentEncoder((value) => value);
    encoder.add(decodeDocument(bytes));
    assert.ok(bytes.equals(encoder.bytes.subarray(0, encoder.length)), `round ${round}`);
  }
});
