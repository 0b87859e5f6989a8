import { Buffer } from "node:buffer";
import { BSON } from "../../mod.ts";
import { FencedOutput } from "../../src/module/shell/fenced-output.ts";
import { restore } from "../../src/module/shell/restore.ts";
import { takeSnapshot } from "../../src/protocol/values/snapshot.ts";
import { assert } from "../support/assert.ts";

const crossed = (value) => restore(takeSnapshot(value));

Deno.test("data crosses unchanged", () => {
  const id = new BSON.ObjectId();
  const values = [
    ...[undefined, null, true, "", "\ud800", 0, -0, NaN, -Infinity, 2n ** 70n, new Date(-1), /a/giy],
    ...[Object.assign([1], { 2: 3, name: "x" }), new Map([[{}, new Set([1n])]]), { _bsontype: "Long" }],
    ...[Buffer.from("ab"), new Float64Array([1, 2]).subarray(1), new Uint8Array([1]).buffer],
    JSON.parse('{ "__proto__": { "a": 1 }, "constructor": 2 }'),
    ...[id, new BSON.UUID(), new BSON.Binary(Buffer.from("a"), 9), new BSON.Double(-0), new BSON.Int32(1)],
    ...[new BSON.Code("f", { id }), new BSON.DBRef("a", id, "b", { c: 1 }), new BSON.MinKey(), BSON.Long.MAX_VALUE],
  ];
  for (const value of [...values, values]) assert.deepEqual(crossed(value), value);
});

Deno.test("shared parts, cycles and any depth cross; what is no data becomes undefined", () => {
  let chain = {};
  for (let depth = 0; depth < 50_000; depth++) chain = { chain };
  const [first, second, map] = crossed([chain, chain, (() => ((map) => map.set(map, 1))(new Map()))()]);
  assert.ok(first === second && map.get(map) === 1);
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const opaque = [() => {}, Symbol(), Promise.resolve(), new WeakMap(), proxy, new BSON.Double(1)];
  Object.setPrototypeOf(opaque.at(-1), { [Symbol.for("@@mdb.bson.version")]: 7, _bsontype: "Unknown" });
  assert.deepEqual(crossed(opaque), opaque.map(() => undefined));
});

Deno.test("fences are found, and text is whole, however the output is cut", async () => {
  const bytes = Buffer.from("é\0f😀\0fence\0\0fenceend");
  for (let size = 1; size <= bytes.length; size++) {
    let text = "";
    const output = new FencedOutput("\0fence", (piece) => text += piece);
    const fence = output.nextFence();
    for (let at = 0; at < bytes.length; at += size) output.add(bytes.subarray(at, at + size));
    await fence;
    assert.equal(text, "é\0f😀\0end");
  }
});
