import { BSON } from "bson";
import { runInNewContext } from "node:vm";
import { Codec } from "../../src/protocol/codec.ts";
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
