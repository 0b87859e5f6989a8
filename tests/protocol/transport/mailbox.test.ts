import { Mailbox } from "../../../src/protocol/transport/mailbox.ts";
import { assert } from "../../support/assert.ts";
import { seededRandom } from "../../support/random.ts";

function randomValue(random, depth) {
  const text = () =>
    random.list(5, () => random.pick(["a", "bc", "é", "😀", "\0", "\ufeff", "7", "x".repeat(50)])).join("");
  const leaves = [
    text,
    () => random.below(600) - 100,
    () => random.pick([null, undefined, true, false, NaN, -0, 0, 255, 256, 1.5, 2 ** 32, -Infinity]),
    () => new Date(random.below(2 ** 40)),
    () => Uint8Array.from(random.list(20, () => random.below(256))).buffer,
  ];
  const branches = [
    () => random.list(5, () => randomValue(random, depth - 1)),
    () => Object.fromEntries(random.list(5, () => [text(), randomValue(random, depth - 1)])),
  ];
  return random.pick(depth > 0 && random.chance(0.6) ? branches : leaves)();
}

function pair() {
  const sender = new Mailbox();
  return { sender, receiver: new Mailbox(sender.memory) };
}

Deno.test("a message comes out of the mailbox as structured cloning would give it", () => {
  const random = seededRandom(11);
  const { sender, receiver } = pair();
  for (let round = 0; round < 2000; round++) {
    const message = { value: randomValue(random, 2) };
    assert.ok(sender.put(message));
    assert.deepStrictEqual(receiver.take(), structuredClone(message));
  }
});

Deno.test("what the mailbox cannot carry exactly is left to the port", () => {
  const { sender, receiver } = pair();
  for (const value of [1n, /a/, new Map(), "\ud800", JSON.parse('{"__proto__":1}'), new Array(9000).fill(0)]) {
    assert.equal(sender.put({ value }), false);
    assert.equal(receiver.take(), undefined);
  }
  assert.ok(sender.put({ first: true }));
  assert.equal(sender.put({ second: true }), false);
  assert.deepStrictEqual(receiver.take(), { first: true });
});

Deno.test("near the limit, a message is either whole or refused", () => {
  const { sender, receiver } = pair();
  const outcomes = new Set();
  for (let size = 8150; size < 8200; size++) {
    for (const filling of ["x".repeat(size), "é".repeat(size >> 1), new ArrayBuffer(size)]) {
      const message = [filling, [[{ a: 1.5 }]]];
      const isPut = sender.put(message);
      outcomes.add(isPut);
      assert.deepStrictEqual(receiver.take(), isPut ? message : undefined);
    }
  }
  assert.equal(outcomes.size, 2);
});
