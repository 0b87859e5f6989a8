// Through `rewrite()`, nothing can block: code either waits for a marked promise, or says why it cannot.
import process from "node:process";
import vm from "node:vm";
import { rewrite } from "../../src/rewrite/rewrite.ts";
import { assert } from "../support/assert.ts";
import { seededRandom } from "../support/random.ts";
import { bareRealm, marked } from "./realm.ts";

const soon = (value: unknown) => marked(new Promise((resolve) => setImmediate(resolve, value)));

/** `soon` and the getters `lazy` and `holder.item` give marked promises, or else the same values at once. */
function globalsWith(soon: (value: unknown) => unknown) {
  const holder = {
    get item() {
      return soon({ n: 1 });
    },
  };
  return { soon, holder, hostBytes: Uint8Array.of(1, 2), hostMap: new Map([[1, 2]]), hostList: [1, 2] };
}

const LAZY = "Object.defineProperty(globalThis, 'lazy', { get: soon.bind(null, 's') }); var log = []";
const SHOW = `(value) => JSON.stringify([value, value?.constructor.name, log.splice(0)], (_, part) =>
  part === undefined || typeof part === "bigint" ? String(part) : part)`;

/** Checks that each script gives, with marked promises, what it gives on the bare engine without them. */
async function agree(sources: Iterable<string>): Promise<void> {
  const run = bareRealm(globalsWith(soon));
  const context = vm.createContext(globalsWith((value) => value));
  const bare = (source: string) => vm.runInContext(`eval(${JSON.stringify(source)})`, context);
  const outcomes = [];
  for (const engine of [run, bare]) {
    await engine(LAZY);
    const show = await engine(SHOW);
    outcomes.push((source: string) => Promise.try(engine, source).then(show, (error) => show(error.message)));
  }
  for (const source of sources) assert.equal(await outcomes[0](source), await outcomes[1](source), source);
}

const METHODS = "every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some";

Deno.test("the callback methods of every kind of list wait", async () => {
  const lists = [
    "Uint8Array.of(1, 0, 2)",
    "Float64Array.of(0.5, 2)",
    "BigInt64Array.of(1n, 0n)",
    "new Int8Array()",
    "hostBytes",
    "hostList",
    "(class Rows extends Array {}).of(1, 0, [2])",
  ];
  const callbacks = ["soon", "function (a, b) { log.push([a, b, arguments.length, this === log]); return soon(a) }"];
  await agree(
    METHODS.split(" ").flatMap((name) => lists.flatMap((list) => callbacks.map((fn) => `${list}.${name}(${fn})`))),
  );
});

Deno.test("a callback method waits however it is called", async () => {
  const forms = [
    "Array.prototype.M.call([1, 0, 2], F)",
    "[].M.call({ 0: 1, 2: 3, length: '3' }, F, log)",
    "[].M.call('ab', F)",
    "[].M.call(Uint8Array.of(1, 2), F)",
    "[].M.call(null, F)",
    "Uint8Array.prototype.M.call([1], F)",
    "Uint8Array.prototype.M.apply(Uint8Array.of(1, 2), [F])",
    "Reflect.apply([].M, [1, 2], [F])",
    "[].M.bind([1, 2])(F)",
    "var borrowed = [].M; borrowed.call([1, 2], F)",
    "var key = 'M'; [1, 2][key](F)",
    "([1, 2].M)(F)",
    "[1, 0]?.M(F)",
    "[1, 0].M?.(F)",
    "({ list: [1, 0] })?.list.M(F)?.toString()",
    "null?.M(F).length",
    "(class extends Array { go() { return super.M(F) } }).of(1, 2).go()",
  ];
  await agree(
    ["map", "filter", "reduce", "some"].flatMap((name) =>
      forms.flatMap((form) =>
        ["soon", "(x) => soon(x) * 2"].map((fn) => form.replace(/\bM\b/, name).replace(/\bF\b/, fn))
      )
    ),
  );
});

Deno.test("from, groupBy, and forEach of maps and sets wait", async () => {
  await agree([
    "Array.from([1, 2], soon)",
    "Array.from({ length: 2 }, function (x, i) { return [x, soon(i), this.n] }, { n: 5 })",
    "Array.from(function* () { const same = {}; for (same.n of [1, 2]) yield same }(), ({ n }) => soon(n))",
    "Array.from(function* () { try { yield 1 } finally { log.push('closed') } }(), () => soon(null).x)",
    "Uint8Array.from('12', soon)",
    "Array.from.call(Array, 'ab', soon)",
    "Object.entries(Object.groupBy([1, 2, 3], (n) => soon(n % 2)))",
    "[...Map.groupBy([1, 2, 1], soon)]",
    "hostMap.forEach((value, key) => log.push(soon(value), key))",
    "Set.prototype.forEach.call(new Set([1]), (value) => log.push(soon(value)))",
  ]);
});

