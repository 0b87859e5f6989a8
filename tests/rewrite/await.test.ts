import { assert } from "../support/assert.ts";
import { bareRealm, marked, shellRealm } from "./realm.ts";

const { run, start, runtime, counts } = shellRealm();

async function check(source: string, expected: unknown, way: "awaited" | "blocked") {
  Object.assign(counts, { awaited: 0, blocked: 0 });
  assert.deepEqual(await run(source), expected, source);
  assert.ok(counts[way] > 0 && counts[way === "awaited" ? "blocked" : "awaited"] === 0, `${source}: not ${way}`);
}

Deno.test("a shell call awaits where every caller can", async () => {
  const cases: [string, unknown][] = [
    ["1 + slow(2) * slow(3)", 7],
    ["`${slow('a')}-${slow('b')}`", "a-b"],
    ["function sum(n) { return n === 0 ? slow(0) : n + sum(n - 1) } sum(20)", 210],
    ["({ n: 4, get() { slow(); return this.n } }).get()", 4],
    ["(function () { slow(); return [...arguments] })(1, 2)", [1, 2]],
    ["(function (a) { var a = a || 5; return slow(a) })(3)", 3],
    ["class A { f() { return slow(1) } } class B extends A { f() { return super.f() + 1 } } new B().f()", 2],
    ["({ get x() { return slow(9) } }).x + 1", 10],
    ["((parts, x) => slow(parts[0] + x))`a${1}`", "a1"],
    ["const o = { f: (x) => slow(x) }; [o?.f(1), o.f?.(2), o.g?.(3), slow(null)?.a.b]", [1, 2, undefined, undefined]],
    ["function f(x) { return slow(x) } [f.call(null, 1), f.apply(null, [2]), f.bind(null, 3)()]", [1, 2, 3]],
    ["var args = [2]; f.apply(null, args) + Reflect.apply(f, null, args) + (f.apply(null, args[1]) ?? 0)", 4],
    ["[...Uint8Array.of(1, 2).map((x) => slow(x * 2))]", [2, 4]],
    ["const push = () => slow(1), idle = { run() {} }; ({ push }).push() + ({ run: push }).run()", 2],
    ["await (async () => slow(1) + 1)()", 2],
    ["async function* g() { yield slow(1) + 1 } let r; for await (r of g()); r", 2],
    ["[1, 2, 3, 4].filter((x) => slow(x % 2 === 0)).map((x) => slow(x * 10)).reduce((a, b) => slow(a + b))", 60],
    ["const all = []; new Map([[1, 2]]).forEach((v, k) => all.push(slow(k), v)); all", [1, 2]],
    ["(() => { try { return slow(1) } finally { return slow(2) } })()", 2],
    ["(() => { try { return (() => { slow(); throw 1 })() } catch { return 'caught' } })()", "caught"],
    ["(() => { out: try { return slow(1) } finally { break out } })()", undefined],
    ["(() => { slow(); return Promise.resolve(1) })() instanceof Promise", true],
    ["let n = 1\nslow(n++)\n;[n].map(String)\nslow(n)", 2],
    ["await Promise.resolve(1).then((x) => slow(x) + 1).finally(function () { slow() })", 2],
    ["({ __proto__: { ['for' + 'Each']: slow } }).forEach(async () => {}).length", 0],
    ["/* é😀 */ 'é😀' + slow('é') + 8 / slow(2)", "é😀é4"],
  ];
  for (const [source, expected] of cases) await check(source, expected, "awaited");
});

Deno.test("a shell call blocks below a caller that cannot await", async () => {
  Object.assign(globalThis, { library: (callback: () => unknown) => [callback()], idle: () => 0 });
  const cases: [string, unknown][] = [
    ["new (class { constructor() { this.v = slow(7) } })().v", 7],
    ["function Old() { this.v = slow(7) } new Old().v", 7],
    ["class A { v = slow(7); static w = slow(1); static { A.w += slow(1) } } new A().v + A.w", 9],
    ["const a = { set v(x) { this.w = slow(x) } }; a.v = 7; a.w", 7],
    ["function* g() { yield slow(7) } [...g()]", [7]],
    ["((a = slow(7)) => a + 1)()", 8],
    ["[3, 1, 2].sort((a, b) => slow(a - b))", [1, 2, 3]],
    ["'a1'.replace(/\\d/, (d) => slow(d * 2))", "a2"],
    ["JSON.stringify({ toJSON: () => slow(1) }) + ({ valueOf: () => slow(2) } * 2)", "14"],
    ["library(() => slow(1))", [1]],
    ["Reflect.construct(function () { this.v = slow(7) }, []).v", 7],
    [
      "let k = 0; Reflect.ownKeys(...{ [Symbol.iterator]: () => ({ next: () => slow({ done: k++, value: {} }) }) })",
      [],
    ],
    ["new Proxy({}, { get: () => slow(() => 5) }).method()", 5],
    ["Object.defineProperty(globalThis, 'lazy', { get: () => slow(() => 6) }); lazy()", 6],
    [
      "var like = { get length() { return slow(2) } }, count = (...all) => all.length + idle(); count.apply(0, like)",
      2,
    ],
    ["[Reflect.apply(count, 0, like), Reflect.construct(Array, like).length]", [2, 2]],
    ["eval('slow(1)') + new Function('return slow(2)')()", 3],
    ["[1].map((x) => x).sort.call([2, 1], (a, b) => [a - b].map((d) => slow(d))[0])", [1, 2]],
  ];
  for (const [source, expected] of cases) await check(source, expected, "blocked");
});

