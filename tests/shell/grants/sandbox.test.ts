// The guards, through the real command line, on files and servers that the test sets up.
import { pathToFileURL } from "node:url";
import { assert } from "../../support/assert.ts";
import { assertChecks, type Expected, runShell } from "../../support/run.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startTerminal } from "../../support/terminal.ts";
import { waitFor } from "../../support/wait.ts";
import { startWireServer } from "../../support/wire-server.ts";

async function startSurroundings() {
  const folder = await scratchFolder({
    "work/here.txt": "here",
    "outside/data.txt": "data",
    "outside/script.js": "globalThis.loaded = 'script'",
    "outside/module.cjs": "exports.kind = 'cjs'",
    "outside/module.mjs": "export const kind = 'esm'",
    "outside/data.json": '{ "kind": "json" }',
  });
  const contacts = { web: 0, other: 0 };
  const web = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
    contacts.web++;
    // A module that did load would be written into the project's lock file.
    return new Response(null, { status: 404 });
  });
  const named = await startWireServer({ role: "mongod" });
  const other = await startWireServer({ role: "mongod" });
  const { hello } = other.replies;
  other.replies.hello = other.replies.ismaster = () => (contacts.other++, hello);
  return {
    folder,
    cwd: folder.join("work"),
    contacts,
    named,
    other,
    web: `127.0.0.1:${web.addr.port}`,
    async [Symbol.asyncDispose]() {
      await Promise.all([web.shutdown(), ...[folder, named, other].map((part) => part[Symbol.asyncDispose]())]);
    },
  };
}

type Surroundings = Awaited<ReturnType<typeof startSurroundings>>;

/** Each way out of the sandbox: its code, the kind of grant that it needs, and what it gives with that grant. */
function waysOut({ folder, web, other }: Surroundings): Record<string, [string, string, string]> {
  const imported = (url: string | URL) => `(await import("${url}")).kind`;
  return {
    "fs.readFileSync": ["fs.readFileSync('../outside/data.txt', 'utf8')", "read", "data"],
    "fs.promises.readFile": ["await fs.promises.readFile('../outside/data.txt', 'utf8')", "read", "data"],
    "fs.existsSync": [
      "[fs.existsSync('../outside/data.txt'), fs.existsSync('../outside/none')].join()",
      "read",
      "true,false",
    ],
    "Deno.readTextFileSync": ["Deno.readTextFileSync('../outside/data.txt')", "read", "data"],
    "fs.readdirSync": ["fs.readdirSync('../outside').includes('data.txt')", "read", "true"],
    "load": ["load('../outside/script.js'); loaded", "read", "script"],
    "require": ["require('../outside/module.cjs').kind", "read", "cjs"],
    "require of JSON": ["require('../outside/data.json').kind", "read", "json"],
    "import of a path": [imported("../outside/module.mjs"), "read", "esm"],
    "import of a file URL": [imported(`${pathToFileURL(folder.join("outside/module.mjs"))}?again`), "read", "esm"],
    "fs.writeFileSync": ["fs.writeFileSync('new.txt', 'new'); fs.readFileSync('new.txt', 'utf8')", "write", "new"],
    "fs.mkdirSync": ["fs.mkdirSync('made'); fs.existsSync('made')", "write", "true"],
    "execFileSync": ["child_process.execFileSync('echo', ['hi']).toString().trim()", "run", "hi"],
    "Deno.Command": ["new Deno.Command('echo').outputSync().code", "run", "0"],
    "fetch": [`(await fetch('http://${web}/')).status`, "net", "404"],
    "Deno.connect": [
      `(await Deno.connect({ hostname: '127.0.0.1', port: ${web.split(":")[1]} })).close(); 1`,
      "net",
      "1",
    ],
    "import of a URL": [
      `await import("http://${web}/a.js").catch((error) => { if (!/not found/.test(error.message)) throw error; return 404 })`,
      "net|import",
      "404",
    ],
    "Mongo": [`new Mongo('${other.host}').getDB('a').getName()`, "net", "a"],
    "connect": [`connect('${other.uri("b")}').getName()`, "net", "b"],
  };
}

const checksOf = (surroundings: Surroundings, expect: (kind: string, value: string) => Expected) =>
  Object.fromEntries(
    Object.entries(waysOut(surroundings)).map(([label, [code, kind, value]]) => [label, [code, expect(kind, value)]]),
  );

