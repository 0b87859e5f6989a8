import { EJSON, Long } from "bson";
import { readEjson } from "../../src/bson/ejson/reader.ts";
import { isoText } from "../../src/inspect/dates.ts";
import { formatJson, streamJson } from "../../src/formats/json.ts";
import { randomValues } from "../bson/random-values.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("Extended JSON is written and read as the bson package does", () => {
  const random = seededRandom(4);
  const { value } = randomValues(random);
  for (let round = 0; round < 800; round++) {
    const sample = value(4);
    const relaxed = random.chance(0.5);
    const indent = random.pick([0, 2]);
    const text = formatJson(sample, relaxed ? "relaxed" : "canonical", indent);
    // Where the bson package has 2 and 0 in relaxed text, we have 2.0 and -0.0.
    const plain = relaxed ? JSON.stringify(JSON.parse(text), null, indent) : text;
    assert.equal(plain, EJSON.stringify(sample, null, indent, { relaxed }));
    assert.deepEqual(readEjson(text, { relaxed, legacy: false, useBigInt64: false }), EJSON.parse(text, { relaxed }));
  }
});

Deno.test("isoText agrees with toISOString", () => {
  const random = seededRandom(5);
  const times = Array.from({ length: 20_000 }, () => random.below(2.6e14) - 1e12);
  for (const time of [0, 951782400000, 4107542399999, 253402300799999, ...times]) {
    assert.equal(isoText(time), new Date(time).toISOString());
  }
});

Deno.test("--json keeps every digit, and shows an error's fields", () => {
  assert.equal(formatJson([Long.MIN_VALUE, "\ud800", () => {}], "relaxed", 0), '[-9223372036854775808,"\\ud800",null]');
  assert.equal(formatJson(undefined, "relaxed"), "null");
  const error = Object.assign(new TypeError("wrong"), { code: 5 });
  assert.deepEqual(JSON.parse(formatJson(error, "relaxed")), {
    code: 5,
    message: "wrong",
    stack: error.stack,
    name: "TypeError",
  });
});

Deno.test("a large result is handed over in pieces", () => {
  const result = { rows: Array.from({ length: 10_000 }, (_, index) => ({ index, text: "é😀", left: Symbol() })) };
  const pieces = [];
  streamJson(result, "relaxed", (piece) => pieces.push(piece));
  assert.ok(pieces.length > 3);
  assert.equal(pieces.join(""), JSON.stringify(result, null, 2));
});