Deno.test("the answer does not depend on the user's stack settings", async () => {
  const saved = { stackTraceLimit: Error.stackTraceLimit, prepareStackTrace: Error.prepareStackTrace };
  try {
    await check("Error.stackTraceLimit = 0; Error.prepareStackTrace = () => 'x'; (() => slow(1))()", 1, "awaited");
    assert.equal(Error.stackTraceLimit, 0);
    assert.equal(new Error().stack, "x");
  } finally {
    Object.assign(Error, saved);
  }
  assert.equal(await run("function down(n) { return n ? down(n - 1) : slow(n) } down(1000)"), 0);
});

Deno.test("a nested script awaits only when it is relayed", async () => {
  function load(source: string) {
    return runtime.canAwait(load) ? runtime.relay(start, undefined, [source]) : start(source);
  }
  Object.assign(globalThis, { load });
  await check("load('slow(1) + 1')", 2, "awaited");
  await check("new (class { v = load('slow(1) + 1') })().v", 2, "blocked");
});

Deno.test("a script that never waits gives its value at once", () => {
  assert.equal(start("(() => Math.max(1, 2))()"), 2);
  assert.ok(!runtime.isMarked(start("Promise.resolve(1)")));
  assert.ok(runtime.isMarked(start("await 1")));
  assert.throws(() => start("null.x"), TypeError);
});

Deno.test("a stack overflow is an error, in functions that can wait too", async () => {
  await assert.rejects(run("function deeper(n) { return n < 0 ? slow(n) : deeper(n + 1) } deeper(0)"), RangeError);
});

Deno.test("marked promises are awaited in a bare context", async () => {
  const run = bareRealm({ soon: marked(Promise.resolve({ n: 4 })), holder: { item: marked(Promise.resolve(1)) } });
  assert.equal(await run("later(1) + soon.n + holder.item"), 6);
  assert.equal(await run("(() => soon)().n"), 4);
  assert.equal(
    await run("const p = Promise.resolve(41); p[Symbol.for('@@mongosh.syntheticPromise')] = true; p + 1"),
    42,
  );
  assert.equal(await run("[1, 2, 3].findLastIndex((x) => later(x < 3))"), 1);
  assert.equal(await run("Promise.resolve(1) instanceof Promise"), true);
  assert.equal(await run("await Promise.resolve(1).then((x) => later(x) + 1)"), 2);
});

Deno.test("a marked promise that nothing can await is an error, not a wrong answer", async () => {
  const run = bareRealm();
  for (
    const source of [
      "new (class { constructor() { this.v = later(1) } })()",
      "[...(function* () { yield later(1) })()]",
      "[2, 1].sort((a, b) => later(a - b))",
      "[1].values().map((x) => later(x)).toArray()",
      "({ valueOf: () => later(1) }) + 1",
    ]
  ) await assert.rejects(run(source), /Cannot wait for a marked promise/, source);
});

Deno.test("waiting array methods agree with the built-in ones", async () => {
  const run = bareRealm();
  const methods = "every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some";
  for (const method of methods.split(" ")) {
    for (const list of ["[]", "[1, , 0, [2], undefined]"]) {
      const program = (wait: string) =>
        `var log = [], got; try { got = ${list}.${method}((...all) => (log.push(all), ${wait}(all[0]))) }
         catch (error) { got = error.message } JSON.stringify([got, log, Object.keys(got ?? {})])`;
      assert.equal(await run(program("later")), (0, eval)(program("")), `${list}.${method}`);
    }
  }
});

Deno.test("for-of waits for the items of a marked async iterable", async () => {
  const run = bareRealm();
  await run(`var log = []; var items = {
    [Symbol.for("@@mongosh.syntheticAsyncIterable")]: true,
    async *[Symbol.asyncIterator]() { try { yield 1; yield 2; yield 3 } finally { await 0; log.push("closed") } },
  }`);
  const logOf = (code: string) => run(`log = []; ${code}; log.join()`);
  assert.equal(await logOf("for (const x of items) log.push(x)"), "1,2,3,closed");
  assert.equal(await logOf("for (const x of items) { if (x > 1) break; log.push(x) }"), "1,closed");
  assert.equal(await logOf("a: for (var x of items) { for (const y of [1]) continue a; log.push(0) }"), "closed");
  assert.equal(await logOf("log.push((() => { for (const x of items) return x })())"), "closed,1");
});
