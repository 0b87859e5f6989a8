import { DBRef, Decimal128, Long, ObjectId, UUID } from "bson";
import { formatJson } from "../../src/formats/json.ts";
import { createWriter } from "../../src/formats/writer.ts";
import { assert } from "../support/assert.ts";

function written(format, documents, options = {}) {
  let text = "";
  const writer = createWriter(format, options, (piece) => text += piece);
  documents.forEach((document) => writer.add(document));
  writer.end();
  return text;
}

const csvLines = (documents, options) => written("csv", documents, options).split("\r\n").slice(0, -1);

Deno.test("json is one array, and jsonl one line for each document", () => {
  const documents = [{ n: Long.MAX_VALUE, list: [1] }, { text: "a\n\x9b" }];
  for (const list of [documents, []]) {
    assert.equal(written("json", list, { mode: "canonical" }), formatJson(list, "canonical") + "\n");
  }
  assert.equal(
    written("jsonl", documents, { terminal: true }),
    '{"n":9223372036854775807,"list":[1]}\n{"text":"a\\n\\u009b"}\n',
  );
});

Deno.test("csv writes each type as people do, under dotted columns", () => {
  const [id, uuid] = [new ObjectId(), new UUID()];
  const first = { id, uuid, n: Long.MIN_VALUE, price: new Decimal128("-1.50"), at: new Date(0), none: null };
  assert.deepEqual(csvLines([first]), [
    "id,uuid,n,price,at,none",
    `${id},${uuid},-9223372036854775808,-1.50,1970-01-01T00:00:00.000Z,`,
  ]);
  assert.deepEqual(csvLines([{ a: { b: 'x,"y"', c: {} }, list: [1, "z"] }, { a: { b: "1\n2" }, "a.b": true }]), [
    "a.b,a.c,list,a.b (2)",
    '"x,""y""",{},"[1,""z""]",',
    '"1\n2",,,true',
  ]);
  assert.deepEqual(csvLines(["a", null, 2]), ["value", "a", '""', "2"]);
  assert.equal(written("csv", []), "");
});

Deno.test("csv keeps a late field, through a spool that cuts lines anywhere", () => {
  let held = "";
  const spool = { append: (text) => held += text, read: () => held.match(/[^]{1,777}/g) };
  const documents = Array.from({ length: 4000 }, (_, n) => ({ n, text: "x".repeat(20) }));
  const lines = csvLines([...documents, { late: 1 }], { spool });
  assert.ok(held.length > 0);
  assert.deepEqual(lines, ["n,text,late", ...documents.map(({ n, text }) => `${n},${text},`), ",,1"]);
});

Deno.test("csv with fields writes each row at once", () => {
  const pieces = [];
  const writer = createWriter(
    "csv",
    { fields: ["a.b", "items.n", "items.0.n", "toString"] },
    (piece) => pieces.push(piece),
  );
  writer.add({ a: { b: 1 }, items: [{ n: 2 }, { n: 3 }], other: 4 });
  assert.deepEqual(pieces, ["a.b,items.n,items.0.n,toString\r\n", '1,"[2,3]",2,\r\n']);
});

Deno.test("csv writes bytes in one cell, and finds the fields of a reference", () => {
  assert.deepEqual(csvLines([{ file: new Uint8Array([1, 2]) }]), ["file", "AQI="]);
  const documents = [{ owner: new DBRef("people", 7, undefined, { role: "admin" }) }];
  assert.deepEqual(csvLines(documents, { fields: ["owner.$id", "owner.role"] }), ["owner.$id,owner.role", "7,admin"]);
  assert.deepEqual(csvLines([new DBRef("people", 7, undefined, { _id: 1 })]), ["$ref,$id,_id", "people,7,1"]);
});

Deno.test("csv keeps formulas as text, unless told not to", () => {
  const documents = [{ "=h": "=1", b: "-1", c: -1, d: " @x", e: "\tx" }];
  assert.deepEqual(csvLines(documents), ["'=h,b,c,d,e", "'=1,'-1,-1,' @x,'\tx"]);
  assert.deepEqual(csvLines(documents, { guardFormulas: false }), ["=h,b,c,d,e", "=1,-1,-1, @x,\tx"]);
  assert.deepEqual(csvLines([{ a: "\x1b[2J" }], { terminal: true }), ["a", "\\x1B[2J"]);
});

Deno.test("a table lines up wide characters, and spells out control characters", () => {
  const documents = [{ name: "日本語", n: 1 }, { name: "e\u0301😀", n: 22, "\x07": "\x1b[2J\n" }, { n: null }];
  assert.deepEqual(written("table", documents).split("\n"), [
    "name       n  \\x07",
    "------  ----  ---------",
    "日本語     1",
    "e\u0301😀       22  \\x1B[2J\\n",
    "        null",
    "",
  ]);
});
