import { join } from "node:path";
import { appendHistory, readHistory } from "../../src/repl/history/file.ts";
import { masked } from "../../src/repl/history/masking.ts";
import { assert } from "../support/assert.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startTerminal } from "../support/terminal.ts";
import { startSession } from "./session.ts";

const MONGOSH_FILES = {
  ".mongodb/mongosh/mongosh_repl_history": "second()\rfirst()\n'newer'\nu = 'mongodb://ann:oldsecret@h/a'\n'older'\n",
  ".mongodb/mongosh/config": '{"enableTelemetry":true,"inspectDepth":0,"historyLength":"many","userId":"x"}',
};

Deno.test("history across runs", async (t) => {
  await using home = await scratchFolder(MONGOSH_FILES);
  const env = { HOME: home.path, XDG_DATA_HOME: home.join("data"), XDG_CONFIG_HOME: home.join("config") };
  const path = home.join("data", "dmsh", "history.jsonl");

  await t.step("a script at a terminal writes nothing in the home folder", async () => {
    await using script = await startTerminal(["--nodb", "--eval", "history().length"], { env });
    assert.equal(await script.exited, 0);
    assert.equal(script.screen(), "0");
    assert.deepEqual([...Deno.readDirSync(home.path)].map(({ name }) => name), [".mongodb"]);
  });

  await using first = await startSession(["--nodb"], { env });
  await t.step("a first run copies mongosh's history and settings, and changes neither", async () => {
    await first.shows("Copied your history and settings from mongosh.");
    assert.equal(await first.run("({ a: { b: 1 } })"), "{ a: [Object] }");
    assert.equal(await first.run("history().slice(0, 3).join()"), "'older',u = 'mongodb://ann:<redacted>@h/a','newer'");
    assert.equal(await first.run("history()[3]"), "first()\nsecond()");
    for (const [name, text] of Object.entries(MONGOSH_FILES)) {
      assert.equal(Deno.readTextFileSync(home.join(name)), text);
    }
  });

  await t.step("secrets can be recalled, but reach neither the file nor a script", async () => {
    await first.enter("void passwordPrompt()");
    await first.shows(/Enter password:$/);
    await first.untilPrompt(() => first.enter("asked-for"));
    assert.ok(!first.output().includes("asked-for"));
    for (const line of ["x = 'asked-for'", "x = { pwd: 'hunter2' }", "db.auth('ann', 'hunter3')"]) {
      await first.run(line);
    }
    await first.press("up");
    await first.shows(/> db.auth\('ann', 'hunter3'\)$/);
    await first.reset();
    const expected = ["x = '<redacted>'", 'x = { pwd: "<redacted>" }'];
    assert.deepEqual((await readHistory(path)).slice(-2), expected);
    assert.equal(await first.run("history().slice(-2).join()"), expected.join());
    assert.doesNotMatch(Deno.readTextFileSync(path), /hunter|asked-for|oldsecret/);
    assert.equal(Deno.statSync(path).mode & 0o777, 0o600);
  });

  await t.step("two shells share the file, and a crash loses nothing", async () => {
    await first.run("[1,\n2]");
    await using second = await startSession(["--nodb"], { env });
    assert.doesNotMatch(second.screen(), /Copied/);
    await second.press("up");
    await second.shows(/> \[1,\n\| 2\]$/);
    await second.reset();
    await second.run("'from second'");
    await first.run("'from first'");
    await second.kill("SIGKILL");
    assert.deepEqual((await readHistory(path)).slice(-3), ["[1,\n2]", "'from second'", "'from first'"]);
  });

  await t.step("historyLength and redactHistory take effect at once", async () => {
    await first.run("config.set('historyLength', 2); config.set('redactHistory', 'remove-redact')");
    await first.run(`'to ann@example.com now'`);
    await first.run("3");
    assert.deepEqual(await readHistory(path), ["'to <email> now'", "3"]);
  });

  await t.step("no entry is dropped while the config file is damaged, or asks for more", async () => {
    const kept = ["'to <email> now'", "3"];
    for (const text of ["{", '{"formatVersion":1,"settings":{"historyLength":"9"}}', '{"formatVersion":1}']) {
      Deno.writeTextFileSync(home.join("config", "dmsh", "config.json"), text);
      await first.run(`${kept.length} * 10`);
      kept.push(`${kept.length} * 10`);
      assert.deepEqual(await readHistory(path), kept);
    }
  });

  await t.step("a file of a later release is reported, and left alone", async () => {
    Deno.writeTextFileSync(path, '{"formatVersion":2}\n');
    await first.reset();
    assert.match((await first.run("4")).replaceAll("\n", ""), /Warning: cannot use .*later ?release.*4$/);
    assert.equal(Deno.readTextFileSync(path), '{"formatVersion":2}\n');
  });
});

