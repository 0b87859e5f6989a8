import { needsRewriting } from "../../src/rewrite/plain.ts";
import { rewriteScript } from "../../src/rewrite/rewrite.ts";
import { assert } from "../support/assert.ts";
import { bareRealm, shellRealm } from "./realm.ts";

Deno.test("declarations stay visible, and may be made again", async () => {
  const run = bareRealm();
  await run(
    "var a = 1; let b = later(2); const { c, d: [e] } = { c: 3, d: [4] }; class K {} function f() { return b }",
  );
  assert.equal(await run("[a, b, c, e, K.name, f.name, f()].join()"), "1,2,3,4,K,f,2");
  assert.equal(await run("const b = b + 5; let a; class c {} var K = 1; [f(), a, c.name, K].join()"), "7,,c,1");
  await run("function g() { return f() } if (true) { function inBlock() { return 1 } let hidden }");
  assert.equal(await run("function f() { return 'new' } g() + inBlock() + typeof hidden"), "new1undefined");
  await run("for (var i = 0; i < 3; i++); for (var key in { k: 1 }); eval('var made = 1')");
  assert.equal(await run("i + key + made"), "3k1");
});

Deno.test("within one input, const and the dead zone hold", async () => {
  const run = bareRealm();
  await assert.rejects(run("const a = 1; a = 2"), /Assignment to constant/);
  await assert.rejects(run("const b = 1; (() => ({ b } = { b: 2 }))()"), /Assignment to constant/);
  await assert.rejects(run("early; let early = 1"), { name: "ReferenceError" });
  assert.equal(await run("const c = 1; (function (c) { c = 2; return c })() + c"), 3);
  assert.equal(await run("early = 5; a = 3; early + a"), 8);
});

Deno.test("in the shell, a name is undefined until its declaration has run", async () => {
  const { run } = shellRealm();
  globalThis.library = () => globalThis.lo ?? "new";
  const source = "const lo = library(); const most = globalThis.most ?? 5; let few = typeof few; [lo, most, few]";
  assert.deepEqual(await run(source), ["new", 5, "undefined"]);
});

Deno.test("a prompt's input that ends in a declaration has it as its value", async () => {
  const { run } = shellRealm();
  const options = { showsValue: true };
  assert.equal((await run("1; function shown() {};", options)).name, "shown");
  assert.equal((await run("class Shown {}", options)).name, "Shown");
  assert.equal(await run("1; function hidden() {}"), 1);
  assert.equal(await run("2; import 'node:os'", options), 2);
  assert.equal((await run("(function () {})", options)).name, "");
});

Deno.test("a declaration replaces the realm's own global, but goes through the setter of db", async () => {
  const { run } = shellRealm();
  let current = "first";
  Object.defineProperty(globalThis, "db", { get: () => current, set: (to) => current = to, configurable: true });
  Object.defineProperty(globalThis, "place", { get: () => "old", configurable: true });
  assert.equal(await run("const db = db + '!'; const place = place + '!'; db + place"), "first!old!");
  await run("var db = 'second'");
  assert.equal(current, "second");
  assert.equal(await run("let db; db"), "second");
  assert.equal(await run("var names = ''; for (var db of ['a', 'b']) names += db; names + db"), "absecond");
});

Deno.test("declaring a name of the platform's leaves the platform its own", async () => {
  const { run } = shellRealm();
  const original = { URL, Map, Object };
  assert.equal(
    await run(
      "const URL = 'mongodb://'; function Map(x) { return x } function address() { return URL } let Object = 1; Map(URL)",
    ),
    "mongodb://",
  );
  assert.deepEqual({ URL, Map, Object }, original);
  assert.equal(await run("Object++; slow(URL) + Map(Object) + eval('Object')"), "mongodb://22");
  assert.equal(await run("const URL = URL + 'host'; URL"), "mongodb://host");
  assert.equal(await run("var URL = 'other'; function Map() { return address() } Map()"), "other");
  assert.deepEqual({ URL, Map, Object }, original);
  assert.ok(needsRewriting("Object"));
  for (const [name, value] of Object.entries(original)) {
    Object.defineProperty(globalThis, name, { value, writable: true });
  }
});

Deno.test("the value of the input is what eval gives", async () => {
  const run = bareRealm();
  for (
    const source of [
      "1; function f() {} var a = 2",
      "1; if (false) 2",
      "if (true) { 2; {} }",
      "try { 1 } finally { 2 }",
      "try { 1; throw 0 } catch {}",
      "out: try { 1 } finally { 2; break out }",
      "for (var i = 0; i < 3; i++) { i; continue }",
      "switch (1) { case 1: 'a'; case 2: 'b'; break; default: 'c' }",
      "'use strict'",
      "{ a: 1 }",
      "1 // a comment",
      "",
    ]
  ) assert.equal(await run(source), (0, eval)(source), source);
});

Deno.test("a top-level loop leaves its variables right, however it ends", async () => {
  const run = bareRealm();
  await assert.rejects(run("let sum = 0; for (var i = 0; ; i++) { sum += i; if (i === 4) throw 1 }"));
  assert.equal(await run("[sum, i].join()"), "10,4");
  await run("function peek() { return n }");
  assert.equal(await run("let n = 0, seen = 0; while (n < 3) { n++; seen += peek() } seen"), 6);
  assert.equal(await run("var m = 0, t = 0, o = { valueOf: () => m }; while (m < 3) { m++; t += o } t"), 6);
});

Deno.test("another input's code sees a loop's variables, though the loop never calls it by name", async () => {
  const { run } = shellRealm();
  await run(`var seen = []; function look() { seen.push(step) } function* items() { look() }
    var lazy = { get value() { look() } }; function printjson() { look() }`);
  for (
    const use of ["[1, 2].sort(look)", "'a'.replace('a', look)", "[...made[step - 1]]", "lazy.value", "printjson()"]
  ) {
    const setUp = use.includes("made") ? "var made = [items(), items()];" : "";
    await run(`${setUp} for (var step = 1; step < 3; step++) ${use}`);
    assert.deepEqual(await run("seen.splice(0)"), [1, 2], use);
  }
  assert.match(
    rewriteScript("let sum = 0; while (sum < 9) sum += Math.abs(1); print(db, sum); quit()").code,
    /\$dmshV0=sum/,
  );
});

Deno.test("using works at the top level", async () => {
  const run = bareRealm();
  await run("var log = []; using held = { [Symbol.dispose]: () => log.push('end') }; log.push('body')");
  assert.equal(await run("log.join()"), "body,end");
});

Deno.test("sloppy code can await, and await can be a name", async () => {
  const run = bareRealm();
  assert.equal(await run("with ({ a: 010 }) await (Promise.resolve(a)) + 1"), 9);
  assert.equal(await run("var await = 2; function f(await) { return await } f(await)"), 2);
});
