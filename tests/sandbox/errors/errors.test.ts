import { assert } from "../../support/assert.ts";
import { startMongod } from "../../support/mongod.ts";
import { runShell, spawnShell } from "../../support/run.ts";

async function fails(args, options, ...patterns) {
  const outcome = await runShell(args, options);
  assert.equal(outcome.exit, 1, outcome.stderr);
  for (const pattern of patterns) assert.match(outcome.stderr, pattern);
  assert.doesNotMatch(outcome.stderr, /src[\\/]|\$dmsh|ext:/);
  return outcome;
}

Deno.test("errors of scripts that use a server", async (t) => {
  await using server = await startMongod();
  const run = (files, ...patterns) => fails([server.uri(), "job.js"], { files }, ...patterns);

  await t.step("a server error inside load shows its line, and the line that loaded it", () =>
    run(
      {
        "job.js": "sleep(1)\nload('seed.js')",
        "seed.js": "const a = 'é😀'; db.a.insertOne({ _id: 1 })\n  db.a.insertOne({ _id: 1 })",
      },
      /E11000.*\n {4}at seed\.js:2:8\n2 \| {3}db\.a\.insertOne\(\{ _id: 1 \}\)\n {2}\| {8}\^\n {4}at job\.js:2:1/,
    ));
  await t.step("validation and bulk errors show their details", () =>
    run(
      {
        "job.js":
          "db.createCollection('v', { validator: { $jsonSchema: { required: ['sku'] } } })\ndb.v.insertMany([{ sku: 1 }, {}])",
      },
      /Write 1: Document failed validation[^]*missingProperties: \[ 'sku' \][^]*insertedCount: 1/,
    ));
  await t.step("neither a password nor an escape code reaches the report", async () => {
    const { stderr } = await run({ "job.js": "db.auth('ann', 'open-sesame')" }, /job\.js:1/);
    assert.doesNotMatch(stderr, /sesame/);
    await run({ "job.js": "throw new Error('a\\x1b[2Jb')" }, /a\\x1B\[2Jb/);
  });
  await t.step("calls that are pending at the end are finished first", async () => {
    const job =
      "(async () => { sleep(30); db.late.insertOne({}); print(db.late.countDocuments()) })(); setInterval(() => {}, 9); print('end')";
    assert.deepEqual(await runShell([server.uri(), "job.js"], { files: { "job.js": job } }), {
      stdout: "end\n1\n",
      stderr: "Warning: the timer set at job.js:1 was stopped: the script ended first. " +
        "Await its work, or unref() it if it may be dropped\n",
      exit: 0,
    });
  });
});

Deno.test("a password is masked however its line is broken", async () => {
  const stdin = [
    "db.auth('ann, 'sesame')",
    "x = { user: 'ann, pwd: 'sesame' };",
    "/* it's */ null.auth('ann', 'sesame')",
    "null.auth(name) // sesame",
    "null.auth(“ann”, “sesame”)",
    `x = [{ token: '${"sesame".repeat(2e6)}', n: 1 }, null.y]`,
  ].join("\n");
  const { stderr } = await fails(["--nodb"], { stdin }, /is a quote missing/, /reading 'y'/);
  assert.deepEqual(stderr.match(/(?<=at stdin:)\d+/g), ["1", "2", "3", "4", "5", "6"]);
  assert.doesNotMatch(stderr, /same/);
});

Deno.test("an error is placed in a module, and in a file with brackets in its name", () =>
  fails(["--nodb", "job (1).js"], {
    files: { "job (1).js": "\nrequire('./lib.js').run()", "lib.js": "exports.run = () => null.x" },
  }, /at lib\.js:1:26\n {4}at job \(1\)\.js:2:21\n2 \| require/));

Deno.test("a mistyped command gets a hint", async () => {
  const stdin = "shw dbs\nUSE shop\nlet shw dbs\nprint dbs\n";
  const { stderr } = await fails(["--nodb"], { stdin });
  assert.deepEqual(stderr.match(/Hint.*/g), ["Hint: did you mean show dbs?", "Hint: did you mean use shop?"]);
});

Deno.test("an unhandled rejection is exit 1", () =>
  fails(["--nodb", "--eval", "Promise.reject(new TypeError('lost')); 1"], {}, /TypeError: lost\n {4}at --eval:1:16/));

Deno.test("process.exitCode and exit listeners are honoured", async () => {
  const listen = "process.on('exit', (code) => print('leaving', code));";
  assert.deepEqual(await runShell(["--nodb", "--eval", `${listen} process.exitCode = 3; 'end'`]), {
    stdout: "end\nleaving 3\n",
    stderr: "",
    exit: 3,
  });
  assert.equal((await fails(["--nodb", "--eval", `${listen} null.x`], {}, /TypeError/)).stdout, "leaving 1\n");
  assert.equal((await runShell(["--nodb", "--eval", "process.exitCode = 4; quit()"])).exit, 4);
});

Deno.test("files that are being written at the end are finished first", async () => {
  const job = `const size = (name) => () => print(name, fs.statSync(name).size), text = "x".repeat(2e7);
    fs.writeFile("a", text, () => fs.promises.writeFile("b", text).then(() => {
      size("a")(); size("b")(); fs.createWriteStream("c").end(text, size("c"))
    }));
    fs.createWriteStream("never-ended").write("x"); void 0`;
  assert.deepEqual(await runShell(["--nodb", "--allow-write=.", "--eval", job]), {
    stdout: "a 20000000\nb 20000000\nc 20000000\n",
    stderr: "",
    exit: 0,
  });
});

Deno.test("so are files that are being read, but no stream that has no reader", async () => {
  // Each step starts the next, so each must hold the end by itself.
  const job = `let lines = 0, size = 0;
    const open = () => fs.createReadStream("rows");
    const iterate = async () => { for await (const chunk of open()) size += chunk.length; await copy() };
    const copy = async () => {
      await stream.promises.pipeline(open(), fs.createWriteStream("copy"));
      print(lines, size, (await fs.promises.stat("copy")).size, (await fs.promises.readFile("copy")).length)
    };
    fs.readFile("rows", () => readline.createInterface({ input: open() }).on("line", () => lines++).on("close", iterate));
    open(); open().on("data", print).pause(); open().on("readable", () => {}); void 0`;
  const files = { rows: "123456789\n".repeat(1e5) };
  assert.deepEqual(await runShell(["--nodb", "--allow-write=.", "--eval", job], { files }), {
    stdout: "100000 1000000 1000000 1000000\n",
    stderr: "",
    exit: 0,
  });
});

Deno.test("TypeScript and static imports keep their line numbers", () =>
  fails(["--nodb", "job.ts"], {
    files: {
      "job.ts": "import { n } from './m.mjs'\ninterface Row {\n  n: number\n}\nconst row: Row = n.a.b",
      "m.mjs": "export const n = 1",
    },
  }, /job\.ts:5:22\n5 \| const row: Row/));

Deno.test("piped input names its lines, gives hints, goes on, and exits 1", async () => {
  const stdin =
    "1\nprint(“a”)\ntest> print(2)\nrs0 [direct: primary] shop> 3\n\nif (true) {\n  null.x\n}\nprint(\u00a04)\n[5,\n";
  const { stdout } = await fails(
    ["--nodb"],
    { stdin },
    /stdin:2:7[^]*curly quotes[^]*stdin:3:1\n[^]*prompt, "test>"[^]*prompt, "rs0 \[direct: primary\] shop>"[^]*stdin:7:8\n7 \| {3}null\.x/,
    /SyntaxError[^]*stdin:10/,
  );
  assert.equal(stdout, "1\n4\n");
});

Deno.test("in a pipe, a thrown string is placed, a pasted name is refused, and a broken line costs only itself", async () => {
  const stdin = [
    "function check(n) {\n  if (n > 1) throw `too many: ${n}`\n}",
    "sleep(1); check(2)",
    "try { throw { code: 5 } } finally { sleep(1) }",
    "use “shop”",
    "use shop\u200b",
    "print({ a: 1)",
    "6 * 7",
    "_ + 1",
  ].join("\n");
  const { stdout } = await fails(
    ["--nodb"],
    { stdin },
    /^Error: too many: 2\n {4}at stdin:2:20\n2 \| {3}if/,
    /Error: \{ code: 5 \}\n {4}at stdin:5:13\n/,
    /stdin:6:5[^]*curly quotes[^]*stdin:7:5[^]*invisible character[^]*stdin:8:13/,
  );
  assert.equal(stdout, "[Function: check]\n42\n43\n");
});

Deno.test("--bail stops at the first error", async () => {
  const { stdout } = await fails(["--nodb", "--bail"], { stdin: "print(1)\nnull.x\nprint(2)\n" }, /TypeError/);
  assert.equal(stdout, "1\n");
});

Deno.test("a program can drive the shell over a pipe", async () => {
  await using shell = await spawnShell(["--nodb"]);
  await shell.write("const n = 20\nn + 1\n");
  await shell.prints("21\n");
  await shell.write("n * 2;\n");
  await shell.prints("21\n40\n");
  await shell.closeInput();
  assert.equal((await shell.outcome()).exit, 0);
});

Deno.test("a script past the size limit is refused unread, and the shell goes on", async () => {
  const stdin = "fs.writeFileSync('big.js', ''); fs.truncateSync('big.js', 2 ** 30)\nload('big.js')\n'alive'\n";
  const { stdout } = await fails(
    ["--nodb", "--allow-write=."],
    { stdin },
    /size, 1024 MB, is over the limit of 256 MB/,
  );
  assert.equal(stdout, "alive\n");
});

Deno.test("a scripted run needs no home, and writes nothing there", async () => {
  await using shell = await spawnShell(["--nodb", "job.js"], {
    files: { "job.js": "print(config.get('inspectDepth'))" },
  });
  assert.equal((await shell.outcome()).stdout, "6\n");
  assert.deepEqual([...Deno.readDirSync(shell.home)], []);
  assert.deepEqual(await runShell(["--nodb", "--eval", "1"], { env: { HOME: "/no/such/home" } }), {
    stdout: "1\n",
    stderr: "",
    exit: 0,
  });
});