Deno.test("what is reached through a global is waited for, under typeof too", async () => {
  await agree([
    "[typeof lazy, typeof (lazy), typeof nowhere, typeof holder.item.n, (() => typeof lazy)()]",
    "Object.defineProperty(globalThis, 'own', { get: () => (log.push(1), soon(1)) }); [typeof own, own]",
    "const copy = holder; copy.item.n",
    "((given) => given.item.n)(holder)",
    "((given) => given.push(1) + 1)({ __proto__: { ['pu' + 'sh']: soon } })",
    "const { item } = holder; item.n",
    "for (const value of Object.values(holder)) log.push(value.n)",
  ]);
});

Deno.test("random optional chains wait in every link, and keep their meaning", async () => {
  const { pick, list } = seededRandom(7);
  const setUp = `var o = { none: null, get o() { return soon(o) }, give: (x) => soon(x),
    self() { log.push(this === o); return soon(this) }, toJSON: () => "o" }`;
  const links = [".o", ".o", "['o']", ".none", ".self()", ".self?.()", ".none?.()", ".give(null)", "[soon('self')]()"];
  const link = () => pick(links).replace(/^\.?/, (dot) => pick([dot, "?.", " /* ? */ ?."]));
  const chain = () => `${pick(["o", "soon(o)", "o.none", "(o?.o.self)?.()"])}${link()}${list(4, link).join("")}`;
  const uses = [(c: string) => c, (c: string) => `(${c}?.self)()`, (c: string) => `delete ${c}.absent`];
  // V8 words a call of `undefined` in its own way, so only the kind of an error is compared.
  const chains = Array.from({ length: 300 }, () => pick(uses)(chain()));
  await agree([
    `${setUp}; 0`,
    "o?.self().nope()",
    "String(() => o?.self().o?.['o'].n)",
    "(function () {})?.name.trim().length",
    ...chains.map((c) => `try { ${c} } catch (error) { error.name }`),
  ]);
});

Deno.test("where a callback cannot be waited for, that is an error", async () => {
  const run = bareRealm(globalsWith(soon));
  for (
    const source of [
      "[2, 1].sort(soon)",
      "Uint8Array.of(2, 1).toSorted(soon)",
      "'a'.replace('a', soon)",
      "JSON.parse('1', soon)",
      "[1].values().map(soon).toArray()",
      "new (class { list = [1].map(soon) })()",
      "new (class { constructor() { const { n } = soon({ n: 1 }) } })()",
      "new (class { n = holder?.item.n })()",
    ]
  ) await assert.rejects(run(source), /Cannot wait for a marked promise/, source);
});

Deno.test("a marked async iterable that cannot be waited for is an error that says why", async () => {
  const items = {
    [Symbol.for("@@mongosh.syntheticAsyncIterable")]: true,
    async *[Symbol.asyncIterator]() {
      yield 1;
    },
  };
  const run = bareRealm({ items, both: { ...items, [Symbol.iterator]: () => [2].values() } });
  for (
    const source of [
      "[...function* () { for (const x of items) yield x }()]",
      "[...function* () { yield* items }()]",
      "new (class { constructor(given) { for (const x of given); } })(items)",
      "({ set all(given) { for (const x of given); } }).all = items",
      "(class { static { for (const x of items); } })",
      "[...items]",
      "Math.max(...items, 1)",
      "later(...items)",
      "const [first] = items",
      "(([first] = items) => first)()",
      "Array.from(items)",
      "new Set(items)",
      "new Uint8Array(items)",
      "Promise.all(items)",
    ]
  ) await assert.rejects(run(source), { name: "TypeError", message: /Cannot wait .* async iterable here/ }, source);
  assert.equal(await run("((given) => { for (const x of given) return x })(items)"), 1);
  assert.equal(await run("(await (async function* () { yield* items })().next()).value"), 1);
  assert.equal(await run("[...function* () { for (const x of both) yield x }()][0]"), 2);
  await assert.rejects(run("var n = later(1); [...n]"), { message: "n is not iterable" });
});

Deno.test("a function or a class that is declared last is the value", async () => {
  const run = bareRealm();
  for (const source of ["function f() {}", "later(1); async function* f() {};", "class f {}", "export class f {}"]) {
    assert.equal((await run(source)).name, "f", source);
  }
  assert.equal(await run("function f() {} 1"), 1);
});

Deno.test("the calls of a very large script are awaited too", async () => {
  const calls = `log.push(later("${"x".repeat(10_000)}"), { n: later(1), m: 2 });\n`.repeat(110);
  assert.equal(await bareRealm()(`var log = [];\n${calls}log.every((item) => item.length || item.n === 1)`), true);
});

Deno.test("a script that cannot be rewritten draws a warning", async () => {
  const warned = new Promise<Error>((resolve) => process.once("warning", resolve));
  await rewrite("\nif (true) function f() {}");
  assert.match((await warned).message, /line 2, column 11 .* no marked promise in it is awaited/);
});

Deno.test("an operator that assigns refuses a marked promise in its target", async () => {
  const run = bareRealm();
  await run("var held = { n: Promise.resolve(1) }; held.n[Symbol.for('other')] = 0");
  assert.equal(await run("`${held.n}`"), "[object Promise]");
  await run("held.n = Object.assign(Promise.resolve(1), { [Symbol.for('@@mongosh.synthetic' + 'Promise')]: true }); 0");
  for (const source of ["held.n += 1", "held.n++"]) await assert.rejects(run(source), /still pending/);
});
