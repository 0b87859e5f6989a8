import { MongoClient } from "mongodb";
import { isTooOldToStop } from "../../src/api/connection/kill-operations.ts";
import { openApi } from "../api/mongo-support.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { runShell, spawnShell } from "../support/run.ts";
import { startTerminal } from "../support/terminal.ts";
import { PATIENCE_MS, waitFor } from "../support/wait.ts";
import { startWireServer } from "../support/wire-server.ts";

/** What Deno's progress display writes when it has loaded modules. */
const ERASE_BY_DENO = "\x1b[0G\x1b[2K";
const ENDLESS = '{ $where: "while (true) {}" }';

async function endlessOperations(client) {
  const { inprog } = await client.db("admin").command({ currentOp: 1, ns: "shop.a" });
  return inprog.filter(({ command }) => JSON.stringify(command).includes("while (true)")).length;
}

Deno.test("Ctrl+C at the prompt", async (t) => {
  await using server = await startMongod();
  await using client = await MongoClient.connect(server.uri());
  await client.db("shop").collection("a").insertOne({ _id: 1 });
  await client.db("admin").command({ createUser: "ann", pwd: "first-pass", roles: ["root"] });
  const uri = `mongodb://ann:first-pass@${server.host}/test?authSource=admin`;
  await using shell = await startTerminal([uri, "--quiet"], { files: { "spin.js": "print('go' + 'ing'); for (;;);" } });
  await shell.sees("test> ");
  await shell.enter("use shop");
  await shell.sees("switched to db shop");
  await shell.enter(
    "let kept = 42, seen = []; const other = new Mongo(db.getMongo().getURI()).getDB('shop'); kept + 1",
  );
  await shell.sees("43");

  async function stop(code, isUnderWay = () => shell.sees("going")) {
    await shell.sees("shop> ");
    await shell.enter(`try { ${code} } catch { seen.push('catch') } finally { seen.push('finally') }`);
    await isUnderWay();
    await shell.press("ctrl-c");
    await shell.sees("Stopping execution...");
    await shell.sees("MongoshInterruptedError");
    await shell.sees("shop> ");
    await shell.enter(
      "[kept, seen.length, db.runCommand({ connectionStatus: 1 }).authInfo.authenticatedUsers[0].user]",
    );
    await shell.sees("[ 42, 0, 'ann' ]");
  }

  const GO = "print('go' + 'ing');";
  await t.step("a busy loop", () => stop(`${GO} while (true) {}`));
  await t.step("a sleep", () => stop(`${GO} sleep(1e7)`));
  await t.step("a promise that never settles", () => stop(`${GO} await new Promise(() => {})`));
  await t.step("a blocked call", () => stop(`${GO} [1, 2].sort(() => sleep(1e7))`));
  await t.step("a loop inside load", () => stop("load('spin.js')"));

  for (
    const [name, code] of Object.entries({
      "a query": `db.a.findOne(${ENDLESS})`,
      "a query on a second connection": `other.a.find(${ENDLESS}).toArray()`,
      "a write": `db.a.updateMany(${ENDLESS}, { $set: { late: true } })`,
      "a query in a constructor": `new class { constructor() { db.a.findOne(${ENDLESS}) } }`,
    })
  ) {
    await t.step(`${name} ends on the server`, async () => {
      await stop(code, () => waitFor("the operation to start", () => endlessOperations(client)));
      await waitFor("the operation to end", async () => await endlessOperations(client) === 0);
    });
  }

  await t.step("nothing of the stopped code runs later", async () => {
    await stop(
      `const late = () => { db.late.insertOne({}); seen.push('late') }; setInterval(() => globalThis.go && late(), 5);
       const gate = new Promise((open) => globalThis.open = open); gate.then(late); ${GO} await gate; late()`
        .replaceAll("\n", " "),
    );
    await shell.enter("go = true; open(); sleep(100); [seen, db.late.countDocuments()]");
    await shell.sees("[ [], 0 ]");
  });

  await t.step("a runaway regular expression costs the variables, and says so", async () => {
    await shell.enter(`${GO} /^(a+)+$/.test('a'.repeat(60) + 'b')`);
    await shell.sees("going");
    await shell.press("ctrl-c");
    await shell.sees("variables were lost");
    await shell.sees("shop> ");
    await shell.enter("[typeof kept, db.getName(), db.a.countDocuments()]");
    await shell.sees("[ 'undefined', 'shop', 1 ]");
    const sincePrompt = shell.raw().slice(shell.raw().indexOf("shop>", shell.raw().indexOf("variables were lost")));
    assert.ok(!sincePrompt.includes(ERASE_BY_DENO), "The new Worker's start has erased the prompt");
  });
});

Deno.test("SIGINT ends a script with 130, and its write on the server", async (t) => {
  await using server = await startMongod();
  await using client = await MongoClient.connect(server.uri());
  await client.db("shop").collection("a").insertOne({ _id: 1 });
  for (const flags of [[], ["--apiVersion=1", "--apiStrict"]]) {
    await t.step(flags.at(-1) ?? "by default", async () => {
      await using shell = await spawnShell([server.uri("shop"), ...flags, "job.js"], {
        files: { "job.js": `try { db.a.deleteMany(${ENDLESS}) } finally { print("finally") }` },
      });
      await waitFor("the write to start", () => endlessOperations(client));
      shell.kill("SIGINT");
      const { stdout, stderr, exit } = await shell.outcome();
      assert.deepEqual([stdout, exit], ["", 130]);
      assert.match(stderr, /Stopping execution\.\.\.\n((Warning:|Waiting for) .*\n)*MongoshInterruptedError/);
      await waitFor("the write to end", async () => await endlessOperations(client) === 0);
    });
  }
});

Deno.test("Ctrl+C warns of a server that is too old to end the work", async () => {
  const asked = Promise.withResolvers();
  const never = () => (asked.resolve(), new Promise(() => {}));
  await using old = await startWireServer({
    role: "mongod",
    version: "4.0.28",
    wireVersion: 9,
    replies: { find: never },
  });
  // The greeting asks for the version, so the warning does not hang on an answer within the time that Ctrl+C waits.
  await using shell = await startTerminal([old.uri()]);
  await shell.sees("MongoDB 4.0.28");
  await shell.sees("test> ");
  await shell.enter("db.a.findOne()");
  await asked.promise;
  await shell.press("ctrl-c");
  await shell.sees("MongoDB 4.0.28 is too old");
  await shell.sees("MongoshInterruptedError");

  await using ungreeted = await openApi(old.uri());
  assert.equal(await isTooOldToStop(ungreeted.connection, AbortSignal.timeout(PATIENCE_MS)), true);
});

Deno.test("quit ends the script at once, past catch, finally and pending timers", async () => {
  const code =
    "setTimeout(() => print('timer')); try { quit(3) } catch { print('catch') } finally { print('finally') }";
  assert.deepEqual(await runShell(["--nodb", "--eval", code]), { stdout: "", stderr: "", exit: 3 });
});
