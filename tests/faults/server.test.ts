// The server is killed under shells that are at work.
import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { spawnShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";
import { assertNothingLeft, numbered, startPrompt } from "./support.ts";

/** Says that it is under way, and then waits until the server is gone. */
const PAUSE = "function pause() { console.error('under way'); while (!fs.existsSync('gone')) sleep(20) }";
const PAUSING = "db.source.find().batchSize(500).map((each) => (each._id === 1700 && pause(), each))";

const JOBS = {
  "forEach": [`${PAUSING}.forEach(() => {}); print('finished')`],
  "for…of": [`for (const each of ${PAUSING}); print('finished')`],
  "a CSV export": [PAUSING, "--format=csv"],
  "a JSON lines export": [PAUSING, "--format=jsonl"],
  "writes": [
    "for (let _id = 0;; _id++) { db.written.insertOne({ _id }, { writeConcern: { j: true } }); print(_id); " +
    "if (_id === 3) console.error('under way') }",
  ],
  "a transaction": [
    "const session = db.getMongo().startSession(); session.startTransaction(); " +
    "session.getDatabase('test').moved.insertOne({}); pause(); session.commitTransaction(); print('finished')",
  ],
};

Deno.test("the server is killed", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = await MongoClient.connect(server.uri());
  await using folder = await scratchFolder({ "temporary/.keep": "" });
  const db = client.db();
  await db.createCollection("moved");
  await db.collection("source").insertMany(numbered(3000, 1000), { writeConcern: { j: true } });
  // Short, since each job waits this long for the dead server; but they must also connect in it, on a busy machine.
  const uri = `${server.uri()}?serverSelectionTimeoutMS=6000`;
  await using stack = new AsyncDisposableStack();
  const shells = {};
  for (
    const [name, [code, ...flags]] of Object.entries(JOBS).sort(([a], [b]) => +(a === "writes") - +(b === "writes"))
  ) {
    const options = { cwd: folder.path, env: { TMPDIR: folder.join("temporary") } };
    shells[name] = stack.use(await spawnShell([uri, ...flags, "--eval", `${PAUSE}; ${code}`], options));
    await shells[name].prints("under way", "stderr");
  }
  await using prompt = await startPrompt([server.uri()]);
  await prompt.run("kept = 42; open = db.source.find().batchSize(2); open.next()._id");
  await server.kill();
  await Deno.writeTextFile(folder.join("gone"), "");

  for (const name of Object.keys(JOBS)) {
    await t.step(`${name} ends with an error`, async () => {
      const { stdout, stderr, exit } = await shells[name].outcome();
      assert.equal(exit, 1);
      assert.match(stderr, /^(Mongo(Network|ServerSelection)|PoolCleared)\w*Error: /m);
      assert.doesNotMatch(stdout, /finished/);
    });
  }

  await t.step("Ctrl+C takes back a write that waits for the server", async () => {
    // The first call may be the one to find out that the server is gone.
    for (let tries = 0; tries < 2; tries++) {
      await prompt.send("setTimeout(print, 100, 'going'); db.moved.insertOne({ late: true }); sleep(1e6)");
      await prompt.prints("going");
      await prompt.interrupt();
    }
  });

  await server.restart();
  await waitFor("a primary", async () => (await db.command({ hello: 1 }).catch(() => ({}))).isWritablePrimary);

  await t.step("the prompt goes on when the server is back, but its old cursor does not", async () => {
    assert.match(await prompt.run("[kept, db.source.countDocuments()]"), /\[ 42, 3000 \]/);
    assert.match(await prompt.run("open.toArray().length"), /Error/);
    assert.equal(await prompt.leave(), 0);
  });

  await t.step("what was acknowledged is there, what was not committed is not, and nothing is left", async () => {
    const acknowledged = shells.writes.output.stdout.trim().split("\n").length;
    assert.equal(await db.collection("written").countDocuments({ _id: { $lt: acknowledged } }), acknowledged);
    assert.equal(await db.collection("moved").countDocuments(), 0);
    const names = [...Deno.readDirSync(folder.join("temporary"))].map(({ name }) => name);
    assert.deepEqual(names, [".keep"]);
    await assertNothingLeft(client);
  });
});
