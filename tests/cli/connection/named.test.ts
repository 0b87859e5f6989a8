import { MongoClient } from "mongodb";
import { destructionBy } from "../../../src/api/guards/destruction.ts";
import { classified } from "../../../src/api/guards/guards.ts";
import { assert } from "../../support/assert.ts";
import { assertChecks } from "../../support/checks.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell } from "../../support/process.ts";
import { startTerminal } from "../../support/terminal.ts";
import { configHome } from "../../support/config-home.ts";

const PASSWORD = "hunter2 $HOME;@";

Deno.test("a filter that matches everything is no filter", () => {
  const asks = (q) =>
    destructionBy(classified({ database: "a", body: { delete: "b", deletes: [{ q, limit: 0 }] } }), false).length > 0;
  for (const q of [{}, new Map(), { $comment: "x" }, { $and: [{}] }, { $or: [{ a: 1 }, {}] }, { $expr: true }]) {
    assert.ok(asks(q), Deno.inspect(q));
  }
  for (const q of [{ a: undefined }, new Map([["a", 1]]), { $and: [{}, { a: 1 }] }]) {
    assert.ok(!asks(q), Deno.inspect(q));
  }
});

Deno.test("named connections", async (t) => {
  await using server = await startMongod({ flags: ["--auth"] });
  {
    await using first = new MongoClient(server.uri());
    await first.db("admin").command({ createUser: "ann", pwd: PASSWORD, roles: ["root"] });
  }
  await using client = new MongoClient(server.uri("admin"), { auth: { username: "ann", password: PASSWORD } });
  const orders = client.db("shop").collection("orders");
  await orders.insertMany(Array.from({ length: 1200 }, (_, n) => ({ n })));
  await client.db("shop").collection("notes").insertOne({});

  const uri = `mongodb://ann@${server.host}/shop?authSource=admin`;
  await using home = await configHome({
    connections: {
      prod: { uri, password: { env: "PROD_PASSWORD" }, confirm: true, grants: ["--allow-write=out.txt"] },
      report: { uri, password: { command: ["printf", "%s\\nnotes", PASSWORD] }, readOnly: true },
      typed: { uri, password: "prompt", confirm: true, promptColor: "red" },
      failing: { uri, password: { command: ["false", "hunter2"] } },
    },
  });
  const options = { env: { ...home.env, PROD_PASSWORD: PASSWORD } };
  const refused = (action) => ({ message: new RegExp(`Did not ${action}.*Run again with --yes`) });
  const DELETE = refused(String.raw`delete everything in shop\.orders \(1,200 documents\)`);
  const UPDATE = refused(String.raw`update everything in shop\.orders \(1,200 documents\)`);
  const SET = "{ $set: { a: 1 } }";

  await assertChecks(t, ["@prod"], {
    "logs in": ["db.runCommand('connectionStatus').authInfo.authenticatedUsers[0].user + db", "annshop"],
    "hides the variable": ["[process.env.PROD_PASSWORD, Deno.env.get('PROD_PASSWORD')]", "[ undefined, undefined ]"],
    "has its grants": ["Deno.writeTextFileSync('out.txt', 'a'); Deno.readTextFileSync('out.txt')", "a"],
    "and no more": ["Deno.writeTextFileSync('other.txt', 'a')", { name: "NotCapable" }],
    "dropDatabase": [
      "db.dropDatabase()",
      refused(String.raw`drop the database shop \(1,201 documents in 2 collections\)`),
    ],
    "drop": ["db.orders.drop()", refused(String.raw`drop the collection shop\.orders \(1,200 documents\)`)],
    "rename over": ["db.notes.renameCollection('orders', true)", refused("replace the collection shop.orders")],
    "deleteMany": ["db.orders.deleteMany({})", DELETE],
    "a filter that is dropped on the way": [
      "db.orders.deleteMany({ _id: undefined }, { ignoreUndefined: true })",
      DELETE,
    ],
    "the same in bulk": [
      "db.orders.bulkWrite([{ deleteMany: { filter: { _id: undefined } } }], { ignoreUndefined: true })",
      DELETE,
    ],
    "remove": ["db.orders.remove({})", DELETE],
    "updateMany": [`db.orders.updateMany({}, ${SET})`, UPDATE],
    "update": [`db.orders.update({}, ${SET}, { multi: true })`, UPDATE],
    "old update": [`db.orders.update({}, ${SET}, false, true)`, UPDATE],
    "bulkWrite": ["db.orders.bulkWrite([{ insertOne: { document: {} } }, { deleteMany: { filter: {} } }])", DELETE],
    "Bulk": [
      `const bulk = db.orders.initializeUnorderedBulkOp(); bulk.find({}).update(${SET}); bulk.execute()`,
      UPDATE,
    ],
    "Mongo.bulkWrite": [
      "db.getMongo().bulkWrite([{ namespace: 'shop.orders', name: 'deleteMany', filter: {} }])",
      DELETE,
    ],
    "delete command": ["db.runCommand({ delete: 'orders', deletes: [{ q: {}, limit: Long(0) }] })", DELETE],
    "update command": [`db.orders.runCommand('update', { updates: [{ q: {}, u: ${SET}, multi: true }] })`, UPDATE],
    "drop command": ["db.runCommand(new Map([['drop', 'orders']]))", refused("drop the collection")],
    "a further connection": ["new Mongo(db.getMongo().getURI()).getDB('shop').orders.deleteMany({})", DELETE],
    "a session": ["db.getMongo().startSession().getDatabase('shop').orders.deleteMany({})", DELETE],
    "nothing was done": ["db.orders.countDocuments({ a: null })", "1200"],
    "a filter needs no answer": ["db.orders.deleteMany({ n: { $gte: 1000 } }).deletedCount", "200"],
    "nor does one document": [`db.orders.updateOne({}, ${SET}).modifiedCount`, "1"],
    "nor an explanation": ["db.orders.explain().remove({}).ok", "1"],
    "show ops makes do without the privilege": [
      "db.createUser({ user: 'bo', pwd: 'pass', roles: [] }); db.auth('bo', 'pass'); show('ops')",
      /Only your own are listed/,
    ],
  }, options);

  await t.step("--yes answers, and /name picks the database", async () => {
    const code = "db.a.insertOne({}); db + db.a.deleteMany({}).deletedCount";
    assert.equal((await runShell(["@prod/other", "--yes", "--eval", code], options)).stdout, "other1\n");
  });

  await t.step("a command gives the password, and the guard holds", async () => {
    const code = "print(db.notes.countDocuments()); db.notes.insertOne({})";
    const { stdout, stderr } = await runShell(["@report", "--yes", "-A", "--eval", code], options);
    assert.equal(stdout, "1\n");
    assert.match(stderr, /read-only/);
  });

  await t.step("faults end the run before it connects", async () => {
    const faults = [
      [["@report", "--readOnly=false"], /no flag lifts a guard/],
      [["@prod", "--no-confirm"], /no flag lifts a guard/],
      [["@prod", "--port", `${server.port}`], /names its own server/],
      [["@prod"], /the environment variable PROD_PASSWORD is not set/],
      [["@failing"], /password of @failing: "false" ended with code 1\n$/],
    ];
    for (const [args, message] of faults) {
      const { stdout, stderr, exit } = await runShell([...args, "--eval", "1"], home);
      assert.deepEqual([exit, stdout], [1, ""]);
      assert.match(stderr, message);
    }
  });

  await t.step("at a terminal it asks, and only a yes goes ahead", async () => {
    await using terminal = await startTerminal(["@typed", "--quiet"], { ...home, columns: 80 });
    await terminal.sees("Enter password for @typed: ");
    await terminal.enter(PASSWORD);
    await terminal.shows(/^@typed shop>$/m);
    const cell = terminal.emulator.buffer.active.getLine(terminal.cursor().row).getCell(0);
    assert.equal(cell.getFgColor(), 1);
    for (const [keys, outcome, left] of [["\r", "not confirmed", 1000], ["\x03", "shop>", 1000], ["y\r", "1000", 0]]) {
      await terminal.shows(/shop>$/);
      await terminal.enter("db.orders.deleteMany({})");
      await terminal.sees("@typed: really delete everything in shop.orders (1,000 documents)? [y/N] ");
      await terminal.type(keys);
      await terminal.sees(outcome);
      assert.equal(await orders.countDocuments(), left);
    }
    assert.doesNotMatch(terminal.output(), /hunter2/);
  });

  await t.step("a question about another server does not bear its name", async () => {
    await using other = await startMongod();
    await using terminal = await startTerminal(["@typed", "--quiet", "-A"], home);
    await terminal.sees("Enter password for @typed: ");
    await terminal.enter(PASSWORD);
    await terminal.sees("@typed shop> ");
    await terminal.enter(`connect("${other.uri()}").notes.drop()`);
    await terminal.sees(`${other.host}: really drop the collection test.notes`);
  });

  await t.step("the prompt names it without colours too, while db is on its server", async () => {
    await using other = await startMongod();
    await using terminal = await startTerminal(["@report", "--quiet", "-A"], { env: { ...home.env, TERM: "dumb" } });
    await terminal.shows(/^@report \[read-only\] shop>$/);
    const prompts = {
      "use notes": "@report [read-only] notes>",
      [`db = connect("${other.uri()}")`]: "[read-only] test>",
      [`db = connect("${server.uri("again")}")`]: "@report [read-only] again>",
      'prompt = "mine> "': "[read-only] mine>",
    };
    for (const [line, prompt] of Object.entries(prompts)) {
      await terminal.enter(line);
      await terminal.shows((screen) => screen.endsWith(`\n${prompt}`));
    }
  });
});
