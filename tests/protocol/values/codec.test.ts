import { BSON as SandboxBson } from "bson";
import { BSON as HostBson } from "mongodb";
import { Buffer } from "node:buffer";
import { runInNewContext } from "node:vm";
import { onWarning } from "../../../src/bson/warnings.ts";
import { Codec } from "../../../src/protocol/values/codec.ts";
import { assert } from "../../support/assert.ts";
import { seededRandom } from "../../support/random.ts";

const side = { referenceOf: () => undefined, resolve: () => undefined, decodeRaw: (bytes) => bytes };
const sandbox = new Codec({ ...side, bson: SandboxBson, isHost: false });
const host = new Codec({ ...side, bson: HostBson, isHost: true });
const toHost = (value) => host.decode(structuredClone(sandbox.encode(value)));
const toSandbox = (value) => sandbox.decode(structuredClone(host.encode(value)));

function randomValue(random, depth) {
  const B = SandboxBson;
  const bytes = (length) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const int = () => random.below(2 ** 32) - 2 ** 31;
  const text = () => random.list(4, () => random.pick(["a", "é", "😀", "$", ".", "1", "_"])).join("");
  const entries = () =>
    random.list(4, () => [random.pick([text(), "__proto__", "7", "0"]), randomValue(random, depth - 1)]);
  const leaves = [
    int,
    text,
    () => random.pick([null, undefined, true, NaN, -0, Infinity, 2 ** 53, 1.5]),
    () => BigInt(int()) << 20n,
    () => new Date(int()),
    () => bytes(random.below(5)),
    () => new B.ObjectId(bytes(12)),
    () => new B.Long(int(), int()),
    () => new B.Timestamp({ t: random.below(2 ** 32), i: random.below(2 ** 32) }),
    () => new B.Double(int()),
    () => new B.Int32(int()),
    () => new B.Decimal128(bytes(16)),
    () => new B.Binary(bytes(random.pick([0, 3, 16])), random.pick([0, 2, 3, 4, 128])),
    () => new B.BSONRegExp(text(), random.pick(["", "ix"])),
    () => new B.BSONSymbol(text()),
    () => random.pick([new B.MinKey(), new B.MaxKey(), /a/im]),
  ];
  const branches = [
    () => random.list(4, () => randomValue(random, depth - 1)),
    () => Object.fromEntries(entries()),
    () => new Map(entries()),
    () => new B.Code(text(), Object.fromEntries(entries())),
    () => new B.DBRef("people", int(), random.pick([undefined, "hr"])),
  ];
  return random.pick(depth > 0 && random.chance(0.6) ? branches : leaves)();
}

Deno.test("a value is the same BSON after crossing, and after crossing back", () => {
  const random = seededRandom(3);
  const stored = (bson, value) => Buffer.from(bson.serialize({ value }, { ignoreUndefined: false })).toString("hex");
  for (let round = 0; round < 1500; round++) {
    const value = randomValue(random, 4);
    const arrived = toHost(value);
    assert.equal(stored(HostBson, arrived), stored(SandboxBson, value), `round ${round}`);
    assert.equal(stored(SandboxBson, toSandbox(arrived)), stored(SandboxBson, value), `round ${round}`);
  }
});

Deno.test("a cycle is refused", () => {
  const cycle = { list: [] };
  cycle.list.push(cycle);
  assert.throws(() => toHost(cycle), /circular/);
});

Deno.test("an integer that BSON cannot hold is refused, or draws a warning", () => {
  assert.deepEqual(toHost([2n ** 63n - 1n, -(2n ** 63n)]), [2n ** 63n - 1n, -(2n ** 63n)]);
  for (const n of [2n ** 63n, -(2n ** 63n) - 1n]) assert.throws(() => toHost({ n }), /does not fit a 64-bit integer/);
  const warnings = [];
  onWarning((message) => warnings.push(message));
  toHost([SandboxBson.Long.MAX_VALUE.toUnsigned(), new SandboxBson.Timestamp({ t: 2 ** 31, i: 0 })]);
  assert.deepEqual(warnings, []);
  toHost(SandboxBson.Long.MAX_UNSIGNED_VALUE);
  assert.match(warnings.join(), /18446744073709551615 is sent as -1/);
});

Deno.test("a Map's key that is no text is named as the fault", () => {
  assert.throws(() => toHost(new Map([[2024, 1]])), { name: "TypeError", message: /number: use String\(key\)/ });
});

Deno.test("dates, patterns and bytes of another realm keep their type", () => {
  assert.deepEqual(
    toHost(runInNewContext("[new Date(5), /a/s, new Uint8Array([1])]")),
    [new Date(5), new HostBson.BSONRegExp("a", "s"), Buffer.from([1])],
  );
});

Deno.test("toBSON may give its own object", () => {
  class Order {
    total = 1;
    toBSON() {
      return this;
    }
  }
  assert.deepEqual(toHost(new Order()), { total: 1 });
});

Deno.test("a pattern that the driver has read keeps its s flag", () => {
  const read = HostBson.deserialize(HostBson.serialize({ pattern: new HostBson.BSONRegExp("a.b", "is") }));
  assert.deepEqual(toSandbox(read), { pattern: /a.b/is });
});

Deno.test("a __proto__ field stays a field", () => {
  const arrived = toHost(JSON.parse('{ "__proto__": { "polluted": [1] } }'));
  assert.deepEqual([Object.keys(arrived), arrived.polluted], [["__proto__"], undefined]);
});

Deno.test("an error crosses with its class names and fields, and the host builds no class for the sandbox", () => {
  class ShopError extends RangeError {
    code = 7;
  }
  const arrived = toSandbox(new ShopError("too far"));
  assert.ok(arrived instanceof RangeError);
  assert.deepEqual([arrived.constructor.name, arrived.message, arrived.code], ["ShopError", "too far", 7]);
  assert.throws(() => host.decode(structuredClone(host.encode(new ShopError()))), /malformed/);
});