Deno.test("the history file survives writers side by side, and a torn line", async () => {
  await using folder = await scratchFolder({ history: '{"formatVersion":1}\n"whole"\n"to' });
  const path = join(folder.path, "history");
  const entries = Array.from({ length: 8 }, (_, index) => `entry ${index}`);
  await Promise.all(entries.map((entry) => appendHistory(path, [entry], 100)));
  assert.deepEqual((await readHistory(path)).sort(), [...entries, "whole"]);
});

Deno.test("masking takes out secrets, and leaves the rest", () => {
  const cases = [
    ["db.createUser({ user: 'a', pwd: 'b' })", undefined],
    [
      'u = "mongodb+srv://a:p%40\'ss@h/d?proxyPassword=zz&w=1"',
      'u = "mongodb+srv://a:<redacted>@h/d?proxyPassword=<redacted>&w=1"',
    ],
    ["const adminPassword = `a\nb`", 'const adminPassword = "<redacted>"'],
    ['({ "secretAccessKey": "a\\"b", region: "eu" })', '({ "secretAccessKey": "<redacted>", region: "eu" })'],
    ["k = { local: { key: BinData(0, 'AAAA') } }", 'k = { local: { key: BinData(0, "<redacted>") } }'],
    ["x = { pwd: 'unclosed }", 'x = { pwd: "<redacted>"'],
    ["x = { “pwd”: “curly” }", 'x = { “pwd”: "<redacted>" }'],
    ["pass = 'a', bypass = 'b'", "pass = \"<redacted>\", bypass = 'b'"],
    ["db.users.find({ mail: 'a@b.org', key: 'k' })", "db.users.find({ mail: 'a@b.org', key: 'k' })"],
  ];
  const marked = [
    `k = { local: { key: "S" }, "local:next": { note: 1, key: BinData(0, "S") } }`,
    `kms["local:next"] = { key: Buffer.from("S") }; kms.local.key = "S"`,
    `const passwords = ["S",\n  "S"], names = ["ann"]`,
    `({ passwords: { "ann": "S", bob: ["S"] }, role: "read" })`,
    `passwords.push("S", "S"); passwords[2] = "S"; print("done")`,
    `for (const pwd of ["S", "S"]) print("next")`,
    `PASSWORD_PROD = process.env.PW ||\n "S"\nprint("done")`,
    `masterKey = BinData(0, "S"); options = { masterKey: { region: "eu" } }`,
    `JSON.parse('{"apiKeys": ["S"]}')`,
    `db.a.find({ tokenType: "bearer", secretary: "Ann", password: { $exists: true }, passed: "yes" })`,
    `token = db.sessions.findOne({ user: "ann" }); print("token: none", "yet")`,
  ];
  for (const entry of marked) cases.push([entry, entry.replaceAll('"S"', '"<redacted>"')]);
  cases.push([`k = { key: BinData(0, "${"A".repeat(128)}") }`, 'k = { key: BinData(0, "<redacted>") }']);
  for (const [entry, stored] of cases) assert.equal(masked(entry, "remove"), stored);
  assert.equal(masked(cases[0][0], "keep"), cases[0][0]);
});
