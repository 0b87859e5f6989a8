import { rewriteScript } from "../../src/rewrite/rewrite.ts";
import { assert } from "../support/assert.ts";
import { shellRealm } from "./realm.ts";

const { run } = shellRealm();

Deno.test("toString gives the user's text, and names and lengths survive", async () => {
  for (
    const text of [
      "function add(a, /* é😀 */ b = 1) {\n  'use b';\n  try { return slow(a) / slow(b) } catch { return } finally {}\n}",
      "(x) => slow(x).y()",
      "async (x) => await x",
      "function () {}",
      "class A extends Object { #p = slow(1); get g() { for (const x of slow([])) throw x } static {} }",
    ]
  ) {
    const made = await run(`[${text}][0]`);
    const bare = (0, eval)(`[${text}][0]`);
    assert.deepEqual([String(made), made.name, made.length], [text, bare.name, bare.length]);
  }
  assert.equal(await run("function top() { return top }; top.name + top"), "topfunction top() { return top }");
  assert.match(String(Function.prototype.toString), /\[native code\]/);
});

Deno.test("strict mode survives", async () => {
  await assert.rejects(run("'use strict'; nowhere = slow(1)"), ReferenceError);
  await assert.rejects(run("(function () { 'use strict'; nowhere = slow(1) })()"), ReferenceError);
  assert.equal(await run("(function () { slow(); return this === globalThis })()"), true);
});

Deno.test("V8's messages name the user's expressions", async () => {
  Object.assign(globalThis, { shop: { find: () => ({ sort: () => ({}) }), count: 1, none: () => undefined } });
  for (
    const code of [
      "shop.nope()",
      "function Loop() { this.a = this } JSON.stringify(new Loop())",
      "shop.find().nope()",
      "shop.find().sort()['a b'][0]()",
      "shop.find().sort().x?.y.z(), shop.find()()",
      "shop.count.map(slow)",
      "shop.find().map(slow)",
      "new (shop.find().Thing)()",
      "for (const x of shop.count);",
      "for (const x of shop.find());",
      "const { a } = shop.none()",
      "const [a] = shop.find()",
      "[...shop.find()]",
      "slow(...shop.none())",
    ]
  ) {
    const bare = await Promise.try(new Function(code) as () => void).catch((error) => error.message);
    for (const source of [`{ ${code} }`, `(() => { slow(); ${code} })()`, `await (async () => { ${code} })()`]) {
      const error = await run(source).catch((error) => error);
      assert.equal(error.message, bare, source);
      assert.doesNotMatch(error.stack.split("\n")[0], /\$dmsh/);
    }
  }
});

Deno.test("stack frames map back to the user's lines and columns", async () => {
  const source = "use shop\r\nfunction f() { slow(`\n`); return ['é😀', null.x] }\nvar o = { f }; slow(1); o.f()";
  Object.assign(globalThis, { use: () => {}, slow: () => {} });
  const error = await run(source, { filename: "job.js", shellCommands: true }).catch((error) => error);
  const { originalPosition } = rewriteScript(source, { shellCommands: true });
  const places = [...error.stack.matchAll(/job\.js:(\d+):(\d+)/g)]
    .flatMap(([, line, column]) => originalPosition!({ line: Number(line), column: Number(column) }) ?? []);
  assert.deepEqual(places, [{ line: 3, column: 25 }, {
    line: 4,
    column: 27,
  }]);
});

Deno.test("bad syntax is a SyntaxError with V8's wording and a position", () => {
  const cases: [string, RegExp, number, number][] = [
    ["print('é😀')\nlet = = 1", /Unexpected token '='/, 2, 7],
    ["f(1,\n  2 3)", /missing \) after argument list/, 2, 5],
    ["let a\nlet a", /'a' has already been declared/, 2, 5],
    ["await f()\nx = 'open", /Invalid or unexpected token/, 2, 5],
    ["if (a) {\n  b", /Unexpected end of input/, 2, 4],
    ["await 1\nreturn 2", /Illegal return/, 2, 1],
    ["await 1 }; async () => { 2", /Unexpected token '}'/, 1, 9],
    ["use shop; a b", /Unexpected identifier 'b'/, 1, 13],
    ["print(“a”)", /Invalid or unexpected token/, 1, 7],
    [`${"a = 1\n".repeat(10_000)}}; {`, /Unexpected token '}'/, 10_001, 1],
    [`${"a = 1\n".repeat(10_000)}let b, b`, /already been declared/, 10_001, 8],
    ["x = /(/", /Invalid regular expression/, 1, 5],
  ];
  for (const [source, message, line, column] of cases) {
    assert.throws(
      () => rewriteScript(source, { shellCommands: true }),
      (error: SyntaxError & Record<string, number>) => {
        assert.ok(error instanceof SyntaxError);
        assert.match(error.message, message);
        assert.deepEqual([error.line, error.column], [line, column], source);
        return true;
      },
    );
  }
});
