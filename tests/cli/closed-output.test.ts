// A reader that leaves costs output, never work.
import { canChangeNothing } from "../../src/cli/closed-output.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { runCommand, runShell, SHELL } from "../support/run.ts";

/** The exit code is the shell's. */
const intoHead = (args, options?) =>
  runCommand(["bash", "-c", '"$@" | head -1; exit "${PIPESTATUS[0]}"', "bash", ...SHELL, ...args], options);

Deno.test("a run that could change something goes on to its end", async (t) => {
  await using server = await startMongod();
  const count = async (name) => (await runShell([server.uri(), "--eval", `db.${name}.countDocuments()`])).stdout;
  await t.step("however it prints", async () => {
    const code = `const bytes = new TextEncoder().encode("x\\n"), file = fs.createWriteStream("/dev/stdout");
      for (let i = 0; i < 20; i++) {
        print("x"); console.log(i); process.stdout.write(bytes); fs.writeSync(1, "x"); file.write("x");
        Deno.stdout.writeSync(bytes); await Deno.stdout.write(bytes); fs.writeFileSync("/dev/stdout", "x");
        sleep(25); db.a.insertOne({});
      }`;
    assert.deepEqual(await intoHead([server.uri(), "--eval", code]), { stdout: "x\n", stderr: "", exit: 0 });
    assert.equal(await count("a"), "20\n");
  });
  await t.step("also through a stream's pipe", async () => {
    const code = `function* rows() { for (let i = 0; i < 20; i++) db.d.insertOne({}), sleep(25), yield "x\\n" }
      await stream.promises.pipeline(stream.Readable.from(rows()), process.stdout)`;
    assert.deepEqual(await intoHead([server.uri(), "--eval", code]), { stdout: "x\n", stderr: "", exit: 0 });
    assert.equal(await count("d"), "20\n");
  });
  await t.step("if only a later input writes", async () => {
    const listing = "for (let i = 0; i < 20; i++) print(i), sleep(25);";
    await intoHead([server.uri(), "--eval", listing, "--eval", "db.b.insertOne({})"]);
    await intoHead([server.uri()], { stdin: `${listing}\ndb.b.insertOne({});\n` });
    assert.equal(await count("b"), "2\n");
  });
  await t.step("and its error decides the exit code, also under --json", async () => {
    const code = "db.c.insertOne({}); for (let i = 0; i < 1e5; i++) print(i); throw new Error('late')";
    const { stderr, exit } = await intoHead([server.uri(), "--json", "--eval", code]);
    assert.equal(exit, 1);
    assert.match(stderr, /late/);
  });
  await t.step("but a result that nobody reads is not fetched to its end", async () => {
    const endless = `db.aggregate([{ $documents: [{}] }, ${
      "{ $set: { n: { $range: [0, 1e4] } } }, { $unwind: '$n' },".repeat(3)
    }])`;
    const outcome = await intoHead([server.uri(), "-A", "--format", "jsonl", "--eval", endless]);
    assert.deepEqual(outcome, { stdout: '{"n":0}\n', stderr: "", exit: 0 });
  });
});

Deno.test("a run that can change nothing ends early, with the exit code that it has earned", async () => {
  const listing = "for (let i = 0; ; i++) print(i);";
  assert.deepEqual(await intoHead(["--nodb", "--eval", listing]), { stdout: "0\n", stderr: "", exit: 0 });
  assert.equal((await intoHead(["--nodb"], { stdin: `throw new Error("x");\n${listing}\n` })).exit, 1);
  assert.equal((await intoHead(["--nodb", "--eval", `process.exitCode = 3; ${listing}`])).exit, 3);
  const listens = `process.stdout.on("error", ({ code }) => quit(code === "EPIPE" ? 4 : 5)); ${listing}`;
  assert.equal((await intoHead(["--nodb", "-A", "--eval", listens])).exit, 4);
});

Deno.test("code can change nothing only where that can be told from its text", () => {
  const none = { hasGrants: false, canAsk: false, isReadOnly: false };
  const reads = [
    "db.a.find().sort({ n: 1 }).forEach(printjson)",
    "db.a.aggregate([])",
    "require('fs'); console.log(a[0])",
  ];
  const mayWrite = [
    ...[
      "db.a.updateOne(q, u)",
      "db.a['drop']()",
      "db.a[name]()",
      "db.a.aggregate([{ $out: 'b' }])",
      "db.runCommand(c)",
    ],
    ...[
      "load(file)",
      "db.a.aggregate(stages)",
      "const { [name]: f } = db.a",
      "const f = db.a[name]; f.call(db.a)",
      "require('./lib')",
      "require(name)",
      "import { f } from './lib.js'",
      "eval(text)",
    ],
  ];
  for (const code of reads) assert.ok(canChangeNothing(code, none), code);
  for (const code of mayWrite) assert.ok(!canChangeNothing(code, none), code);
  for (const code of mayWrite) assert.ok(canChangeNothing(code, { ...none, isReadOnly: true }), code);
  assert.ok(!canChangeNothing("print(1)", { ...none, hasGrants: true, isReadOnly: true }));
  assert.ok(!canChangeNothing("fs.writeFileSync(f, t)", { ...none, canAsk: true }));
  assert.ok(!canChangeNothing("config.set('a', 1)", none));
});
