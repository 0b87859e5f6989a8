// Runs the guide's examples as they are written. A code block that starts with `// NAME` is a file. In a `console`
// block, a line that starts with `$ ` is a command, and the lines below it are all that it prints.
import { basename, delimiter, dirname } from "node:path";
import { MongoClient } from "mongodb";
import { assert } from "../support/assert.ts";
import { mongodPath, startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand, SHELL } from "../support/run.ts";
import { scratchFolder, writeFiles } from "../support/scratch.ts";
import { CODE_BLOCK, pagesIn, readPage } from "./pages.ts";

/** Lets the examples import `@x/shell`. */
const PROJECT_FILES = {
  "deno.json": JSON.stringify({ links: [PROJECT] }),
  "deno.lock": Deno.readTextFileSync(`${PROJECT}deno.lock`),
};

function examplesOf(text: string) {
  const blocks = [...text.matchAll(CODE_BLOCK)].map(([, kind, code]) => ({ kind, code }));
  const files = blocks.flatMap(({ code }) => [...code.matchAll(/^\/\/ (\S+)\n/g)].map(([, name]) => [name, code]));
  const commands = blocks.filter(({ kind }) => kind === "console")
    .flatMap(({ code }) => [...code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)])
    .map(([, line, output]) => ({ line, output }));
  return { files: Object.fromEntries(files), commands };
}

async function run(line: string, cwd: string, env: Record<string, string>) {
  const script = `shell=("$@"); dmsh() { "\${shell[@]}" "$@"; }; ${line}`;
  const PATH = dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH");
  return await runCommand(["bash", "-c", script, "bash", ...SHELL], {
    cwd,
    env: { PATH, DMSH_MONGOD: await mongodPath(), NO_COLOR: "1", ...env },
  });
}

Deno.test("the examples of the guide", async (t) => {
  await using server = await startMongod({ replicaSet: true });
  await using client = new MongoClient(server.uri());
  const env = { URI: server.uri("shop"), SERVER: server.host };

  for (const page of pagesIn("docs/guide")) {
    await t.step(basename(page), async () => {
      const text = readPage(page);
      assert.ok(examplesOf(text.split(/^## /m)[0]).commands.length > 0, "The page must open with an example");
      const { files, commands } = examplesOf(text);
      await using folder = await scratchFolder();
      const usesModule = text.includes('from "@x/shell"');
      await writeFiles(folder.path, { ...usesModule && PROJECT_FILES, ...files });
      await client.db("shop").dropDatabase();
      // With the `--require` that coverage puts in NODE_OPTIONS, Deno cannot find a linked package's npm dependencies.
      const pageEnv = usesModule ? { ...env, NODE_OPTIONS: "" } : env;
      for (const { line, output } of commands) {
        const { stdout, exit } = await run(`exec 2>&1; ${line}`, folder.path, pageEnv);
        assert.deepEqual({ line, output: stdout.replaceAll("\r\n", "\n"), exit }, { line, output, exit: 0 });
      }
    });
  }

  await t.step("the probe of a server that is down", async () => {
    await client.close();
    await server.kill();
    await using folder = await scratchFolder();
    const [probe] = examplesOf(readPage("docs/guide/containers.md")).commands;
    const { stdout, exit } = await run(probe.line, folder.path, env);
    assert.deepEqual([stdout, exit], ["", 1]);
  });
});