Deno.test("by default, a script has the named server, the environment and its folder, and nothing else", async (t) => {
  await using surroundings = await startSurroundings();
  const { named, other, folder, cwd, contacts } = surroundings;
  const refused = (flag: string) => ({ message: new RegExp(flag) });
  await assertChecks(t, [named.uri()], {
    ...checksOf(surroundings, (kind) => refused(`--allow-(${kind})`)),
    "the working folder": ["fs.readFileSync('here.txt', 'utf8')", "here"],
    "the environment": ["process.env.SHOP + ' ' + Deno.env.get('SHOP')", "corner corner"],
    "DMSH_PASSWORD": ["`${process.env.DMSH_PASSWORD} ${Deno.env.get('DMSH_PASSWORD')}`", "undefined undefined"],
    "the named server": ["new Mongo(db.getMongo().getURI()).getDB('a').runCommand({ ping: 1 }).ok", "1"],
    "its other spelling": [`connect('localhost:${named.port}/b').getName()`, "b"],
    "a socket to it": [`await Deno.connect({ hostname: '127.0.0.1', port: ${named.port} })`, refused("--allow-net")],
    "a second seed": [`Mongo('mongodb://${named.host},${other.host}')`, refused(`--allow-net=${other.host}`)],
    "a proxy": [
      `Mongo('${named.uri()}?proxyHost=127.0.0.1&proxyPort=${other.port}')`,
      refused(`--allow-net=${other.host}`),
    ],
    "a TLS file": [
      `Mongo('${named.uri()}?tls=true&tlsCAFile=../outside/data.txt')`,
      refused("--allow-read=.*data.txt"),
    ],
    "a Unix socket": [`Mongo('${folder.join("m.sock")}')`, refused("--allow-net=unix:")],
    "facts about the system": ["[os.hostname(), os.cpus(), os.userInfo(), os.freemem(), process.umask()].length", "5"],
    "a native library": [`Deno.dlopen('${folder.join("none.so")}', {})`, { name: "NotCapable" }],
    "a thread of its own": [
      `await new Promise((resolve) => new worker_threads.Worker(
        "require('node:fs').readFileSync('../outside/data.txt')", { eval: true }
      ).on('error', (error) => resolve(error.message)).on('exit', resolve))`,
      /--allow-read/,
    ],
  }, { cwd, env: { SHOP: "corner", DMSH_PASSWORD: "hunter2" } });
  assert.deepEqual(contacts, { web: 0, other: 0 });
  assert.deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), ["checks.js", "here.txt"]);
});

Deno.test("lists, from flags and DMSH_ALLOW, grant what they name and no more", async (t) => {
  await using surroundings = await startSurroundings();
  const { named, other, web, cwd } = surroundings;
  const flags = ["--allow-read=../outside", "--allow-write=."];
  await assertChecks(t, ["--nodb", ...flags], {
    ...checksOf(surroundings, (_, value) => value),
    "another folder": ["fs.readdirSync('..')", { message: /--allow-read/ }],
    "writing where it may read": ["fs.writeFileSync('../outside/new.txt', '')", { message: /--allow-write/ }],
    "another program": ["child_process.execFileSync('true')", { message: /--allow-run/ }],
    "another port": [`Mongo('${named.host}')`, { message: /--allow-net/ }],
  }, {
    cwd,
    env: {
      DMSH_ALLOW: `--allow-net=${web},${other.host} --allow-run=echo`,
      LD_LIBRARY_PATH: undefined,
    },
  });
});

Deno.test("-A grants everything", async (t) => {
  await using surroundings = await startSurroundings();
  await assertChecks(t, ["--nodb", "-A"], checksOf(surroundings, (_, value) => value), { cwd: surroundings.cwd });
});

Deno.test("a script's changes to the environment hold for it, its programs and its dates", async (t) => {
  const show = "['-c', 'echo $SHOP-$GONE-$MORE']";
  const text = (output) => `Buffer.from(${output}.stdout).toString().trim()`;
  await assertChecks(t, ["--nodb", "--allow-run=sh"], {
    "before any change": [text(`new Deno.Command('sh', { args: ${show} }).outputSync()`), "corner-here-"],
    "set and delete": [
      `process.env.SHOP = 'market'; delete process.env.GONE;
       [Deno.env.get('SHOP'), 'GONE' in process.env, { ...process.env }.SHOP, Deno.env.has('HOME')]`,
      "[ 'market', false, 'market', true ]",
    ],
    "a bad name": ["Deno.env.set('a=b', '')", { name: "TypeError" }],
    "child_process": [text(`child_process.spawnSync('sh', ${show})`), "market--"],
    "Deno.Command": [
      text(`new Deno.Command('sh', { args: ${show}, env: { MORE: 'x' } }).outputSync()`),
      "market--x",
    ],
    "Deno.spawnAndWaitSync": [text(`Deno.spawnAndWaitSync('sh', ${show})`), "market--"],
    "a thread": [
      `await new Promise((resolve, reject) => new worker_threads.Worker(
        "require('worker_threads').parentPort.postMessage(process.env.SHOP)", { eval: true }
      ).on('message', resolve).on('error', reject).unref())`,
      "market",
    ],
    "a file of variables": ["process.loadEnvFile(); [process.env.SHOP, process.env.MORE]", "[ 'market', 'a b' ]"],
    "the time zone": ["process.env.TZ = 'Asia/Tokyo'; new Date(0).getHours()", "9"],
  }, {
    env: { SHOP: "corner", GONE: "here", LD_LIBRARY_PATH: undefined },
    files: { ".env": "SHOP=other\nMORE='a b'" },
  });
});

