// The shell on a driver that is not the one it was written for. Each run gets a copy of the driver with one change.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { MongoClient } from "mongodb";
import { DRIVER_VERSION } from "../../src/base/version.ts";
import { assert } from "../support/assert.ts";
import { startMongod } from "../support/mongod.ts";
import { PROJECT, runCommand } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";

const DRIVER = dirname(dirname(fileURLToPath(import.meta.resolve("mongodb"))));

/** Each is a list of a file, a text in it, and what takes its place. */
const CHANGES = {
  "commands take another way out": [
    [
      "lib/sdam/server.js",
      "async command(operation, t",
      "command(...args) { return this.send(...args) }\nasync send(operation, t",
    ],
    ["lib/operations/execute_operation.js", "server.command(", "server.send("],
  ],
  "a command is built in another way": [
    ["lib/sdam/server.js", "operation.buildCommand(", "operation.constructor.prototype.buildCommand.call(operation, "],
  ],
  "replies are decoded in another place": [
    [
      "lib/cmap/wire_protocol/responses.js",
      "result.toObject(options)",
      "bson_1.deserialize(result.toBytes(), options)",
    ],
  ],
  "the decoding method has another name": [
    ["lib/cmap/wire_protocol/on_demand/document.js", "    toObject(options) {", "    decode(options) {"],
  ],
  "batches keep no encoded documents": [[
    "lib/bulk/ordered.js",
    "if (buffer != null)",
    "if (false)",
  ]],
  "the results of a bulk write are counted in another way": [
    ["lib/operations/client_bulk_write/results_merger.js", "this.currentBatchOffset = 0", "this.offset = 0"],
  ],
  "the pool has other fields": [["lib/cmap/connection_pool.js", "get checkedOutConnections", "get busy"]],
};

/** A cache of Deno's with its own copy of each package in the lock file. */
async function cacheWithOwnDriver() {
  const cache = await scratchFolder();
  const registry = dirname(dirname(DRIVER));
  const own = cache.join("npm", basename(registry));
  for (const id of Object.keys(JSON.parse(readFileSync(`${PROJECT}deno.lock`, "utf8")).npm)) {
    const [, name, version] = /^(.[^@]*)@([^_]*)/.exec(id);
    if (!existsSync(join(registry, name, version))) continue;
    cpSync(join(registry, name, version), join(own, name, version), {
      recursive: true,
      filter: (path) => !/\.(map|ts)$/.test(path),
    });
  }
  const driver = join(own, "mongodb", DRIVER_VERSION);
  return Object.assign(cache, {
    /** Disposal undoes the change. */
    change(edits) {
      for (const [file, text, replacement] of edits) {
        const source = readFileSync(join(driver, file), "utf8");
        assert.notEqual(source.replace(text, replacement), source, `${file} has no ${text}`);
        writeFileSync(join(driver, file), source.replace(text, replacement));
      }
      return { [Symbol.dispose]: () => edits.forEach(([file]) => cpSync(join(DRIVER, file), join(driver, file))) };
    },
  });
}

Deno.test("a driver that differs", async (t) => {
  await using server = await startMongod();
  await using client = await MongoClient.connect(server.uri());
  await using cache = await cacheWithOwnDriver();
  const deno = [
    Deno.execPath(),
    "run",
    "-A",
    "--cached-only",
    "--unstable-worker-options",
    `--config=${PROJECT}deno.json`,
  ];
  const options = { env: { DENO_DIR: cache.path } };
  const shell = (...args) => runCommand([...deno, `${PROJECT}src/cli/main.ts`, server.uri(), ...args], options);

  await t.step("only in its version runs, with a warning, and buildInfo() tells that version", async () => {
    using _ = cache.change([["package.json", `"version": "${DRIVER_VERSION}"`, '"version": "7.99.0"']]);
    const { stdout, stderr } = await shell("--eval", "[buildInfo().deps.nodeDriverVersion, db.a.countDocuments()]");
    assert.equal(stdout, "[ '7.99.0', 0 ]\n");
    assert.match(stderr, /^Warning: .*tested only with.*7\.99\.0\.\n$/);
  });

  for (const [name, edits] of Object.entries(CHANGES)) {
    await t.step(`is refused if ${name}`, async () => {
      using _ = cache.change(edits);
      const { stdout, stderr, exit } = await shell("--readOnly", "--eval", "print('ran'); db.a.insertOne({})");
      assert.deepEqual([stdout, exit, await client.db().collection("a").countDocuments()], ["", 1, 0]);
      assert.match(stderr, new RegExp(`it differs in .*Install dmsh with mongodb@${DRIVER_VERSION}`));
    });
  }

  await t.step("is refused by the module too", async () => {
    using _ = cache.change(CHANGES["commands take another way out"]);
    const program = `import { connect } from "${PROJECT}mod.ts";
      await connect("${server.uri()}", { readOnly: true }).catch(({ message }) => console.log(message));`;
    const { stdout, exit } = await runCommand([...deno, "main.ts"], { ...options, files: { "main.ts": program } });
    assert.match(stdout, /it differs in the way that it sends commands/);
    assert.equal(exit, 0);
  });
});
