import { Buffer } from "node:buffer";
import { inspect } from "node:util";
import * as bson from "bson";
import { decodeDocument } from "../../src/bson/decoding/decode.ts";
import { onWarning } from "../../src/bson/warnings.ts";
import { formatJson } from "../../src/formats/json.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { randomValues } from "./random-values.ts";

const stored = (value) => decodeDocument(bson.serialize({ value })).value;

Deno.test("the decoder agrees with the bson package on random documents", () => {
  const { document } = randomValues(seededRandom(1));
  const encoded = Array.from({ length: 500 }, () => bson.serialize(document(4)));
  for (const bytes of encoded) {
    assert.deepEqual(decodeDocument(bytes), bson.deserialize(bytes, { promoteLongs: false }));
  }
});

Deno.test("damaged bytes give a document or a BSONError", () => {
  onWarning(() => {});
  const random = seededRandom(2);
  const { document } = randomValues(random);
  let refused = 0;
  for (let round = 0; round < 1000; round++) {
    const bytes = bson.serialize(document(2));
    bytes[random.below(bytes.length)] = random.pick([0, 1, 3, 127, 255]);
    try {
      decodeDocument(random.chance(0.2) ? bytes.subarray(0, bytes.length - 1) : bytes);
    } catch (error) {
      assert.equal(error.name, "BSONError", error.stack);
      refused++;
    }
  }
  assert.ok(refused > 100);
});

Deno.test("a document is read from an offset, and keeps no hold on the buffer", () => {
  const original = { binary: new bson.Binary([1, 2]), decimal: new bson.Decimal128("1.5"), id: new bson.ObjectId() };
  const bytes = Buffer.concat([Buffer.alloc(3), bson.serialize(original)]);
  const decoded = decodeDocument(bytes, 3);
  bytes.fill(0);
  assert.deepEqual(decoded, original);
});

Deno.test("a regular expression keeps its pattern and flags", () => {
  assert.deepEqual(stored(new bson.BSONRegExp("a.b", "is")), /a.b/is);
  for (const regExp of [new bson.BSONRegExp("a b", "ix"), new bson.BSONRegExp("a++", "")]) {
    assert.deepEqual(stored(regExp), regExp);
  }
});

Deno.test("a date beyond JavaScript's range keeps its value", () => {
  for (const digits of ["9223372036854775807", "-9223372036854775808", "8640000000000001", "9007199254740993"]) {
    const bytes = bson.serialize({ at: bson.Long.fromString(digits) });
    bytes[4] = 0x09;
    const document = decodeDocument(bytes);
    assert.equal(inspect(document.at), `ISODate(Long('${digits}'))`);
    assert.equal(formatJson(document, "relaxed", 0), `{"at":{"$date":{"$numberLong":"${digits}"}}}`);
    assert.throws(() => bson.serialize(document), /beyond JavaScript's range/);
  }
});

Deno.test("invalid UTF-8 draws one warning, and the batch is still read", () => {
  const warnings = [];
  onWarning((message) => warnings.push(message));
  const bad = bson.serialize({ text: "a?b" });
  bad[bad.indexOf(0x3f)] = 0xff;
  const batch = [bad, bad, bson.serialize({ text: "\ufffd" })].map((bytes) => decodeDocument(bytes));
  assert.deepEqual(batch.map(({ text }) => text), ["a\ufffdb", "a\ufffdb", "\ufffd"]);
  assert.equal(warnings.length, 1);
});

Deno.test("odd names stay data", () => {
  const fields = stored(JSON.parse('{"__proto__":{"polluted":true}}'));
  assert.deepEqual([Object.keys(fields), fields.polluted], [["__proto__"], undefined]);
  const { collection, db } = stored({ $ref: "fs.files", $id: 1 });
  assert.deepEqual([collection, db], ["fs.files", undefined]);
  assert.deepEqual(stored({ $ref: "a", $id: 1, $other: 2 }), { $ref: "a", $id: 1, $other: 2 });
});