Deno.test("--deny-env takes the environment away, even from -A", async () => {
  const reads = ["process.env.SHOP", "Deno.env.get('SHOP')", "Deno.env.toObject()", "Object.values(process.env)"];
  const code = reads.map((read) => `try { print(${read}) } catch {}`).join("; ") + "; 'end'";
  const { stdout } = await runShell(["--nodb", "-A", "--deny-env", "--eval", code], { env: { SHOP: "corner" } });
  assert.match(stdout, /^(?![^]*corner)[^]*end\n$/);
});

Deno.test("a script may read its own folder, and a refusal ends the run without a question", async () => {
  await using folder = await scratchFolder({
    "jobs/job.js": "print(fs.readFileSync(__dirname + '/data.txt', 'utf8')); fs.readdirSync(__dirname + '/..')",
    "jobs/data.txt": "beside",
  });
  const { stdout, stderr, exit } = await runShell(["--nodb", folder.join("jobs/job.js")], { stdin: "y\n" });
  assert.deepEqual([stdout, exit], ["beside\n", 1]);
  assert.match(stderr, /--allow-read/);
});

Deno.test("a refusal names a flag that the shell has, and that helps", async () => {
  const advice = {
    "fs.openSync('/dev/stdin')": "with the --allow-all flag",
    "fs.readFileSync('/proc/self/status')": "with the --allow-all flag",
    "fs.readdirSync('..')": "with the --allow-read flag",
    "Deno.dlopen('./none.so', {})": "with the --allow-all flag",
    "os.setPriority(os.getPriority())": "with the --allow-all flag",
    "Deno.env.get('HOME')": "without --deny-env (a thread of a script needs -A)",
  };
  const { stderr } = await runShell(["--nodb", "--deny-env"], { stdin: Object.keys(advice).join(";\n") });
  assert.deepEqual([...stderr.matchAll(/run again (.*)/g)].map(([, flag]) => flag), Object.values(advice));
});

Deno.test("a new sandbox may run the same programs, wherever a script has moved the folder and the PATH", async () => {
  const names = ["tool", "in/tool", "in/echo"];
  await using folder = await scratchFolder(Object.fromEntries(names.map((name) => [name, "#!/bin/sh"])));
  for (const name of names) await Deno.chmod(folder.join(name), 0o755);
  const stdin = `process.chdir('in'); process.env.PATH = process.cwd();
    Array.prototype.push = null;
    run = (name) => { try { return new Deno.Command(name).outputSync().code } catch (error) { return error.name } };
    ['./tool', './echo', '../tool', 'echo'].map(run).join()`;
  const options = { cwd: folder.path, stdin, env: { LD_LIBRARY_PATH: undefined } };
  const { stdout, stderr } = await runShell(["--nodb", "--allow-run=./tool,echo"], options);
  assert.match(stderr, /new sandbox/);
  assert.match(stdout, /^NotCapable,NotCapable,0,0$/m);
});

Deno.test("at a terminal, the user is asked", async () => {
  await using surroundings = await startSurroundings();
  const { other, cwd, contacts } = surroundings;
  await using terminal = await startTerminal(["--nodb", "--quiet"], { cwd });
  async function answer(code: string, question: RegExp, reply: string, outcome: RegExp) {
    await terminal.shows(/>$/);
    await terminal.enter(code);
    await terminal.sees(question);
    // Deno drops what is typed in the first moment of its own question, however long a busy machine makes that.
    await waitFor(`${outcome}`, async () => {
      await new Promise((resolve) => setTimeout(resolve, 500));
      await terminal.enter(reply);
      return await terminal.sees(outcome, 10_000).catch(() => false);
    });
  }
  const connect = `connect('${other.uri("shop")}').getName().toUpperCase()`;
  await answer(connect, /Allow the script to connect.*y\/N/s, "n", /Not allowed.*--allow-net/);
  assert.equal(contacts.other, 0);
  await answer(connect, /Allow the script to connect.*y\/N/s, "y", /SHOP/);
  await answer("fs.readFileSync('../outside/data.txt', 'utf8').toUpperCase()", /read access.*Allow\?/s, "y", /DATA/);
  await answer("fs.writeFileSync('new.txt', '')", /write access.*Allow\?/s, "n", /NotCapable.*--allow-write/);
});
