import { BSON } from "bson";
import { runInNewContext } from "node:vm";
import { decodeDocument } from "../../src/bson/decoding/decode.ts";
import { DocumentEncoder } from "../../src/bson/encoding/encode.ts";
import { onWarning } from "../../src/bson/warnings.ts";
import { Codec } from "../../src/protocol/values/codec.ts";
import { simplify } from "../../src/sandbox/proxies/encoded-inserts.ts";
import { assert } from "../support/assert.ts";

const codec = new Codec({ bson: BSON, isHost: false, referenceOf() {}, resolve() {}, decodeRaw() {} });

class Secretive {
  #status = "old";
  get status() {
    return this.#status;
  }
}

Deno.test("an object whose content BSON cannot see is refused, wherever it stands", () => {
  const refused = [
    [Promise.resolve({ a: 1 }), /Promise.*await it/],
    [Object.assign(Promise.resolve(), { a: 1 }), /Promise/],
    [new Set([1]), /Set.*\[\.\.\.value\]/],
    [new WeakMap(), /WeakMap/],
    [(function* () {})(), /Generator/],
    [[1].values(), /Array Iterator/],
    [new ArrayBuffer(2), /Buffer\.from/],
    [new URL("file:///a"), /URL/],
    [new Secretive(), /Secretive.*plain object/],
    [Object.create({ inherited: 1 }), /Object/],
    [runInNewContext("new Map([['a', 1]])"), /Map/],
  ];
  for (const [value, message] of refused) {
    for (const args of [[value], [{ a: { $in: value } }], [[value]], [new Map([["a", value]])]]) {
      assert.throws(() => codec.encode(args), { name: "MongoshInvalidInputError", message });
    }
  }
  assert.throws(() => codec.encode([new Error("as a filter")]), /Error/);
});

Deno.test("instances with fields, empty documents and logged errors are sent", () => {
  const point = new class Point {
    x = 1;
  }();
  const error = Object.assign(new Error("caught"), { code: 5 });
  const args = [point, Object.create(null), runInNewContext("({})"), { error, bare: new Error("caught") }];
  assert.deepEqual(codec.decode(codec.encode(args)), [{ x: 1 }, {}, {}, { error: { code: 5 }, bare: {} }]);
});

/** The two ways in which a script's document is encoded. */
const ROUTES = [(document) => codec.encode([document]), (document) => new DocumentEncoder(simplify).add(document)];

function warningsOf(route, document) {
  const warnings = [];
  onWarning((message) => warnings.push(message));
  route(document);
  return warnings.join("\n");
}

Deno.test("boxed values are their primitives", () => {
  assert.deepEqual(simplify([Object("ab"), Object(5), Object(false), Object(7n)], 2), ["ab", 5, false, 7n]);
  assert.throws(() => simplify(Object(Symbol("s")), 2), /no type for Symbol/);
});

Deno.test("a value that changes on its way draws a warning, and an ordinary one none", () => {
  const changing = [
    [{ $oid: "0".repeat(24) }, /\$oid.*EJSON\.deserialize/],
    [{ $gt: { $date: "2024-01-01" } }, /\$date.*EJSON\.deserialize/],
    ["😀".slice(0, 1), /surrogate/],
    [{ "\ud800": 1 }, /surrogate/],
    [new Float32Array(2), /Float32Array.*Array\.from/],
    [new Error("caught"), /without its name, message/],
    [/a/y, /no flag "y"/],
  ];
  const read = decodeDocument(BSON.serialize({ id: { $oid: "stored so" } }));
  const ordinary = [{ $regex: "a", $options: "i" }, { $type: "date" }, { $ref: "a", $id: 1 }, /a/g, "😀", read, {
    ...read,
  }];
  for (const route of ROUTES) {
    for (const [value, message] of changing) assert.match(warningsOf(route, { list: [value] }), message);
    assert.equal(warningsOf(route, { ordinary }), "");
  }
});

Deno.test("encoding stops at the size limit, and tells depth from a cycle", () => {
  const sparse = (array = []) => Object.assign(array, { 1.7e9: 1 });
  const deep = Array.from({ length: 1500 }).reduce((inner) => ({ inner }), {});
  const doubling = Array.from({ length: 60 }).reduce((half) => ({ a: half, b: half }), {});
  const parent = {};
  parent.children = Array.from({ length: 50_000 }, () => ({ parent }));
  const refused = [
    [sparse(), /length 1700000001 is too large.*16 MiB/],
    [sparse(decodeDocument(BSON.serialize({ a: [1, 2.5] })).a), /length 1700000001 is too large/],
    [Array(20).fill(new Array(1e6)), /too large.*16 MiB/],
    [doubling, /too large.*16 MiB/],
    [deep, /^(?!.*circular).*too deep/],
    [parent, /circular/],
  ];
  for (const route of ROUTES) for (const [value, message] of refused) assert.throws(() => route({ value }), message);
  assert.throws(() => codec.encode([sparse()]), /too large/);
});
