import { BSON } from "bson";
import { BSON as HostBson } from "mongodb";
import { Buffer } from "node:buffer";
import { InsertOneResult, UpdateResult } from "../../src/api/results.ts";
import { decodeDocument } from "../../src/bson/decoding/decode.ts";
import { DocumentEncoder } from "../../src/bson/encoding/encode.ts";
import { FarDate } from "../../src/bson/dates.ts";
import { Codec } from "../../src/protocol/values/codec.ts";
import { instanceFromParts, instanceToParts, isBareResult } from "../../src/protocol/values/instances.ts";
import { simplify } from "../../src/sandbox/proxies/encoded-inserts.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

const side = { referenceOf() {}, resolve() {}, decodeRaw() {} };
const sandbox = new Codec({ ...side, bson: BSON, isHost: false });
const host = new Codec({ ...side, bson: HostBson, isHost: true });

function byPlainPath(document) {
  return HostBson.serialize(host.decode(structuredClone(sandbox.encode([document])))[0], { ignoreUndefined: false });
}

function byFastPath(...documents) {
  const encoder = new DocumentEncoder(simplify);
  const ids = documents.map((document) => encoder.add(document));
  return { ids, bytes: Buffer.from(encoder.bytes.subarray(0, encoder.length)) };
}

class Point {
  x = 1;
  y = undefined;
}

const LEAVES = [
  ...[null, undefined, true, false, 0, -0, NaN, -Infinity, 0.1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 5n],
  ...[new Date(0), new Date(-1), new Date(8.64e15), new Date(-8.64e15), new Date(-(2 ** 32)), /a.b/gimsu, new Point()],
  ...[new BSON.ObjectId(), new BSON.Long(-5, 7), new BSON.Timestamp({ t: 1, i: 2 }), new BSON.Double(3)],
  ...[
    new BSON.Int32(-4),
    new BSON.Long(5, 1, true),
    new BSON.Decimal128("1.10"),
    new BSON.UUID(),
    new BSON.MinKey(),
    new BSON.Code("f", { a: 1 }),
  ],
  ...[Buffer.alloc(3000, 7), new Map([["b", 1], ["0", [2]]]), () => 1, { toBSON: () => "other" }, Object.create(null)],
  ...[new Array(2), Object.assign(new Date(5), { toBSON: () => 5 }), new Error("logged"), "é".repeat(700)],
];

function randomDocument(random, depth) {
  const pieces = ["a", "bc", "é", "😀", "\ud800", "$", ".", "1", "x".repeat(40)];
  const text = (more = []) => random.list(4, () => random.pick([...pieces, ...more])).join("");
  const value = (left) =>
    random.pick([
      () => random.pick(LEAVES),
      () => random.pick(LEAVES),
      () => text(["\0"]),
      () => new Date((random.next() - 0.5) * 1e14),
      () => left > 0 ? random.list(12, () => value(left - 1)) : random.below(1000),
      () => left > 0 ? randomDocument(random, left - 1) : random.next(),
    ])();
  return Object.fromEntries(random.list(6, () => [random.pick([text(), text(), "_id", "__proto__"]), value(depth)]));
}

Deno.test("the encoder gives the bytes of the plain path", () => {
  const random = seededRandom(5);
  for (let round = 0; round < 400; round++) {
    const documents = random.list(5, () => randomDocument(random, 2));
    const keys = documents.map(Object.keys);
    const { ids, bytes } = byFastPath(...documents);
    const expected = documents.map((each, index) => byPlainPath({ ...each, _id: each._id ?? ids[index] }));
    assert.equal(bytes.toString("hex"), Buffer.concat(expected).toString("hex"), `round ${round}`);
    assert.deepEqual(documents.map(Object.keys), keys);
  }
});

Deno.test("the encoder is right at every distance from the end of its buffer, and at any depth", () => {
  for (let padding = 900; padding < 1030; padding++) {
    const document = { _id: 1, a: Buffer.alloc(padding), b: [[[{}]]], "": new BSON.ObjectId(), c: "", d: 1.5 };
    assert.deepEqual(byFastPath(document).bytes, byPlainPath(document));
  }
  let deep = { _id: 1 };
  for (let level = 0; level < 150; level++) deep = { _id: 1, inner: [deep] };
  assert.deepEqual(byFastPath(deep).bytes, byPlainPath(deep));
});

Deno.test("the encoder refuses what the plain path refuses", () => {
  const cycle = {};
  cycle.again = [cycle];
  const values = [cycle, new Date(NaN), Symbol("s"), Promise.resolve(), new Set([1]), new WeakMap(), { "a\0": 1 }];
  for (const value of [...values, { _bsontype: "Long" }, 2n ** 64n, new Map([[1, 1]])]) {
    const errorOf = (encode) => {
      try {
        encode({ _id: 1, list: [{ value }] });
      } catch (error) {
        return `${error}`;
      }
    };
    assert.ok(errorOf(byPlainPath));
    assert.equal(errorOf(byFastPath), errorOf(byPlainPath));
  }
});

Deno.test("the encoder says that a value is too large", () => {
  assert.throws(() => byFastPath({ file: Buffer.alloc(18e6) }), { name: "RangeError", message: /at most 16 MiB/ });
});

Deno.test("a date beyond JavaScript's range is written exactly", () => {
  for (const milliseconds of [2n ** 63n - 1n, -(2n ** 63n), 1700000000123456789n]) {
    const { bytes } = byFastPath({ at: [new FarDate(milliseconds)] });
    assert.equal(decodeDocument(bytes).at[0].milliseconds, milliseconds);
  }
});

Deno.test("the plain path carries such a date too", () => {
  for (const milliseconds of [2n ** 63n - 1n, -(2n ** 63n), 8640000000000001n, -(10n ** 18n), 1700000000123456789n]) {
    const document = { at: new FarDate(milliseconds) };
    assert.equal(decodeDocument(byPlainPath(document)).at.milliseconds, milliseconds);
    const echo = host.encode(host.decode(structuredClone(sandbox.encode(document))));
    assert.equal(sandbox.decode(structuredClone(echo)).at.milliseconds, milliseconds);
  }
});

Deno.test("a write's result crosses by the short way as it would by the long one", () => {
  const counts = { acknowledged: true, matchedCount: 1, modifiedCount: 0, upsertedCount: 0, upsertedId: null };
  for (const result of [new UpdateResult(counts), new InsertOneResult({ acknowledged: false, insertedId: [1] })]) {
    assert.ok(isBareResult(result));
    assert.deepEqual(sandbox.decode(structuredClone(host.encode(result))), instanceFromParts(instanceToParts(result)));
  }
});
