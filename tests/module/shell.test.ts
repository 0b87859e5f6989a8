import { inspect } from "node:util";
import * as dmsh from "../../mod.ts";
import { assert } from "../support/assert.ts";
import { freePort, startMongod } from "../support/mongod.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";

const { createShell, MongoshInterruptedError } = dmsh;

function isRunning(pid) {
  return new Deno.Command("sh", { args: ["-c", `kill -0 ${pid}`] }).outputSync().success;
}

async function watchedShell(options) {
  const output = { stdout: "", stderr: "" };
  const shell = await createShell({ ...options, onOutput: (text, stream) => output[stream] += text });
  const valueOf = async (code) => (await shell.evaluate(code)).value;
  /** Starts code that prints "started", and waits for that. */
  async function begin(code) {
    const controller = new AbortController();
    output.stdout = "";
    const ending = shell.evaluate(code, { signal: controller.signal }).catch((error) => error);
    await waitFor("the code to start", () => output.stdout.includes("started"));
    return { ending, abort: (reason) => (controller.abort(reason), ending) };
  }
  return Object.assign(shell, { output, valueOf, begin });
}

Deno.test("createShell", async ({ step }) => {
  await using server = await startMongod();
  await using folder = await scratchFolder({ "note.txt": "granted" });
  await using db = await dmsh.connect(server.uri());
  await db.createUser({ user: "ann", pwd: "hunter2!", roles: [], mechanisms: ["SCRAM-SHA-1"] });
  const uri = `mongodb://ann:hunter2!@${server.host}/test`;
  await using shell = await watchedShell({ uri });
  const permissions = { read: false, write: [folder.path], env: false };
  await using other = await watchedShell({ uri, readOnly: true, permissions });
  const { valueOf, output } = shell;

  await step("gives the value and the shell's text", async () => {
    await shell.evaluate("db.items.insertMany(Array.from({ length: 25 }, (_, _id) => ({ _id })))");
    assert.deepEqual(await shell.evaluate("db.items.countDocuments()"), { value: 25, text: "25", hasMore: false });
    assert.deepEqual(await shell.evaluate("let kept = 1"), { value: undefined, text: "", hasMore: false });
    const { value, text } = await shell.evaluate("[Long(5), ISODate('2020-01-01'), NumberDecimal('1.0'), /a/g]");
    assert.deepEqual(value, [dmsh.Long.fromInt(5), new Date("2020-01-01"), new dmsh.Decimal128("1.0"), /a/g]);
    assert.match(text, /Long\('5'\),\s+ISODate\('2020-01-01T00:00:00.000Z'\)/);
    assert.deepEqual(await valueOf("db.items.deleteOne({ _id: -1 })"), { acknowledged: true, deletedCount: 0 });
    assert.ok((await valueOf("show dbs")).some(({ name }) => name === "test"));
    assert.equal(await valueOf("await Promise.resolve(kept)"), 1);
    assert.match(inspect(await valueOf("({ a: { b: { c: { d: { e: 'bottom' } } } } })")), /bottom/);
  });

  await step("a cursor gives its page", async () => {
    const first = await shell.evaluate("db.items.find()");
    assert.deepEqual([first.value.length, first.value[0], first.hasMore], [20, { _id: 0 }, true]);
    assert.match(first.text, /Type "it" for more$/);
    const rest = await shell.evaluate("it");
    assert.deepEqual([rest.value.length, rest.hasMore], [5, false]);
    assert.deepEqual(await valueOf("db.items.find({ _id: -1 })"), []);
    assert.equal((await valueOf("db.items.find().toArray()")).length, 25);
  });

  await step("what is no data does not make it fail", async () => {
    assert.deepEqual(await shell.evaluate("db"), { value: undefined, text: "test", hasMore: false });
    const value = await valueOf("var o = { f() {}, s: Symbol(), get g() { throw 1 }, c: db.a.find() }; o.o = o");
    assert.deepEqual({ ...value, o: value.o === value }, {
      f: undefined,
      s: undefined,
      g: undefined,
      c: undefined,
      o: true,
    });
    assert.equal((await valueOf("var list = null; for (let n = 0; n < 5e4; n++) list = { n, list }; list")).n, 49_999);
  });

  await step("a fault rejects with an error of the same class and fields", async () => {
    const errorOf = (code) => shell.evaluate(code).then(() => assert.fail(code), (error) => error);
    const duplicate = await errorOf("db.items.insertOne({ _id: 1 })");
    assert.ok(duplicate instanceof dmsh.MongoServerError);
    assert.deepEqual([duplicate.name, duplicate.code, duplicate.keyValue], ["MongoServerError", 11000, { _id: 1 }]);
    assert.equal(duplicate.hasErrorLabel("Any"), false);
    const bulk = await errorOf("db.items.insertMany([{ _id: 100 }, { _id: 1 }])");
    assert.ok(bulk instanceof dmsh.MongoBulkWriteError);
    assert.deepEqual([bulk.writeErrors[0].index, bulk.insertedCount], [1, 1]);
    const invalid = await errorOf("db.items.deleteOne()");
    assert.deepEqual([invalid instanceof dmsh.MongoshInvalidInputError, invalid.code], [true, "COMMON-10001"]);
    assert.ok(await errorOf("ObjectId('x')") instanceof dmsh.BSON.BSONError);
    assert.ok(await errorOf("1 +* 2") instanceof SyntaxError);
    assert.match((await errorOf("1;\nmissing()")).stack, /^ReferenceError: missing[^]*2 \| missing\(\)/);
    const own = await errorOf(
      "class Own extends RangeError { name = 'Own'; n = 5n }; throw new Own('m', { cause: 1 })",
    );
    assert.deepEqual([own instanceof RangeError, own.name, own.message, own.n, own.cause], [true, "Own", "m", 5n, 1]);
    assert.deepEqual((await errorOf("throw { code: 7 }")).cause, { code: 7 });
    assert.ok(await errorOf(5) instanceof dmsh.MongoshInvalidInputError);
  });

  await step("all output has reached onOutput when the result comes", async () => {
    Object.assign(output, { stdout: "", stderr: "" });
    await shell.evaluate(`
      print("a"); printjson({ b: 1 }); console.log("c"); console.dir(4); console.count("e"); console.table([6]);
      process.stdout.write("g"); Deno.stdout.writeSync(Buffer.from("h")); print("é".repeat(200000));
      console.error("i"); process.stderr.write("j"); console.assert(false, "k"); db.items.count(); log.info("l");
    `);
    assert.match(output.stdout, /^a\n{\n {2}b: 1\n}\nc\n4\ne: 1\n┌[^]*┘\nghé{200000}\n$/);
    assert.match(output.stderr, /^i\njAssertion failed: k\nDeprecationWarning: .*\n{.*"msg":"l"}\n$/);
    await shell.evaluate("void setTimeout(() => { throw new Error('late') })");
    await waitFor("the error of the timer", () => output.stderr.includes("Error: late"));
  });

  await step("a signal stops loops, sleeps, floods and the server's work, and variables stay", async () => {
    for (
      const code of [
        "while (true) {}",
        "sleep(1e6)",
        "while (true) print('x'.repeat(99))",
        "await new Promise(() => {})",
      ]
    ) {
      const error = await (await shell.begin(`try { print("started"); ${code} } catch { kept++ }`)).abort("why");
      assert.deepEqual([error instanceof MongoshInterruptedError, error.cause], [true, "why"]);
    }
    const busy = async () => (await db.currentOp({ "command.comment": "slow" })).inprog.length > 0;
    const query = await shell.begin("print('started'); db.items.find({ $where: 'sleep(1e5)' }).comment('slow').next()");
    await waitFor("the query to run", busy);
    assert.ok(await query.abort() instanceof MongoshInterruptedError);
    await waitFor("the query to end", async () => !await busy());
    assert.equal(await valueOf("kept"), 1);
  });

  await step("calls run in order, and one that is aborted before its turn never runs", async () => {
    await assert.rejects(shell.evaluate("kept++", { signal: AbortSignal.abort() }), MongoshInterruptedError);
    await assert.rejects(shell.evaluate("kept++", new AbortController().signal), /as { signal }/);
    const running = await shell.begin("print('started'); var order = []; sleep(1e6)");
    const controller = new AbortController();
    const first = valueOf("sleep(20); order.push(1)");
    const skipped = shell.evaluate("order.push(2)", { signal: controller.signal });
    const last = valueOf("order.push(3); [order, kept]");
    controller.abort();
    await assert.rejects(skipped, MongoshInterruptedError);
    assert.equal(await Promise.race([running.ending, "running"]), "running");
    await running.abort();
    assert.deepEqual([await first, await last], [1, [[1, 3], 1]]);
  });

  await step("an abort at any moment stops that call and no other", async () => {
    for (let round = 0; round < 20; round++) {
      const controller = new AbortController();
      const call = shell.evaluate(round % 2 ? "while (true) {}" : "1", { signal: controller.signal });
      const next = valueOf("sleep(1); kept");
      for (let turn = 0; turn < round % 5; turn++) await (round < 10 ? null : new Promise((go) => setTimeout(go)));
      controller.abort();
      await call.catch((error) => assert.ok(error instanceof MongoshInterruptedError));
      assert.equal(await next, 1);
    }
  });

  await step("shells share nothing, and each has its own permissions", async () => {
    await shell.evaluate("Array.prototype.mine = 1; config.set('displayBatchSize', 2); use elsewhere");
    const state = "[typeof kept, [].mine, config.get('displayBatchSize'), db.getName()]";
    assert.deepEqual(await other.valueOf(state), ["undefined", undefined, 20, "test"]);
    await assert.rejects(other.evaluate("db.items.drop()"), /read/i);
    const [write, read] = [`fs.writeFileSync("${folder.join("new")}", "")`, "fs.readdirSync('.')"];
    await other.evaluate(write);
    await shell.evaluate(read);
    const refused = [
      [other, read],
      [other, "Deno.env.get('PATH')"],
      [shell, write],
      [shell, `load("${folder.join("note.txt")}")`],
      [shell, "new Deno.Command('true').outputSync()"],
      [shell, `connect("127.0.0.1:${freePort()}")`],
    ];
    for (const [which, code] of refused) await assert.rejects(which.evaluate(code), Deno.errors.NotCapable, code);
  });

  await step("the password is not on the process's command line or in its environment", async () => {
    if (Deno.build.os !== "linux") return;
    const pid = await valueOf("process.pid");
    for (const file of ["cmdline", "environ"]) {
      assert.doesNotMatch(Deno.readTextFileSync(`/proc/${pid}/${file}`), /hunter2/);
    }
  });

  await step("quit ends that shell alone", async () => {
    const [quitting, later] = [other.evaluate("print('bye'); quit(3)"), other.evaluate("1")];
    for (const call of [quitting, later]) await assert.rejects(call, { name: "MongoshRuntimeError", exitCode: 3 });
    assert.match(other.output.stdout, /bye\n$/);
    assert.equal(await valueOf("kept"), 1);
  });

  await step("disposal ends even code that cannot be stopped", async () => {
    const pid = await valueOf("process.pid");
    const stuck = await shell.begin("/^(a+)+$/.test('a'.repeat(99) + Deno.stdout.writeSync(Buffer.from('started')))");
    const queued = shell.evaluate("1").catch((error) => error);
    await shell[Symbol.asyncDispose]();
    assert.ok(await stuck.ending instanceof MongoshInterruptedError);
    assert.match((await queued).message, /disposed/);
    assert.equal(isRunning(pid), false);
  });

  await step("a failed login is an error of the driver's class", async () => {
    const error = await createShell({ uri: uri.replace("2!", "3!") }).catch((error) => error);
    assert.deepEqual([error instanceof dmsh.MongoServerError, error.code], [true, 18]);
    assert.doesNotMatch(inspect(error), /hunter3/);
  });
});

Deno.test("a fault of onOutput, or the death of the process, rejects the call", async () => {
  await using shell = await createShell({ onOutput: () => assert.fail("mine") });
  await assert.rejects(shell.evaluate("print(1)"), /mine/);
  const { value: pid } = await shell.evaluate("process.pid");
  const call = shell.evaluate("sleep(1e6)");
  Deno.kill(pid, "SIGKILL");
  await assert.rejects(call, /has ended, with signal SIGKILL/);
});

Deno.test("createShell refuses options that would not do what they seem to", async () => {
  const cases = [
    [{ readonly: true }, /no option "readonly"/],
    [{ uri: "" }, /needs a connection string/],
    ["a string", /takes an object/],
    [{ onOutput: 1 }, /takes a function/],
    [{ permissions: "none" }, /are an object/],
    [{ permissions: { wirte: true } }, /have no "wirte"/],
    [{ permissions: { read: "folder" } }, /a list of strings/],
    [{ permissions: { write: [""] } }, /empty entry/],
    [{ permissions: { all: true, net: false } }, /cannot narrow "net"/],
  ];
  for (const [options, message] of cases) await assert.rejects(createShell(options), message);
});
