// Holds the tree to the rules of docs/internals/architecture.md.
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { assert } from "../support/assert.ts";
import { PROJECT } from "../support/run.ts";

const MOST_LOOSE_FILES = 15;

/** The folders of tests/ that cross those of src/. */
const THEMES = ["docs", "faults", "parity", "shipping", "support"];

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

/** The text of each file, by its path under src/. */
const sources = new Map(
  (readdirSync(`${PROJECT}src`, { recursive: true }) as string[]).filter((name) => name.endsWith(".ts"))
    .map((name) => [name.replaceAll("\\", "/"), Deno.readTextFileSync(`${PROJECT}src/${name}`)]),
);
const paths = [...sources.keys()];

const folderOf = (path: string): string => path.split("/")[0];

/** The files that a file imports, by `import()` too. */
function importsOf(path: string, { withTypes }: { withTypes: boolean }): string[] {
  const source = sources.get(path)!;
  const code = withTypes ? source : source.replace(/^(?:import|export) type (?:\{|\*|\w+ from)[^;]*;/gm, "");
  return [...code.matchAll(/(?:from |import ?\(?)"(\.[^"]+)"/g)].map(([, specifier]) => join(dirname(path), specifier));
}

Deno.test("imports point one way", () => {
  const wrong = paths.flatMap((path) => {
    const allowed = [folderOf(path), ...MAY_IMPORT[folderOf(path)]];
    // The catalogue is typed against the code that it describes, and loads none of it.
    return importsOf(path, { withTypes: folderOf(path) !== "catalog" }).map(folderOf)
      .filter((folder) => !allowed.includes(folder)).map((folder) => `${path} -> ${folder}`);
  });
  // That one only names the Worker's module, and never loads it.
  assert.deepEqual(wrong, ["shell/worker-entry.ts -> sandbox"]);
});

Deno.test("no imports form a cycle at run time", () => {
  const cycles: string[] = [];
  const visited = new Set<string>();
  const visit = (path: string, trail: string[]): void => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    if (visited.has(path) || !sources.has(path)) return;
    visited.add(path);
    for (const imported of importsOf(path, { withTypes: false })) visit(imported, [...trail, path]);
  };
  for (const path of paths) visit(path, []);
  // The last of these imports is never called: it only has Deno pack the file.
  assert.deepEqual(cycles, ["cli/main.ts -> cli/start/launch.ts -> cli/start/restart.ts -> cli/main.ts"]);
});

Deno.test(`no folder directly under src/ has more than ${MOST_LOOSE_FILES} loose files`, () => {
  const loose = Map.groupBy(paths.filter((path) => path.split("/").length === 2), folderOf);
  assert.deepEqual([...loose].filter(([, files]) => files.length > MOST_LOOSE_FILES), []);
});

Deno.test("tests/ mirrors src/, beside a few themes", () => {
  const tests = (readdirSync(`${PROJECT}tests`, { recursive: true }) as string[])
    .map((name) => name.replaceAll("\\", "/")).filter((path) =>
      path.endsWith(".ts") && !THEMES.includes(folderOf(path))
    );
  assert.deepEqual(tests.filter((test) => !paths.some((path) => path.startsWith(`${dirname(test)}/`))), []);
});

Deno.test("only src/driver/ reaches the driver's private parts", () => {
  const reaches = /"mongodb\/|driver\/internals\.ts"|\b(?:client|driver|cursor|session|bulk) as (?:unknown as )?\{/;
  assert.deepEqual(paths.filter((path) => folderOf(path) !== "driver" && reaches.test(sources.get(path)!)), []);
});
