import { endlessLoops } from "../../src/rewrite/endless-loops.ts";
import { assert } from "../support/assert.ts";

Deno.test("a loop with a constant test and no way out is endless", () => {
  for (
    const source of [
      "while (true) await nap()",
      "while (1) { await nap() }",
      "for (;;) { await nap(); continue }",
      "for (let n = 0; (!0); n++) await nap()",
      "do { await nap() } while (true)",
      "beat: for (;;) { for (const x of list) { if (x) break; continue beat } }",
      "for (;;) { switch (await nap()) { case 1: break } inner: { break inner } }",
      "for (;;) { list.forEach((x) => { return x }); function unused() { quit() } }",
      "for (;;) { try { throw 1 } catch {} try { assert(x) } catch {} }",
      "function check() { throw 1 } for (;;) { try { check() } catch {} await check().catch(print) }",
      "try { for (;;) await nap() } catch {}",
      "function step() { if (a) return step() } for (;;) step()",
      "with ({ a: 010 }) for (;;) await nap(); return",
      "import x from 'x'; with (x) for (;;) await nap()",
      "export * from 'x'; export async function beat<T>(n: T): Promise<void> { while (true) await nap(n as any) }",
    ]
  ) assert.equal(endlessLoops(source).length, 1, source);
});

Deno.test("a loop that could end is not", () => {
  for (
    const source of [
      "while (more) await nap(); while (0); for (const x of list); for (; n < 3;);",
      "while (true) { if (await nap()) break }",
      "out: for (;;) { for (const x of list) break out }",
      "out: while (more) { for (;;) continue out }",
      "async function f() { for (;;) if (await nap()) return }",
      "async function* f() { for (;;) yield 1 }",
      "for (;;) { try { await nap() } catch (error) { throw error } }",
      "for (;;) { try { throw 1 } finally {} }",
      "for (;;) { try { quit() } catch {} }",
      "for (;;) if (a) process.exit(1)",
      "for (;;) assert.eq(a, 1)",
      "for (;;) list.forEach(() => Deno.exit())",
      "const stop = () => exit(); function check() { stop() } for (;;) await nap().then(check)",
      "function check() { throw 1 } for (;;) { try { check() } catch {} check() }",
      "class Job { #check() { throw 1 } async run() { for (;;) this.#check() } }",
      "for (;;) {",
    ]
  ) assert.deepEqual(endlessLoops(source), [], source);
});

Deno.test("a function that always starts itself again is endless", () => {
  const cases: [string, number][] = [
    ["async function tick() { work(); await nap(); tick() }", 1],
    ["const tick = async () => { try { await nap() } finally { return await tick() } }", 1],
    ["function loop() { nap().then(loop).catch(print) }", 1],
    ["(function loop() { nap().then(() => { work(); loop() }) })()", 1],
    ["class Job { run() { nap().then(this.run.bind(this)) } }", 1],
    ["async function ping() { await nap(); pong() } function pong() { ping() } function start() { ping() }", 2],
    ["async function tick(n) { await nap(); if (n) tick(n - 1) }", 0],
    ["async function tick(n) { if (!n) return; await nap(); tick(n - 1) }", 0],
    ["async function tick() { if (done) quit(); await nap(); tick() }", 0],
    ["function loop() { nap().then((more) => more && loop()) }", 0],
    ["function retry() { attempt().catch(retry) }", 0],
    ["async function retry() { try { await attempt() } catch { retry() } }", 0],
    ["async function tick() { await work(); setTimeout(tick, 10) }", 0],
    ["class Job { async close() { await this.cursor.close() } }", 0],
  ];
  for (const [source, count] of cases) assert.equal(endlessLoops(source).length, count, source);
});

Deno.test("ranges are in the lines and columns of the text as it was written", () => {
  assert.deepEqual(endlessLoops("#!/bin/dmsh\nuse shop; 'é😀'; for (;;) {\n  show dbs }"), [
    { start: { line: 2, column: 18 }, end: { line: 3, column: 13 } },
  ]);
});
