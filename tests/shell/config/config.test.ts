import { Buffer } from "node:buffer";
import { entryNamed } from "../../../src/cli/connection/named-entry.ts";
import { readConfig } from "../../../src/shell/config/file.ts";
import { DEFAULTS } from "../../../src/shell/config/options.ts";
import { assert } from "../../support/assert.ts";
import { runShell } from "../../support/process.ts";
import { configHome } from "../../support/config-home.ts";

Deno.test("two shells that change settings at once lose nothing, and the next run has them", async () => {
  const connections = { prod: { uri: "mongodb://db.example.com" } };
  await using home = await configHome({ connections });
  const run = (code) => runShell(["--nodb", "--eval", code], home);
  await Promise.all([
    run("for (let n = 1; n <= 40; n++) config.set('displayBatchSize', n); config.set('inspectDepth', Infinity)"),
    run("for (let n = 1; n <= 40; n++) config.set('historyLength', n); config.set('maxTimeMS', 5)"),
  ]);
  const { stdout } = await run(
    "['displayBatchSize', 'inspectDepth', 'historyLength', 'maxTimeMS'].map((name) => config.get(name))",
  );
  assert.equal(stdout, "[ 40, Infinity, 40, 5 ]\n");
  assert.deepEqual(readConfig(home.file).connections, connections);
  assert.equal((await Deno.stat(home.file)).mode & 0o777, 0o600);
});

Deno.test("a damaged config file is reported, is not quoted, and is never overwritten", async () => {
  const damaged = '{ "formatVersion": 1, "connections": { "prod": { "uri": hunter2';
  await using home = await configHome(damaged);
  const changed = await runShell(
    ["--nodb", "--eval", "config.set('inspectDepth', 2); config.get('inspectDepth')"],
    home,
  );
  assert.equal(changed.stdout, "2\n");
  assert.match(changed.stderr, /config\.json: it is not JSON[^]*"inspectDepth" was not saved/);
  const named = await runShell(["@prod", "--eval", "1"], home);
  assert.deepEqual([named.exit, named.stdout], [1, ""]);
  assert.match(named.stderr, /it is not JSON/);
  assert.doesNotMatch(changed.stderr + named.stderr, /hunter2/);
  assert.equal(await Deno.readTextFile(home.file), damaged);
});

Deno.test("a config file is read however it was saved, or the fault is named with its line", async () => {
  await using home = await configHome("");
  const text = '{\r\n"formatVersion": 1,\r\n"settings": { "editor": "é" }\r\n}';
  const read = (content) => {
    Deno.writeFileSync(home.file, Buffer.from(content));
    return readConfig(home.file);
  };
  for (const content of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le")]) {
    assert.equal(read(content).settings.editor, "é");
  }
  const faults = [
    [Buffer.from(text, "latin1"), /line 3 is not valid UTF-8/],
    [text.replace('"é"', "hunter2"), /^(?!.*hunter2).*not JSON at line 3\./],
    [text.replace("1,", "1"), /not JSON at line 3 column 1\./],
    ['{ "formatVersion":', /not JSON at its end/],
    [" \n", /it is empty/],
    [text.replace("1", '"1"'), /"formatVersion" that is a number/],
    [text.replace("1", "2"), /later release/],
  ];
  for (const [content, message] of faults) assert.throws(() => read(content), { message });
});

Deno.test("whatever is not understood in a named connection is an error", () => {
  const uri = "mongodb://db.example.com";
  const faults = [
    [{}, /names no connections/],
    [{ dev: { uri }, qa: { uri } }, /no such connection. It has @dev, @qa/],
    [{ prod: uri }, /must be an object/],
    [{ prod: {} }, /"uri" must be a mongodb:/],
    [{ prod: { uri, readonly: true } }, /unknown member "readonly". The members are uri, password, readOnly, confirm/],
    [{ prod: { uri, confrim: true } }, /unknown member "confrim"/],
    [{ prod: { uri, readOnly: "yes" } }, /"readOnly" must be true or false/],
    [{ prod: { uri, confirm: null } }, /"confirm" must be true or false/],
    [{ prod: { uri }, readOnly: true }, /"readOnly" .* is outside any connection/],
    [{ prod: { uri, password: "hunter2" } }, /^(?!.*hunter2).*"password" must be "prompt"/],
    [{ prod: { uri, password: { command: "pass show prod" } } }, /"password" must be/],
    [{ prod: { uri, grants: ["--readOnly"] } }, /"grants" must be a list of permission flags/],
    [{ prod: { uri, promptColor: "puce" } }, /"promptColor" must be one of red, green/],
  ];
  for (const [connections, message] of faults) {
    assert.throws(() => entryNamed("prod", { formatVersion: 1, settings: {}, connections }, "config.json"), {
      message,
    });
  }
});

Deno.test("the manual lists every setting", async () => {
  const manual = await Deno.readTextFile(new URL("../../../docs/reference/settings.md", import.meta.url));
  for (const name of Object.keys(DEFAULTS)) assert.ok(manual.includes(`| \`${name}\``), name);
});
