// Scripts that use up the Worker's memory or stack, or take over what the shell's own code needs.
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { runShell } from "../support/run.ts";
import { startPrompt } from "./support.ts";

const SMALL_HEAP = { env: { DENO_V8_FLAGS: "--max-old-space-size=300" } };
/** Slow enough that, even on a busy machine, the shell looks at so small a heap before it is full. */
const FILL = "const all = []; for (;;) all.push(Array.from({ length: 200 }, Math.random))";

/** Sends and reads back one value of many kinds, waits, prints, and fails once. */
const EXERCISE =
  `db.a.drop(); db.a.insertMany([{ _id: 1, at: ISODate("2020-01-02"), n: NumberLong("5"), list: [1.5, /a/i, { b: null }],
  id: ObjectId("0123456789abcdef01234567"), bin: BinData(0, "AQI="), sum: NumberDecimal("1.10") }]); sleep(1);
  db.a.find().forEach(printjson); print(EJSON.stringify(db.a.findOne()), UUID().length(), ObjectId().toString().length);
  try { db.a.insertOne({ _id: 1 }) } catch (error) { print(error.code) }; db.a.find({ _id: 1 }, { at: 1 })`;

Deno.test("a script that fills the heap ends with an error", async () => {
  const { stdout, stderr, exit } = await runShell(
    ["--nodb", "--eval", `try { ${FILL} } finally { print(1) }`],
    SMALL_HEAP,
  );
  assert.deepEqual([stdout, exit], ["", 1]);
  assert.match(stderr, /^RangeError: The script ran out of memory.*max-old-space-size/);
});

Deno.test("a script that breaks a built-in neither hangs nor succeeds", async () => {
  const code = "Object.prototype.then = () => {}; await ({}); print('finished')";
  const { stdout, stderr, exit } = await runShell(["--nodb", "--eval", code]);
  assert.deepEqual([stdout, exit], ["", 1]);
  assert.match(stderr, /broke Object\.prototype\.then, which the shell needs/);
});

Deno.test("the name of a built-in means the script's own value to all of its code", async () => {
  const files = {
    "main.js":
      "function show() { print(URL, Date.now(), Symbol) }; load('settings.js'); show(); print(URL, { a: [1] })",
    "settings.js": "var URL = 'address', Symbol = 'AAPL'; Date = class extends Date { static now = () => 5 }",
  };
  const outcome = await runShell(["--nodb", "main.js"], { files });
  assert.deepEqual(outcome, { stdout: "address 5 AAPL\naddress { a: [ 1 ] }\n", stderr: "", exit: 0 });
});

Deno.test("the prompt recovers", async (t) => {
  await using server = await startMongod();
  await using prompt = await startPrompt([server.uri()], SMALL_HEAP);
  const exercise = () => prompt.run(EXERCISE);
  const expected = await exercise();
  assert.match(expected, /Long\('5'\)[^]*11000/);
  const recovers = (code: string, said: RegExp) =>
    t.step(code, async () => {
      assert.match(await prompt.run(code), said);
      assert.equal(await exercise(), expected);
    });

  await recovers(FILL, /variables were lost[^]*ran out of memory/);
  await recovers("Object.prototype.then = () => {}; db.a.find().toArray()", /lost[^]*broke Object.prototype.then/);
  await recovers("function down() { return down() + 1 }; down()", /RangeError: Maximum call stack/);
  await recovers("function deep() { db.getName(); [1].map(deep) }; deep()", /RangeError: Maximum call stack/);
  await recovers("function ask() { try { ask() } catch { db.a.findOne() } }; ask(); 'out'", /out/);
  await recovers("let nest = {}; for (let i = 0; i < 1e5; i++) nest = { nest }; db.a.insertOne(nest)", /Error/);

  for (
    const broken of [
      "Array.prototype.push = null",
      "for (const key of Object.getOwnPropertyNames(Array.prototype)) delete Array.prototype[key]",
      "Promise.prototype.then = null",
      "Map.prototype.get = () => {}",
      "JSON.stringify = () => ''",
      "globalThis.Promise = 1",
    ]
  ) await recovers(`${broken}; db.a.find().toArray(); sleep(1)`, /variables were lost[^]*The script broke /);

  for (
    const harmless of [
      "Array.prototype.last = function () { return this[this.length - 1] }",
      "{ const { push } = Array.prototype; Array.prototype.push = function (...all) { return push.apply(this, all) } }",
      "Error.prepareStackTrace = () => { throw 1 }",
      "Error.prepareStackTrace = undefined; Error.stackTraceLimit = 0; Error.captureStackTrace = null",
      "postMessage = null; for (const key of ['postMessage', 'start', 'close']) MessagePort.prototype[key] = null",
    ]
  ) await recovers(`${harmless}; 'done'`, /^done$/);

  await recovers(
    "var Map = 1; const Buffer = 2; let process = 3; function Promise() {}; Map + Buffer + process",
    /^6$/,
  );
  await recovers("'use strict'; const Date = 4; URL = 5; [Date, URL, globalThis.Map]", /^\[ 4, 5, 1 \]$/);
  await recovers("JSON = Set = null; [JSON, Set]", /^\[ null, null \]$/);

  await t.step("every global name of the platform is declared", async () => {
    const kept = "globalThis|undefined|NaN|Infinity|eval|db|print|printjson|sleep|exit|prompt|EJSON|UUID|ISODate|" +
      "ObjectId|BinData|Number(Long|Decimal)";
    const names = await prompt.run(`for (const name of Object.getOwnPropertyNames(globalThis))
      if (/^[a-z]\\w*$/i.test(name) && !/^(${kept})$/.test(name)) print(name)`);
    await Deno.writeTextFile(
      `${prompt.terminal.cwd}/names.js`,
      `var ${names.split("\n").map((name) => `${name} = 'taken'`).join(",\n")}`,
    );
    assert.equal(await prompt.run("load('names.js')"), "true");
    assert.match(await prompt.run("[Symbol, URL]"), /\[ 'taken', 'taken' \]/);
    assert.equal(await exercise(), expected);
    assert.match(await prompt.run("db.a.nope()"), /TypeError: db\.a\.nope is not a function/);
    await prompt.send("print('going'); for (;;) db.a.findOne()");
    await prompt.prints("going");
    assert.doesNotMatch(await prompt.interrupt(), /lost/);
  });
  assert.equal(await prompt.leave(), 0);
});
