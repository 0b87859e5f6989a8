import { dirname, relative, resolve, sep } from "node:path";
import { readdirSync } from "node:fs";
import { assert } from "../support/assert.ts";
import { PROJECT } from "../support/run.ts";

const SHARED = ["catalog", "protocol", "formats", "bson", "inspect", "base"];
const MAY_IMPORT = {
  cli: ["repl", "shell", "api", "driver", "local", "rewrite", ...SHARED],
  repl: ["shell", "api", "rewrite", ...SHARED],
  module: ["shell", "api", "driver", "rewrite", ...SHARED],
  shell: ["api", "driver", "rewrite", ...SHARED],
  api: ["driver", ...SHARED],
  driver: ["bson", "inspect", "base"],
  local: ["base"],
  sandbox: ["rewrite", ...SHARED],
  rewrite: ["catalog", "base"],
  catalog: ["protocol", "formats", "inspect", "base"],
  protocol: ["formats", "bson", "inspect", "base"],
  formats: ["bson", "inspect", "base"],
  bson: ["inspect", "base"],
  inspect: ["base"],
  base: [],
};

Deno.test("imports point one way", () => {
  const root = resolve(PROJECT, "src");
  const areaOf = (path) => relative(root, path).split(sep)[0];
  const wrong = readdirSync(root, { recursive: true }).filter((name) => name.endsWith(".ts")).flatMap((name) => {
    const path = resolve(root, name);
    let source = Deno.readTextFileSync(path);
    // The catalogue is typed against the code that it describes, and loads none of it.
    if (areaOf(path) === "catalog") source = source.replace(/^import type [^;]*;/gm, "");
    const targets = [...source.matchAll(/(?:from |import\()"(\.[^"]+)"/g)];
    const areas = targets.map(([, specifier]) => areaOf(resolve(dirname(path), specifier)));
    const allowed = [areaOf(path), ...MAY_IMPORT[areaOf(path)]];
    return areas.filter((area) => !allowed.includes(area)).map((area) => `${name} -> ${area}`);
  });
  // That one only names the Worker's module, and never loads it.
  assert.deepEqual(wrong, [`shell${sep}worker-entry.ts -> sandbox`]);
});

Deno.test("only src/driver/ reaches the driver's private parts", () => {
  const root = resolve(PROJECT, "src");
  const reaches = /"mongodb\/|driver\/internals\.ts"|\b(?:client|driver|cursor|session|bulk) as (?:unknown as )?\{/;
  const outside = readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith(".ts") && !name.startsWith(`driver${sep}`));
  assert.deepEqual(outside.filter((name) => reaches.test(Deno.readTextFileSync(resolve(root, name)))), []);
});
