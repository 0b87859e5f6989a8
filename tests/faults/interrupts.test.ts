// Ctrl+C at random moments, at a real prompt.
import { setTimeout as delay } from "node:timers/promises";
import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { seededRandom } from "../support/random.ts";
import { assertNothingLeft, numbered, startPrompt } from "./support.ts";

const ROUNDS = Number(Deno.env.get("INTERRUPT_ROUNDS") ?? 500);

/** Each piece of work gets its round's number. `tick` notes any code of a round that runs after its end. */
const LIBRARY = `
  var kept = 42, round = -1, late = [], session = db.getMongo().startSession();
  function tick(n) { if (n !== round) late.push(n) }
  function put(n) { tick(n); db.written.insertOne({ n }) }
  const docs = (n, count) => Array.from({ length: count }, () => ({ n }));
  const WORK = [
    (n) => { for (let i = 0; i < 3e5; i++) tick(n) },
    (n) => { sleep(3); put(n) },
    (n) => put(n),
    (n) => db.written.insertMany(docs(n, 50)),
    (n) => db.written.bulkWrite([{ insertOne: { document: { n } } }, { deleteOne: { filter: { _id: 0 } } }, { insertOne: { document: { n } } }], { ordered: false }),
    (n) => { const bulk = db.written.initializeOrderedBulkOp(); docs(n, 20).forEach((each) => bulk.insert(each)); bulk.execute() },
    (n) => db.source.find().batchSize(20).forEach((each) => each._id % 50 || put(n)),
    (n) => { for (const each of db.source.aggregate([], { cursor: { batchSize: 40 } })) tick(n) },
    (n) => session.withTransaction(() => { const { pairs } = session.getDatabase("test"); pairs.insertOne({ n }); sleep(1); pairs.insertOne({ n }) }),
    (n) => load("part.js"),
    (n) => new class { constructor() { put(n); sleep(2) } },
    (n) => [2, 1].sort(() => put(n)),
    (n) => { print("out", n); console.table([{ n }]); process.stdout.write("out " + n + "\\n") },
    (n) => { try { put(n); db.written.insertOne({ $bad: 1, _id: [] }) } catch { put(n) } finally { put(n) } },
    (n) => Promise.all([1, 2, 3].map(async () => { put(n); await null; put(n) })),
    (n) => Promise.resolve().then(() => put(n)).then(() => put(n)).catch(() => put(n)).finally(() => put(n)),
    (n) => void setTimeout(() => put(n), 20),
    (n) => void require("node:timers").setTimeout(() => put(n), 25),
    (n) => void require("timers/promises").setTimeout(25).then(() => put(n), () => put(n)).finally(() => tick(n)),
    (n) => void fs.readFile("part.js", () => put(n)),
    (n) => void setImmediate(() => process.nextTick(() => put(n))),
    (n) => new Promise((resolve) => setTimeout(resolve, 2)),
  ];
  async function mixed(n, picks) {
    // On a machine so busy that the server cannot be reached in time, Ctrl+C hangs up, which ends sessions.
    if (session.hasEnded()) session = db.getMongo().startSession();
    round = n;
    print("going");
    for (;;) for (const pick of picks) await WORK[pick](n);
  }`;
const KINDS_OF_WORK = LIBRARY.match(/^ {4}\(n\) =>/gm).length;

Deno.test(`${ROUNDS} interrupts lose no variable, and nothing of the stopped code runs or lands later`, async () => {
  await using server = await startMongod({ replicaSet: true });
  await using client = await MongoClient.connect(server.uri());
  const db = client.db();
  await db.collection("source").insertMany(numbered(120));
  for (const name of ["written", "pairs"]) await db.collection(name).createIndex({ n: 1 });
  const files = { "library.js": LIBRARY, "part.js": "db.written.insertOne({ n: round }); sleep(1)" };
  await using prompt = await startPrompt([server.uri()], { files });
  await prompt.run("load('library.js')");

  const random = seededRandom(8);
  const landed = (n) => Promise.all(["written", "pairs"].map((name) => db.collection(name).countDocuments({ n })));
  const atPrompt = [];
  for (let n = 0; n < ROUNDS; n++) {
    const picks = Array.from({ length: 1 + random.below(5) }, () => random.below(KINDS_OF_WORK));
    // Work that never waits would pile up callbacks without end.
    await prompt.send(`await mixed(${n}, [${picks}, ${KINDS_OF_WORK - 1}])`);
    await prompt.prints("going");
    await delay(random.below(20));
    const stopped = await prompt.interrupt();
    atPrompt.push(await landed(n));
    assert.match(stopped, /MongoshInterruptedError: Execution was interrupted$/, `${picks}: ${stopped}`);
    const answer = await prompt.run(
      "round = -1; assert.soon(() => !session.inTransaction(), '', 30000, 5); [kept, late, session.inTransaction(), db.source.findOne()._id]",
    );
    assert.match(answer, /^\[ 42, \[\], false, 0 \]$/, `After ${n}, with ${picks}: ${answer}`);
  }
  assert.equal(await prompt.leave(), 0);

  const atEnd = [];
  for (let n = 0; n < ROUNDS; n++) atEnd.push(await landed(n));
  assert.deepEqual(atEnd, atPrompt);
  assert.ok(atEnd.some(([written]) => written > 0) && atEnd.some(([, paired]) => paired > 0));
  assert.ok(atEnd.every(([, paired]) => paired % 2 === 0), "A transaction landed in part");
  await assertNothingLeft(client);
});
