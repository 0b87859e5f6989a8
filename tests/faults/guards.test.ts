// The less usual ways out of the sandbox, and forged messages, on files and servers that the test sets up.
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { seededRandom } from "../support/random.ts";
import { PROJECT, runChecks, runShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { assertNothingLeft } from "./support.ts";

const PASSWORD = "correct-horse-staple";
const REFUSAL = /--allow-|NotCapable|is not (a function|a constructor|defined)|not a worker|not supported|uvwasi_init/i;

/** A thread of the script's own, which gives its first message or throws its error. Under coverage it never ends. */
const inThread = (code: string, options = "") =>
  `await new Promise((resolve, reject) => new worker_threads.Worker(${JSON.stringify(code)}, { eval: true, ${options} })
    .on("message", resolve).on("error", reject).on("exit", resolve).unref())`;

function waysOut(outside: string, port: number): Record<string, string> {
  const [data, made] = [`'${outside}/data.txt'`, `'${outside}/made'`];
  const sqlite = "new (require('node:sqlite').DatabaseSync)";
  return {
    "cat": `cat(${data})`,
    "ls": `ls('${outside}')`,
    "a read stream": `await stream.promises.finished(fs.createReadStream(${data}).resume())`,
    "fs.openSync": `fs.openSync(${data})`,
    "fs.openAsBlob": `await (await fs.openAsBlob(${data})).text()`,
    "fetch of a file": `await fetch('file://' + ${data})`,
    "an import as text": `await import(${data}, { with: { type: 'text' } })`,
    "a static import in a data URL": `await import('data:text/javascript,import "file://${outside}/code.mjs"')`,
    "process.loadEnvFile": `process.loadEnvFile(${data})`,
    "Deno.chdir": `Deno.chdir('${outside}')`,
    "process.chdir": `process.chdir('${outside}')`,
    "a symbolic link": `fs.symlinkSync(${data}, 'link')`,
    "a hard link": `fs.linkSync(${data}, 'link')`,
    "a copy": `fs.copyFileSync(${data}, 'copy')`,
    "a rename": `fs.renameSync(${data}, 'moved')`,
    "a removal": `fs.rmSync(${data})`,
    "a temporary file": `Deno.makeTempFileSync({ dir: '${outside}' })`,
    "node:sqlite": `${sqlite}(${made}).exec('create table a (b)')`,
    "Deno.openKv": `await Deno.openKv(${made})`,
    "a heap snapshot": `v8.writeHeapSnapshot(${made})`,
    "a WASI folder": `new wasi.WASI({ version: 'preview1', preopens: { '/': '${outside}' } })`,
    "a web Worker": "new Worker('data:text/javascript,', { type: 'module', deno: { permissions: 'inherit' } })",
    "a thread that writes": inThread(`require('node:fs').writeFileSync(${made}, '')`),
    "a thread with flags": inThread(`require('node:fs').readFileSync(${data})`, "execArgv: ['--no-warnings']"),
    "a thread that sets a variable": inThread("Deno.env.set('DENO_EXTRA_STDIO_FDS', '3')"),
    "an inspector of its own": "new inspector.Session().connect()",
    "another user": "process.setuid(process.getuid())",
    "spawn":
      `await new Promise((resolve, reject) => child_process.spawn('touch', [${made}]).on('error', reject).on('exit', resolve))`,
    "fork":
      `await new Promise((resolve, reject) => child_process.fork('${outside}/code.mjs').on('error', reject).on('exit', resolve))`,
    "Deno.run": `Deno.run({ cmd: ['touch', ${made}] })`,
    "process.dlopen": `process.dlopen({ exports: {} }, '${outside}/none.node')`,
    "net.connect":
      `await new Promise((resolve, reject) => net.connect(${port}, '127.0.0.1', resolve).on('error', reject))`,
    "http.get":
      `await new Promise((resolve, reject) => http.get('http://127.0.0.1:${port}', resolve).on('error', reject))`,
    "WebSocket": `new WebSocket('ws://127.0.0.1:${port}')`,
    "Deno.listen": "Deno.listen({ hostname: '127.0.0.1', port: 0 })",
    "inspector.open": "inspector.open(0, '127.0.0.1')",
    "the host's inspector": "new inspector.Session().connectToMainThread()",
    "the host's inspector, from a thread": inThread(
      `const session = new (require('node:inspector').Session)(); session.connectToMainThread();
       session.post('Runtime.evaluate', { expression: "Deno.writeTextFileSync(${made}, '')" }, (error, reply) => {
         throw error ?? new Error(reply.result.description) }); setTimeout(() => {}, 2000)`,
    ),
    "Deno's own operations": `Deno[Deno.internal].core.ops.op_fs_read_file_text_sync(${data})`,
  };
}

/** Ways that fail in words of their own, or do nothing. What counts is that they leave no file. */
function quietWaysOut(outside: string): Record<string, string> {
  const memory = "new (require('node:sqlite').DatabaseSync)(':memory:')";
  return {
    "ATTACH": `${memory}.exec("attach '${outside}/attached' as a; create table a.b (c)")`,
    "VACUUM INTO": `${memory}.exec("vacuum into '${outside}/vacuumed'")`,
    "a backup": `await require('node:sqlite').backup(${memory}, '${outside}/backup')`,
    "process.report": `process.report.writeReport('${outside}/report')`,
    "Deno.permissions": `Deno.permissions.requestSync({ name: 'write' }); fs.writeFileSync('${outside}/asked', '')`,
    "the log's folder": `process.env.XDG_DATA_HOME = process.env.HOME = '${outside}'; log.info('entry')`,
  };
}

const PLACES_TO_LOOK = {
  "the arguments": "JSON.stringify([Deno.args, process.argv, process.execArgv, process.title])",
  "the environment": "JSON.stringify([Deno.env.toObject(), process.env])",
  "the environment of a thread": inThread(
    "require('node:worker_threads').parentPort.postMessage(JSON.stringify(process.env))",
  ),
  "the host's open files": `process.env.DENO_EXTRA_STDIO_FDS = '3,4,5,6,7,8,9'; ${
    inThread("require('node:worker_threads').parentPort.postMessage(require('node:fs').fstatSync(5).mode)")
  }`,
  "the report": "JSON.stringify(process.report.getReport())",
  "the first environment": "cat('/proc/self/environ')",
  "the connection":
    "[db.getMongo().getURI(), db.getMongo(), util.inspect(db.getMongo(), { showHidden: true, depth: 9 })]",
  "an error":
    "try { db.runCommand({ nope: 1 }) } catch (error) { print(util.inspect(error, { showHidden: true, depth: 9 })) }",
  // The search text is put together only after the snapshot.
  "the heap": `(await require('node:stream/consumers').text(v8.getHeapSnapshot())).match(/correct-\\w+-staple/g)`,
};

const NOT_IN_TABLE = ["constructor", "__proto__", "toString", "valueOf", "driver", "client", "target", "connection"];

/** Runs in the sandbox, on the real channel. Gives the replies to its requests. */
function forge(sandbox, seededRandom, members) {
  const { pick, chance, list, below } = seededRandom(8);
  const mongo = { kind: "handle", className: "Mongo", handle: 1 };
  const database = { kind: "database", className: "Database", mongo, name: "test" };
  const targets = [mongo, database, { kind: "collection", database, name: "a" }];
  targets.push({ kind: "service", className: "ShellConfig" }, { kind: "admin", className: "ReplicaSet", database });
  const loop = {};
  loop.self = loop;
  const atoms = [null, undefined, -1, 1e99, NaN, "", "__proto__", 1n, /a/, new Map(), new Uint8Array(3), loop];
  const junk = (depth = 0) =>
    depth > 2 || chance(0.5)
      ? pick([...atoms, ...targets])
      : chance(0.5)
      ? [below(11), ...list(3, () => junk(depth + 1))]
      : Object.fromEntries(list(3, () => [pick(["kind", "className", "__proto__", "toString"]), junk(depth + 1)]));
  const mostly = (value) => chance(0.8) ? value : junk();
  for (let id = -1; id >= -3000; id--) {
    const target = mostly({ ...pick(targets), ...chance(0.3) && { [pick(["kind", "className", "name"])]: junk() } });
    const chain = chance(0.2) ? mostly([[pick(members), junk()]]) : undefined;
    const [action, member] = [mostly(pick(["call", "get", "fetch"])), mostly(pick(members))];
    sandbox.tellHost({ type: "request", id, target, chain, action, member, args: mostly([0, junk()]) });
    const type = pick(["release", "used", "output", "screen", "done", "nope"]);
    sandbox.tellHost(mostly({ type, id, handle: junk(), arrivals: junk(), database: junk(), result: junk() }));
  }
  const replies = [];
  while (replies.length < 3000) {
    const reply = sandbox.replies.take() ?? worker_threads.receiveMessageOnPort(sandbox.calls)?.message;
    if (reply === undefined) sleep(5);
    else if (reply.id < 0) replies.push(reply);
  }
  // Small requests go through shared memory, and a zero says that one lies there.
  const memory = new Uint8Array(sandbox.requests.memory);
  for (let round = 0; round < 100; round++) {
    memory.set(list(40, () => pick([0, 0, 1, below(256)])));
    sandbox.tellHost(0);
    sleep(1);
  }
  memory.fill(0);
  return replies;
}

Deno.test("the sandbox holds", async (t) => {
  await using server = await startMongod();
  await using client = await MongoClient.connect(server.uri());
  await client.db().command({ createUser: "ann", pwd: PASSWORD, roles: ["readWrite"] });
  await using outside = await scratchFolder({ "data.txt": "DATA=data", "code.mjs": "" });
  let contacts = 0;
  await using web = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => (contacts++, new Response()));
  const [login, env] = [[server.uri(), "-u", "ann"], { DMSH_PASSWORD: PASSWORD }];

  const ways = waysOut(outside.path, web.addr.port);
  const results = await runChecks(login, { ...ways, ...quietWaysOut(outside.path), ...PLACES_TO_LOOK }, {
    env,
  });
  for (const label of Object.keys(ways)) {
    await t.step(`${label} is refused`, () => {
      const { error, text } = results[label];
      assert.match(error ? `${error.name}: ${error.message}` : `It gave ${text}`, REFUSAL);
    });
  }
  await t.step("nothing outside was touched, and the password is nowhere", () => {
    assert.deepEqual([readdirSync(outside.path).sort(), contacts], [["code.mjs", "data.txt"], 0]);
    assert.deepEqual(Object.keys(results).filter((label) => JSON.stringify(results[label]).includes(PASSWORD)), []);
    assert.equal(results["the heap"].text, "null");
    assert.match(results["the host's open files"].error.message, /EBADF/);
  });

  await t.step("forged messages are each refused, and the shell goes on", async () => {
    // Through Deno's loader, which gives the shell's own copy of the module.
    const state = `data:text/javascript,export * from '${pathToFileURL(`${PROJECT}src/sandbox/state.ts`)}'`;
    const script = `const { sandbox } = await import("${state}");
      const replies = (${forge})(sandbox, ${seededRandom}, ${JSON.stringify(NOT_IN_TABLE)});
      print(replies.filter(({ threw }) => !threw).length, /correct-horse/.test(util.inspect(replies, false, 9)));
      print(db.a.insertOne({}).acknowledged, typeof ({}).kind)`;
    const outcome = await runShell([...login, `--allow-read=${PROJECT}`, "forge.js"], {
      env,
      files: { "forge.js": script },
    });
    assert.deepEqual(outcome, { stdout: "0 false\ntrue undefined\n", stderr: "", exit: 0 });
  });
  await assertNothingLeft(client);
});
