import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { assertChecks, runCommand, runShell, SHELL } from "../support/run.ts";
import { startTerminal } from "../support/terminal.ts";

Deno.test("output for programs", async (t) => {
  await using server = await startMongod();
  const printed = async (args, options) => {
    const { stdout, stderr, exit } = await runShell([server.uri(), ...args], options);
    assert.deepEqual([stderr, exit], ["", 0]);
    return stdout;
  };
  await printed([
    "--eval",
    "db.a.insertMany(Array.from({ length: 20000 }, (_, _id) => _id < 19999 ? { _id } : { _id, late: 'é=' })); 0",
  ]);

  await t.step("--json gives every document of a cursor", async () => {
    assert.equal(JSON.parse(await printed(["--json=relaxed", "--eval", "db.a.find()"])).length, 20000);
  });
  await t.step("a file's last value is its result, unless it has printed its own", async () => {
    const jsonl = (job) => printed(["--format", "jsonl", "job.js"], { files: { "job.js": job } });
    assert.equal(await jsonl("db.a.find().limit(2)"), '{"_id":0}\n{"_id":1}\n');
    assert.equal(await jsonl("printjson({ n: Long('9007199254740993') }); db.a.findOne()"), '{"n":9007199254740993}\n');
  });
  await t.step("piped statements each give JSON", async () => {
    assert.equal(await printed(["--json"], { stdin: "const n = 1\nn\n'a'\n" }), '{\n  "$numberInt": "1"\n}\n"a"\n');
  });
  await t.step("CSV keeps a late field, through the spool", async () => {
    const rows = (await printed(["--format", "csv", "--eval", "db.a.find()"])).split("\r\n");
    assert.deepEqual([rows.length, rows[0], rows[1], rows.at(-2)], [20002, "_id,late", "0,", "19999,é="]);
  });
  await t.step("printjson's rows share a header, also when the script quits", async () => {
    const code = "printjson({ a: '=1' }); printjson({ b: 2 }); quit()";
    assert.equal(await printed(["--format", "csv", "--eval", code]), "a,b\r\n'=1,\r\n,2\r\n");
  });
  await t.step("--fields names the columns", async () => {
    assert.equal(
      await printed(["--format", "csv", "--fields", "b.c,a", "--eval", "({ a: 1, b: { c: 2 }, d: 3 })"]),
      "b.c,a\r\n2,1\r\n",
    );
  });
  await t.step("the format setting acts at once, and a saved one leaves scripts alone", async () => {
    const files = { "../home/.config/dmsh/config.json": '{ "formatVersion": 1, "settings": { "format": "csv" } }' };
    const stdin = "{ a: 1 };\nvoid config.set('format', 'jsonl');\n({ a: 1 })";
    assert.equal(await printed([], { files, stdin }), '{ a: 1 }\n{"a":1}\n');
  });
  await t.step("a closed pipe ends the run quietly", async () => {
    const script = '"$@" | head -n 1; exit "${PIPESTATUS[0]}"';
    const outcome = await runCommand([
      "bash",
      "-c",
      script,
      "bash",
      ...SHELL,
      "--nodb",
      "--eval",
      "for (;;) print('y')",
    ]);
    assert.deepEqual(outcome, { stdout: "y\n", stderr: "", exit: 0 });
  });
  await t.step("JSON at a terminal holds no control character", async () => {
    const code = "printjson({ one: '\\x9b' }); printjson([{ list: '\\x9b' }])";
    await using terminal = await startTerminal(["--nodb", "--format", "jsonl", "--eval", code]);
    await terminal.sees('{"one":"\\u009b"}');
    await terminal.sees('{"list":"\\u009b"}');
    assert.equal(await terminal.exited, 0);
  });
  await t.step("a long export shows its progress at a terminal", async () => {
    const code = "db.a.find().limit(3).map((row) => (sleep(600), row))";
    const command = ["sh", "-c", '"$@" > rows.jsonl', "sh", ...SHELL];
    await using terminal = await startTerminal([server.uri(), "--format", "jsonl", "--eval", code], { command });
    await terminal.sees(/Exported \d documents/);
    assert.equal(await terminal.exited, 0);
    assert.equal(Deno.readTextFileSync(`${terminal.cwd}/rows.jsonl`), '{"_id":0}\n{"_id":1}\n{"_id":2}\n');
  });
  await t.step("Ctrl+C does not write into that count", async () => {
    const code = "db.a.find().map((row) => (sleep(row._id < 2 ? 600 : 1e6), row))";
    const command = ["sh", "-c", 'exec "$@" > rows.jsonl', "sh", ...SHELL];
    await using terminal = await startTerminal([server.uri(), "--format", "jsonl", "--eval", code], { command });
    await terminal.sees(/Exported \d documents/);
    await terminal.press("ctrl-c");
    assert.equal(await terminal.exited, 130);
    assert.match(terminal.screen(), /^Stopping execution/m);
  });

  const refused = { message: /read-only/ };
  await assertChecks(t, [server.uri(), "--readOnly"], {
    "--readOnly reads": [
      "[db.a.find().itcount(), db.a.aggregate([{ $limit: 1 }]).next(), db.a.stats().count, db.a.validate().valid, db.getProfilingStatus().was]",
      "[ 20000, { _id: 0 }, 20000, true, 0 ]",
    ],
    "EJSON refuses a cursor": ["EJSON.stringify({ rows: db.a.find() })", { name: "BSONError", message: /toArray/ }],
    "EJSON names a database and a collection": ["EJSON.stringify([db, db.a])", '["test","test.a"]'],
    "--readOnly explains a write": ["db.a.explain().remove({}).ok", "1"],
    "--readOnly runs an inline mapReduce": [
      "db.a.mapReduce('function () {}', 'function () {}', { out: { inline: 1 } }).results",
      "[]",
    ],
    "--readOnly refuses a write": ["db.a.deleteMany({})", refused],
    "--readOnly refuses an unacknowledged write": ["db.a.insertOne({}, { w: 0 })", refused],
    "--readOnly refuses a bulk": [
      "const bulk = db.a.initializeUnorderedBulkOp(); bulk.insert({}); bulk.execute()",
      refused,
    ],
    "--readOnly refuses $merge": ["db.a.aggregate([{ $merge: 'b' }])", refused],
    "--readOnly refuses $out given as a Map": [
      "db.runCommand({ aggregate: 'a', pipeline: [new Map([['$out', 'b']])], cursor: {} })",
      refused,
    ],
    "--readOnly refuses mapReduce into a collection": [
      "db.a.mapReduce('function () {}', 'function () {}', 'b')",
      refused,
    ],
    "--readOnly refuses a repair": ["db.a.validate({ repair: true })", refused],
    "--readOnly refuses a profiling change": ["db.runCommand({ profile: -1, slowms: 1 })", refused],
    "--readOnly refuses a new user": ["db.createUser({ user: 'ann', pwd: 'x', roles: [] })", refused],
    "--readOnly refuses an unknown command": ["db.adminCommand({ fsync: 1, lock: true })", refused],
    "--readOnly covers a new connection": ["connect(db.getMongo().getURI()).a.drop()", refused],
    "--readOnly has changed nothing": ["[db.getCollectionNames(), db.a.countDocuments()]", "[ [ 'a' ], 20000 ]"],
  });
});
