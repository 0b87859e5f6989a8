// Files as users have them. They must open in every later release, so these texts never change.
import { entryNamed } from "../../../src/cli/connection/named-entry.ts";
import { readDataVersion } from "../../../src/local/folder.ts";
import { appendHistory, readHistory } from "../../../src/repl/history/file.ts";
import { readConfig } from "../../../src/shell/config/file.ts";
import { SettingsStore } from "../../../src/shell/config/store.ts";
import { assert } from "../../support/assert.ts";
import { scratchFolder } from "../../support/scratch.ts";

const CONFIG_1 = `{
  "formatVersion": 1,
  "settings": {
    "displayBatchSize": 50, "maxTimeMS": 9000, "inspectDepth": "Infinity", "inspectCompact": false,
    "showStackTraces": true, "format": "table", "editor": "code --wait", "historyLength": 20,
    "redactHistory": "remove-redact", "disableSchemaSampling": true, "disableLogging": true, "enableTelemetry": false
  },
  "connections": {
    "dev": { "uri": "mongodb://localhost/shop" },
    "qa": { "uri": "mongodb://ann@db.example.com", "password": "prompt", "readOnly": true },
    "ci": { "uri": "mongodb://ann@db.example.com", "password": { "env": "CI_PASSWORD" } },
    "prod": {
      "uri": "mongodb+srv://ann@cluster.example.com/shop", "password": { "command": ["pass", "show", "prod"] },
      "confirm": true, "grants": ["--allow-write=reports", "--deny-env", "-A"], "promptColor": "red"
    }
  }
}
`;
const HISTORY_1 = String.raw`{"formatVersion":1}
"use shop"
"db.orders.find({\n  name: \"é\"\n})"
`;
const LOCAL_1 = `{
  "format": 1,
  "serverVersion": "6.0.5"
}
`;

Deno.test("a config file of version 1 gives its settings and connections", async () => {
  await using folder = await scratchFolder({ "config.json": CONFIG_1 });
  const path = folder.join("config.json");
  const { settings, connections } = JSON.parse(CONFIG_1);
  const { values } = new SettingsStore(path, assert.fail);
  for (const [name, value] of Object.entries({ ...settings, inspectDepth: Infinity })) {
    assert.equal(values[name], value);
  }
  for (const name of Object.keys(connections)) {
    assert.deepEqual(entryNamed(name, readConfig(path), path), connections[name]);
  }
});

Deno.test("a history of version 1 is read, and added to", async () => {
  await using folder = await scratchFolder({ "history.jsonl": HISTORY_1 });
  await appendHistory(folder.join("history.jsonl"), ["it"], 10);
  assert.deepEqual(await readHistory(folder.join("history.jsonl")), [
    "use shop",
    'db.orders.find({\n  name: "é"\n})',
    "it",
  ]);
});

Deno.test("a --local record of version 1 gives the version of its data", async () => {
  await using folder = await scratchFolder({ "dmsh-local.json": LOCAL_1, "data/WiredTiger": "" });
  assert.equal(await readDataVersion(folder.path), "6.0.5");
});
