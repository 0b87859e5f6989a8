import { inspect } from "node:util";
import * as bson from "bson";
import { decodeDocument } from "../../src/bson/decoding/decode.ts";
import { installBsonPrinting } from "../../src/inspect/bson-text.ts";
import { withShellDates } from "../../src/inspect/dates.ts";
import { formatValue } from "../../src/inspect/format.ts";
import { NO_LIMITS } from "../../src/inspect/hooks.ts";
import { markWhole, markWholeInPlace, setWholePrinting } from "../../src/inspect/whole.ts";
import { randomValues } from "../bson/random-values.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";

installBsonPrinting(bson);
const CUT = /\[Object\]|\[Array\]|more (item|character)/;
const nest = (depth) => depth === 0 ? "bottom" : { down: nest(depth - 1) };
const large = () => ({ tree: nest(12), list: Array(150).fill(0), text: "x".repeat(10_050) });
const shellText = (value) => formatValue(value, { depth: 1, compact: 3, colors: false });

/** The plain way to print whole: a hook on every object and array, which calls `inspect` again with no limits. */
function withSimpleHooks(value) {
  if (value?._bsontype === "Code" && value.scope) return new bson.Code(value.code, withSimpleHooks(value.scope));
  if (typeof value !== "object" || value === null || value._bsontype || value instanceof Date) return value;
  if (value instanceof RegExp) return value;
  const parts = Array.isArray(value)
    ? value.map(withSimpleHooks)
    : Object.fromEntries(Object.entries(value).map(([key, field]) => [key, withSimpleHooks(field)]));
  return { [inspect.custom]: (_depth, options) => inspect(parts, { ...options, ...NO_LIMITS }) };
}

// markWhole comes first: until something is decoded, it works as it does in a plain Deno script.
const WAYS = {
  markWhole,
  decodeDocument: (document) => decodeDocument(bson.serialize(document)),
};

for (const [way, fromServer] of Object.entries(WAYS)) {
  Deno.test(`${way}: a value and its parts print whole, wherever they are`, () => {
    const document = fromServer({ ...large(), file: new bson.Binary(new Uint8Array(9000)) });
    for (const print of [inspect, Deno.inspect, shellText]) {
      for (
        const value of [document, document.tree.down, document.list, document.file, [document], new Set([document])]
      ) {
        assert.doesNotMatch(print(value), CUT);
      }
      assert.match(print({ theirs: document.list, mine: nest(9) }), /\[Object\]/);
    }
    assert.match(Deno.inspect(document), /"bottom"/);
    assert.match(document[Symbol.for("Deno.customInspect")](), /bottom/);
    assert.match(document[inspect.custom](), /bottom/);
  });

  Deno.test(`${way}: the mark cannot be seen`, () => {
    const document = fromServer(large());
    assert.deepEqual(document, large());
    assert.deepEqual(structuredClone(document), large());
    assert.deepEqual(Reflect.ownKeys({ ...document }), ["tree", "list", "text"]);
    assert.deepEqual(bson.serialize(document), bson.serialize(large()));
    assert.equal(Object.getPrototypeOf(document.list), Array.prototype);
    assert.equal({}[inspect.custom], undefined);
  });

  Deno.test(`${way}: changes, cycles and the user's own hook are honoured`, () => {
    const document = fromServer({ a: { b: 1 } });
    document.self = document;
    assert.equal(inspect(document), "<ref *1> { a: { b: 1 }, self: [Circular *1] }");
    assert.equal(shellText(document), inspect(document));
    document.a[inspect.custom] = () => "mine";
    assert.equal(inspect(document.a), "mine");
  });

  Deno.test(`${way}: each part is laid out as if it stood alone`, () => {
    const random = seededRandom(7);
    const { document } = randomValues(random);
    for (let round = 0; round < 150; round++) {
      const plain = bson.deserialize(bson.serialize(document(4)), { promoteLongs: false });
      const marked = fromServer(bson.deserialize(bson.serialize(plain), { promoteLongs: false }));
      const wrap = random.pick([(value) => value, (value) => [value], (value) => ({ a: { b: value } })]);
      const options = {
        colors: random.chance(0.3),
        compact: random.pick([3, 1, false]),
        breakLength: random.pick([80, 50]),
      };
      assert.equal(inspect(wrap(marked), options), inspect(wrap(withSimpleHooks(plain)), options));
      if (!options.colors && options.breakLength === 80) {
        const style = { depth: 0, compact: options.compact, colors: false };
        assert.equal(formatValue([marked], style), withShellDates(() => inspect([withSimpleHooks(plain)], style)));
      }
    }
  });

  Deno.test(`${way}: whole printing can be turned off`, () => {
    const document = fromServer(large());
    setWholePrinting(false);
    try {
      for (const print of [inspect, Deno.inspect, shellText]) assert.equal(print(document), print(large()));
    } finally {
      setWholePrinting(true);
    }
  });

  Deno.test(`${way}: instances keep their class, and errors their fields`, () => {
    class Result {
      tree = nest(5);
    }
    assert.match(inspect(markWhole(new Result())), /^Result {[^]*'bottom'/);
    const error = markWhole(Object.assign(new RangeError("wrong"), { details: nest(9) }));
    assert.match(inspect(error), /^RangeError: wrong[^]*'bottom'/);
  });
}

Deno.test("markWholeInPlace: lines wrap as those of an unmarked object do, wherever it stands", () => {
  const around = (value, levels) => levels === 0 ? value : { first: "x".repeat(80), list: [around(value, levels - 1)] };
  const shapes = [
    (text) => ({ text, n: 1 }),
    (text) => ({ lines: `${text}\nend`, inner: { text }, numbers: Array(20).fill(10 ** (text.length % 12)) }),
    (text) => ({ notPlain: new Float32Array(1), inner: { text } }),
  ];
  for (const shape of shapes) {
    for (let length = 30; length < 75; length++) {
      for (const levels of [0, 1, 3]) {
        const value = () => shape("x".repeat(length));
        for (const print of [inspect, Deno.inspect]) {
          const text = (inner) => print(around(inner, levels), { depth: Infinity });
          assert.equal(text(markWholeInPlace(value())), text(value()));
        }
      }
    }
  }
});
