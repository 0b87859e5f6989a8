import { readdirSync } from "node:fs";
import { assert } from "../support/assert.ts";
import { mongodPath } from "../support/mongod.ts";
import { spawnShell } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";
import { claiming, evaluate, refusal, writeScript } from "./support.ts";

const record = (serverVersion, format = 1) => JSON.stringify({ format, serverVersion });

Deno.test("--local leaves alone a folder that holds other things, and a file", async () => {
  await using folder = await scratchFolder({ "data/thesis.txt": "mine" });
  await Deno.chmod(folder.path, 0o755);
  assert.match(await refusal(folder.path), /holds other files.*--local=DIR/);
  assert.match(await refusal(folder.join("data/thesis.txt")), /it is a file/);
  assert.deepEqual(readdirSync(folder.path, { recursive: true }).sort(), ["data", "data/thesis.txt"]);
  assert.equal((await Deno.stat(folder.path)).mode & 0o777, 0o755);
});

Deno.test("--local refuses a record that it cannot read", async () => {
  await using root = await scratchFolder({ "a/dmsh-local.json": record("9.0.0", 2), "b/dmsh-local.json": "{" });
  assert.match(await refusal(root.join("a")), /newer dmsh/);
  assert.match(await refusal(root.join("b")), /Cannot read .*dmsh-local\.json.*Restore it/);
});

Deno.test("--local refuses a server that cannot open the data, and says the way out", async () => {
  await using root = await scratchFolder({ "db/dmsh-local.json": record("6.0.5"), "db/data/WiredTiger": "" });
  const using = async (version, body = "exit 1") =>
    await refusal(root.join("db"), { DMSH_MONGOD: await writeScript(root.join("mongod"), claiming(version, body)) });
  assert.match(await using("5.0.9"), /5\.0\.9 cannot open .* 6\.0\.5.*DMSH_MONGOD to a mongod 6\.0,/);
  assert.match(await using("8.0.1"), /8\.0\.1 cannot open.*one major release at a time, first to 7\.0\./);
  const fault = JSON.stringify({ s: "F", msg: "Wrong mongod version", attr: { error: "too old" } });
  assert.match(await using("7.0.2", `echo '${fault}'; exit 62`), /Wrong mongod version: too old\n.*compatibility/);
  assert.equal(await Deno.readTextFile(root.join("db/dmsh-local.json")), record("6.0.5"));
});

Deno.test("--local records no server that failed to open data without a record", async () => {
  await using root = await scratchFolder({ "db/dmsh-local.lock": "", "db/data/WiredTiger": "" });
  const env = { DMSH_MONGOD: await writeScript(root.join("mongod"), claiming("8.0.1", "exit 62")) };
  assert.match(await refusal(root.join("db"), env), /needs another version/);
  assert.ok(!readdirSync(root.join("db")).includes("dmsh-local.json"));
});

Deno.test("--local lets a named mongod of a later minor release try the data, and none of an earlier one", async () => {
  await using root = await scratchFolder({ "db/dmsh-local.json": record("8.2.3"), "db/data/WiredTiger": "" });
  const using = async (version) =>
    await refusal(root.join("db"), {
      DMSH_MONGOD: await writeScript(root.join("mongod"), claiming(version, "exit 1")),
    });
  assert.match(await using("8.3.1"), /Upgrading the data .* from MongoDB 8\.2\.3 to 8\.3\.1/);
  for (const version of ["8.0.34", "9.1.0"]) assert.match(await using(version), /cannot open/);
});

Deno.test("--local goes on from an unfinished upgrade only once it is finished, and may go back", async () => {
  const unfinished = JSON.stringify({ format: 1, serverVersion: "6.0.5", featureVersion: "5.0" });
  await using root = await scratchFolder({ "db/dmsh-local.json": unfinished, "db/data/WiredTiger": "" });
  const using = async (version) =>
    await refusal(root.join("db"), {
      DMSH_MONGOD: await writeScript(root.join("mongod"), claiming(version, "exit 1")),
    });
  // 6.0 refuses the `confirm` that later releases need.
  assert.match(await using("7.0.2"), /^Mongosh.*Finish the upgrade from 5\.0 first.*Version: "6\.0" }\)\n/);
  assert.match(await using("5.0.9"), /^Returning the data .* from MongoDB 6\.0\.5 to 5\.0\.9/);
  assert.match(await using("4.4.0"), /cannot open.*DMSH_MONGOD to a mongod 6\.0 or 5\.0,/);
});

Deno.test("--local takes the way out from a server's refusal, where the record has no feature version", async () => {
  await using root = await scratchFolder({ "db/dmsh-local.json": record("8.0.23"), "db/data/WiredTiger": "" });
  const error = 'Invalid document in admin.system.version: { _id: "featureCompatibilityVersion", version: "7.0" }. See';
  const body = `printf '%s\\n' '${JSON.stringify({ s: "F", msg: "Wrong mongod version", attr: { error } })}'; exit 62`;
  const env = { DMSH_MONGOD: await writeScript(root.join("mongod"), claiming("8.3.7", body)) };
  assert.match(await refusal(root.join("db"), env), /from 7\.0 first: .* mongod 8\.0, .*"8\.0", confirm: true }\)\n/);
});

Deno.test("--local upgrades data by one major release, with a mongod that was named", async () => {
  await using root = await scratchFolder();
  const run = `exec "${await mongodPath()}" "$@"`;
  for (const version of ["20.0.1", "21.0.3"]) {
    const env = { DMSH_MONGOD: await writeScript(root.join("mongod"), claiming(version, run)) };
    assert.equal(await evaluate(root.join("db"), "db.a.insertOne({}).acknowledged", { env }), "true");
    assert.equal(JSON.parse(await Deno.readTextFile(root.join("db/dmsh-local.json"))).serverVersion, version);
  }
});

Deno.test("--local names what is wrong with DMSH_MONGOD", async () => {
  await using root = await scratchFolder();
  const using = (path) => refusal(root.join("db"), { DMSH_MONGOD: path });
  assert.match(await using(root.join("absent")), /DMSH_MONGOD .*no such file/);
  assert.match(await using(await writeScript(root.join("other"), "echo hello")), /does not answer as a mongod/);
  assert.match(await using(await writeScript(root.join("old"), claiming("4.4.0", ""))), /too old/);
});

Deno.test("Ctrl+C while the server starts ends the server too", async () => {
  await using root = await scratchFolder();
  const slow = `trap 'touch ../ended; exit' TERM; touch ../begun; for _ in $(seq 900); do sleep 0.1; done`;
  const env = { DMSH_MONGOD: await writeScript(root.join("mongod"), claiming("6.0.5", slow)) };
  await using shell = await spawnShell([`--local=${root.join("db")}`, "--eval", "1"], { env });
  await waitFor("the start", () => readdirSync(root.path).includes("begun"));
  shell.kill("SIGINT");
  assert.equal((await shell.outcome()).exit, 130);
  await waitFor("the end", () => readdirSync(root.path).includes("ended"));
});
