import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/run.ts";

const START = `let session = db.getMongo().startSession(), c = session.getDatabase("test").c;
session.startTransaction();
`;
const WRITE = `${START}c.insertOne({});\n`;
const LEFT_OPEN = /^Error: nothing was committed of the transaction that began at job.js:2: .*\n$/;
const ENDED = /^Warning: nothing was committed of the transaction that began at job.js:2: .*\n$/;
const NOTHING = /^$/;

const SCRIPTS: Record<string, [code: string, exit: number, stderr: RegExp]> = {
  "a transaction that has written": [`${WRITE}session = c = undefined`, 1, LEFT_OPEN],
  "even at quit(0)": [`${WRITE}quit(0)`, 1, LEFT_OPEN],
  "or at quit() inside withTransaction": [
    "const session = db.getMongo().startSession();\n" +
    'session.withTransaction(() => { session.getDatabase("test").c.insertMany([{}]); quit(); })',
    1,
    LEFT_OPEN,
  ],
  "one that the server has aborted without a word": [
    `${WRITE}db.adminCommand({ killSessions: [session.id] })`,
    1,
    LEFT_OPEN,
  ],
  "one that has outlived an error": [`${WRITE}try { c.getDB().runCommand({ unknown: 1 }) } catch {}`, 1, LEFT_OPEN],
  "not one whose failed write the script has seen": [`${WRITE}try { c.insertOne({ _id: 1 }) } catch {}`, 0, NOTHING],
  "nor its failed read": [`${WRITE}try { c.findOne({ $unknown: 1 }) } catch {}`, 0, NOTHING],
  "nor one that only reads": [
    `${WRITE}session.abortTransaction(); session.startTransaction(); c.findOne()`,
    0,
    NOTHING,
  ],
  "endSession() warns": [`${WRITE}session.endSession()`, 0, ENDED],
  "so does close()": [`${WRITE}db.getMongo().close()`, 0, ENDED],
  "a Bulk that holds writes is named, but not an empty or an executed one": [
    `let bulk = db.other.initializeOrderedBulkOp();
    for (let i = 1; i <= 5; i++) {
      bulk.insert({ i });
      if (i % 3 === 0) bulk.execute(), bulk = db.other.initializeUnorderedBulkOp();
    }
    bulk = db.other.initializeOrderedBulkOp();`,
    0,
    /^Warning: a Bulk that was started on test.other at job.js:4 was never executed: 2 writes not sent.*\n$/,
  ],
};

Deno.test("writes that a script leaves uncommitted or unsent", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  const shell = [server.uri(), "--quiet"];
  await runShell([...shell, "--eval", "db.c.insertOne({ _id: 1 })"]);
  for (const [name, [code, expectedExit, expectedStderr]] of Object.entries(SCRIPTS)) {
    await t.step(name, async () => {
      const { exit, stderr } = await runShell([...shell, "job.js"], { files: { "job.js": code } });
      assert.match(stderr, expectedStderr);
      assert.equal(exit, expectedExit);
    });
  }
  await t.step("piped input is a script too, and none of them has left a document", async () => {
    const { exit, stdout, stderr } = await runShell(shell, { stdin: `${WRITE}db.c.countDocuments()\nexit\n` });
    assert.match(stderr, /nothing was committed of the transaction that began at stdin:2/);
    assert.deepEqual([exit, stdout.endsWith("\n1\n")], [1, true]);
  });
});
