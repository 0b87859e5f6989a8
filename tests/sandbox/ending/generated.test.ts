// Random scripts of async work. Each piece must finish, or be named by its line, as its kind demands.
import { assert } from "../../support/assert.ts";
import { seededRandom } from "../../support/random.ts";
import { runShell } from "../../support/run.ts";

const SCRIPTS = Number(Deno.env.get("DMSH_TEST_PROGRAMS") ?? 16);

/** Expressions for a promise that settles soon. */
const STEPS = [
  (ms) => `new Promise((go) => setTimeout(go, ${ms}))`,
  (ms) => `require("timers/promises").setTimeout(${ms})`,
  (ms) => `util.promisify(setTimeout)(${ms})`,
  () => "new Promise(setImmediate)",
  () => "Promise.resolve()",
  () => "fs.promises.readFile(__filename)",
  () => "Deno.readTextFile(__filename)",
  () => "util.promisify(zlib.gzip)('x'.repeat(1e5))",
  () => "globalThis.crypto.webcrypto.subtle.digest('SHA-1', new Uint8Array(1e5))",
  () => "require('stream/promises').pipeline(fs.createReadStream(__filename), zlib.createGzip().resume())",
  (ms) => `(async () => sleep(${ms}))()`,
  (ms) => `(() => { const e = new events(); setTimeout(() => e.emit("x"), ${ms}); return events.once(e, "x") })()`,
];

function pieceOf(random, line) {
  const simple = () => random.pick(STEPS)(random.below(40));
  const step = () =>
    random.chance(0.8)
      ? simple()
      : `Promise.${random.pick(["all", "race", "any", "allSettled"])}([${simple()}, ${simple()}])`;
  const steps = () => [step(), ...random.list(3, step)];
  const awaits = () => steps().map((each) => `await ${each};`).join(" ");
  const done = `print(${line})`;
  const finishing = [
    () => `(async () => { ${awaits()} ${done} })()`,
    () => `(async () => { const inner = async () => { ${awaits()} return ${step()} }; await inner(); ${done} })()`,
    () => `Promise.resolve()${steps().map((each) => `.then(() => ${each})`).join("")}.then(() => ${done})`,
    () =>
      `(async () => { for await (const _ of (async function* () { ${awaits()} yield })()) ${done} })().catch(print)`,
    () => `fs.createReadStream(__filename).pipe(zlib.createGzip()).resume().on("end", () => ${done})`,
    () => `fs.stat(__filename, () => fs.readFile(__filename, () => ${done}))`,
  ];
  const dropped = [
    () => `setTimeout(() => ${done}, 6e5)`,
    () => `setInterval(() => {}, ${1 + random.below(20)})`,
    () => `(async () => { while (true) await ${STEPS[random.below(4)](random.below(20))} })().catch(print)`,
    () => `(async () => { await ${simple()}; await new Promise(() => {}); ${done} })()`,
  ];
  const finishes = random.chance(0.65);
  return { line, finishes, code: `${random.pick(finishes ? finishing : dropped)()};` };
}

Deno.test("random scripts of async work finish, or name what they dropped", async () => {
  for (let seed = 1; seed <= SCRIPTS; seed++) {
    const random = seededRandom(seed);
    const pieces = Array.from({ length: 1 + random.below(6) }, (_, index) => pieceOf(random, index + 1));
    const script = [...pieces.map(({ code }) => code), "void 0"].join("\n");
    const { stdout, stderr, exit } = await runShell(["--nodb", "job.js"], { files: { "job.js": script } });
    const named = new Set(stderr.match(/(?<=^Warning: .*job\.js:)\d+/gm)?.map(Number));
    const printed = stdout.split("\n").slice(0, -1).map(Number).sort();
    const context = `seed ${seed}\n${script}\n${stdout}\n${stderr}`;
    assert.equal(exit, 0, context);
    assert.deepEqual(printed, pieces.filter(({ finishes }) => finishes).map(({ line }) => line), context);
    for (const { line, finishes, code } of pieces) {
      // The loser of a race may be left behind.
      if (!finishes || !/Promise\.(race|any)/.test(code)) assert.equal(named.has(line), !finishes, context);
    }
  }
});
