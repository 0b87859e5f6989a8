import { assert } from "../support/assert.ts";
import { bareRealm, shellRealm } from "./realm.ts";

const FATAL = "Object.assign(new Error('fatal'), { [Symbol.for('@@mongosh.uncatchable')]: true })";

Deno.test("no catch, finally or clean-up sees an uncatchable error", async () => {
  const seen: unknown[] = [];
  const run = bareRealm({ see: (what: unknown) => seen.push(what) });
  await run(`function fail() { throw ${FATAL} }`);
  for (
    const source of [
      "try { fail() } catch (e) { see(1) } finally { see(2) }",
      "try { later(1); fail() } catch { see(1) }",
      "try { fail() } catch ({ a = see(1) }) {}",
      "try { throw 1 } catch { fail() } finally { see(1) }",
      "await (async () => { try { await 0; fail() } finally { see(1) } })()",
      "function* g() { try { yield 1 } finally { see(1) } } for (const x of g()) fail()",
      "for (const x of { [Symbol.iterator]: () => ({ next: () => ({}), return() { see(1) } }) }) fail()",
      "try { using r = { [Symbol.dispose]() { see(1) } }; fail() } catch { see(2) }",
    ]
  ) {
    await assert.rejects(run(source), /fatal/, source);
    assert.deepEqual(seen, [], source);
  }
  await run("for (const x of g()) break; try { throw null } catch (e) { see(e) } finally { see(2) }");
  assert.deepEqual(seen, [1, null, 2]);
});

Deno.test("the flag stops endless code of every shape", async () => {
  const { run, interrupted, stopped } = shellRealm();
  let left = 0;
  const seen: unknown[] = [];
  // A getter, so that the code under test need make no call.
  Object.defineProperty(globalThis, "tick", { get: () => void (--left === 0 && (interrupted[0] = 1)) });
  Object.assign(globalThis, { seen });
  for (
    const code of [
      "while (true) tick",
      "do tick; while (true)",
      "a: for (;;) { tick; continue a }",
      "for (;;) try { tick; throw 1 } catch {} finally { continue }",
      "const grow = new Set([0]); grow.forEach((n) => { tick; grow.add(n + 1) })",
      "function both(n) { tick; return n && both(n - 1) + both(n - 1) } both(99)",
      "Math.max(...{ [Symbol.iterator]: () => ({ next: () => (tick, {}) }) })",
      "await (async function again() { tick; await 0; await again() })()",
    ]
  ) {
    left = 50;
    const source = `try { ${code} } catch { seen.push(1) } finally { seen.push(2) }`;
    assert.equal(await run(source).catch((error) => error), stopped, code);
    assert.deepEqual(seen, []);
    interrupted[0] = 0;
  }
});

Deno.test("code that was stopped during an await does not go on", async () => {
  const { run, hooks, stopped } = shellRealm();
  const seen: unknown[] = [];
  Object.assign(globalThis, { seen });
  hooks.afterAwait = () => {
    throw stopped;
  };
  for (
    const code of [
      "slow(1)",
      "await 1",
      "try { await Promise.reject(1) } catch {}",
      "try { await Promise.reject(1) } finally { seen.push(1) }",
      "for await (const x of []);",
      "for await (const x of [1]) seen.push(1)",
      "[1].forEach((x) => seen.push(slow(x)))",
    ]
  ) {
    assert.equal(await run(`${code}\nseen.push(2)`).catch((error) => error), stopped, code);
    assert.deepEqual(seen, []);
  }
});
