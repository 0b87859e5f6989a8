// Programs of their own that import the module: with their own deno.json, and so without the worker-options flag.
import { assert } from "../support/assert.ts";
import { freePort, startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand, spawnCommand } from "../support/run.ts";
import { waitFor } from "../support/wait.ts";

const DENO = Deno.execPath();
const FOR_SHELL = [`--allow-run=${DENO}`, "--allow-env"];

function program(flags, code, env = {}) {
  const files = {
    "deno.json": JSON.stringify({ links: [PROJECT] }),
    "deno.lock": Deno.readTextFileSync(`${PROJECT}deno.lock`),
    "main.ts": `import * as dmsh from "@x/shell";\n${code}`,
  };
  return [[DENO, "run", "--quiet", "--no-prompt", ...flags, "main.ts"], { files, env }];
}

async function outputOf(flags, code, env) {
  const { stdout, stderr, exit } = await runCommand(...program(flags, code, env));
  assert.deepEqual({ stderr, exit }, { stderr: "", exit: 0 });
  return stdout.trimEnd().split("\n");
}

Deno.test("importing needs no permission, and a use that lacks one names it", async () => {
  const [names, shell, connection, asIfCompiled] = await outputOf(
    [],
    `console.log(Object.keys(dmsh).filter((name) => !/^Mongo.*Error$/.test(name)).join(" "));
     await dmsh.createShell().catch((error) => console.log(error.message));
     await dmsh.connect("127.0.0.1:${freePort()}").catch((error) => console.log(error.message));
     Object.defineProperty(Deno, "build", { value: { ...Deno.build, standalone: true } });
     await dmsh.createShell().catch((error) => console.log(error.message));`,
  );
  assert.equal(
    names,
    "BSON BSONRegExp BSONSymbol Binary Code DBRef Decimal128 Double Int32 Long MaxKey MinKey ObjectId " +
      "REWRITE_RUNTIME Timestamp UUID connect createShell rewrite",
  );
  assert.match(shell, /--unstable-worker-options.*--allow-run=.* --allow-env/);
  assert.match(asIfCompiled, /--unstable-worker-options.*use "deno run"/);
  assert.match(connection, /--allow-sys/);
});

Deno.test("rewrite needs only to read its parser", async () => {
  const { parserFiles } = await import("../../src/rewrite/parse/parser-files.ts");
  const lines = await outputOf(
    [`--allow-read=${parserFiles()[1]}`],
    `import vm from "node:vm";
     const later = () => Object.assign(Promise.resolve(20), { [Symbol.for("@@mongosh.syntheticPromise")]: true });
     const context = vm.createContext({ later });
     vm.runInContext(dmsh.REWRITE_RUNTIME, context);
     console.log(await vm.runInContext(await dmsh.rewrite("later() + 1"), context));`,
  );
  assert.deepEqual(lines, ["21"]);
});

Deno.test("programs with a server", async ({ step }) => {
  await using server = await startMongod();
  const uri = JSON.stringify(server.uri());

  await step("connect works with its least permissions, and the process ends by itself", async () => {
    const code = `await using db = await dmsh.connect(${uri});
      await db.getCollection("a").insertMany([{ n: 1 }, { n: 2 }]);
      console.log((await db.getCollection("a").find().batchSize(1).next()).n);`;
    assert.deepEqual(await outputOf([`--allow-net=${server.host}`, "--allow-env", "--allow-sys=osRelease"], code), [
      "1",
    ]);
  });

  await step("connect without --allow-net says so, and does not wait for the server", async () => {
    const code = `const error = await dmsh.connect(${uri}, { serverSelectionTimeoutMS: 0 }).catch((error) => error);
      console.log(error.message);`;
    const [refusal, advice] = await outputOf(["--allow-env", "--allow-sys=osRelease"], code);
    assert.match(refusal, /Requires net access/);
    assert.match(advice, /needs --allow-net/);
  });

  await step(
    "createShell works with its least permissions, keeps secrets, and leaves the home folder alone",
    async () => {
      const code = `
      const look = "[process.env.SECRET, process.env.SHARED, process.env.DMSH_PASSWORD, process.env.HOME].map(Boolean).join()";
      const shells = await Promise.all([{}, { env: ["SHARED"] }, { all: true }].map((permissions) =>
        dmsh.createShell({ uri: ${uri}, permissions })));
      for (const shell of shells) console.log((await shell.evaluate(look)).value);
      const [shell, , trusted] = shells;
      await shell.evaluate("print(config.get('displayBatchSize')); config.set('displayBatchSize', 1)");
      await shell.evaluate("log.getPath()").catch((error) => console.log(error.name));
      const atStart = "process.platform === 'linux' && fs.readFileSync('/proc/self/environ', 'utf8').includes('hunter2')";
      console.log((await trusted.evaluate(atStart)).value);
      await trusted.evaluate("process.exit(0)");
      await Promise.all(shells.map((each) => each[Symbol.asyncDispose]()));
      console.log("still here");`;
      const [command, options] = program(FOR_SHELL, code, { SECRET: "hunter2", SHARED: "1", DMSH_PASSWORD: "hunter2" });
      await using running = await spawnCommand(command, options);
      const lines = ["false,false,false,false", "false,true,false,false", "true,true,false,true", "20"];
      const stdout = [...lines, "MongoshRuntimeError", "false", "still here", ""].join("\n");
      assert.deepEqual(await running.outcome(), { stdout, stderr: "", exit: 0 });
      assert.deepEqual([...Deno.readDirSync(running.home)], []);
    },
  );

  await step(
    "a runaway regex costs the variables, not the shell; and the shell does not outlive its caller",
    async () => {
      const code = `
      const controller = new AbortController();
      const onOutput = (text) => text === "started" ? controller.abort() : console.log(text);
      const shell = await dmsh.createShell({ uri: ${uri}, onOutput });
      await shell.evaluate("/^(a+)+$/.test('a'.repeat(99) + Deno.stdout.writeSync(Buffer.from('started')))", { signal: controller.signal })
        .catch((error) => console.log(error.name));
      console.log((await shell.evaluate("db.a.countDocuments() + ' in process ' + process.pid + '.'")).value);`;
      await using running = await spawnCommand(...program(FOR_SHELL, code));
      await running.prints(/2 in process \d+\./);
      assert.match(running.output.stdout, /variables were lost[^]*MongoshInterruptedError/);
      running.kill("SIGKILL");
      const [, pid] = /process (\d+)/.exec(running.output.stdout);
      const state = () => new Deno.Command("ps", { args: ["-o", "stat=", "-p", pid] }).outputSync().stdout;
      await waitFor("the shell's process to end", () => /^\s*(Z|$)/.test(new TextDecoder().decode(state())));
    },
  );

  await step("the examples in the doc comments run", async () => {
    const command = [DENO, "test", "-A", "--doc", "--no-check", "mod.ts", "src/"];
    const { stdout, stderr, exit } = await runCommand(command, {
      cwd: PROJECT,
      env: { MONGODB_URI: server.uri("docs") },
    });
    assert.equal(exit, 0, stdout + stderr);
    assert.match(stdout, /create-shell\.ts/);
  });
});

Deno.test("run as the main module, it starts the shell, and drops a leading cli.ts", async () => {
  for (const first of [["cli.ts"], []]) {
    const outcome = await runCommand([DENO, "run", "-A", `${PROJECT}mod.ts`, ...first, "--nodb", "--eval", "6 * 7"]);
    assert.deepEqual(outcome, { stdout: "42\n", stderr: "", exit: 0 });
  }
});
