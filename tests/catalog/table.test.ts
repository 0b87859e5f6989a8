// The method table must say all there is, and no more.
import { readdirSync } from "node:fs";
import { ApiObject } from "../../src/api/api-object.ts";
import { classHelpText, firstPageText, methodHelpText } from "../../src/catalog/methods/help-text.ts";
import { HELPER_GROUPS } from "../../src/catalog/methods/helpers.ts";
import { hasOwnCode, METHOD_TABLE } from "../../src/catalog/methods/table.ts";
import { lowerShellCommands } from "../../src/rewrite/lower/shell-commands.ts";
import { CURSOR_METHODS } from "../../src/sandbox/proxies/cursor.ts";
import { SANDBOX_METHODS } from "../../src/sandbox/proxies/sandbox-methods.ts";
import { assert } from "../support/assert.ts";

const AsyncFunction = (async () => {}).constructor;

const METHODS = Object.entries(METHOD_TABLE).flatMap(([className, { methods }]) =>
  Object.entries(methods).map(([name, entry]) => ({ className, name, label: `${className}.${name}`, ...entry }))
);
const HELPERS = Object.values(HELPER_GROUPS).flatMap(({ helpers }) =>
  Object.entries(helpers).map(([label, entry]) => ({ label, name: label.split(".").at(-1), ...entry }))
);

const hostClasses = new Map();
for (const folder of ["api", "shell/services"]) {
  const root = new URL(`../../src/${folder}/`, import.meta.url);
  for (const file of readdirSync(root, { recursive: true }).filter((file) => file.endsWith(".ts"))) {
    for (const value of Object.values(await import(new URL(file, root).href))) {
      if (value?.prototype instanceof ApiObject) hostClasses.set(value.name, value);
    }
  }
}

function methodsOf(type): string[] {
  if (type === ApiObject) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(type.prototype))
    .filter(([name, { value }]) => typeof value === "function" && name !== "constructor");
  return [...own.map(([name]) => name), ...methodsOf(Object.getPrototypeOf(type))];
}

function assertNone(entries, isWrong) {
  assert.deepEqual(entries.filter(isWrong).map(({ label }) => label), []);
}

Deno.test("every method has a summary, and an example that parses and uses it", () => {
  const all = [...METHODS, ...HELPERS];
  assertNone(all, ({ summary }) => !/^[A-Z].{7,}[^.]$/.test(summary));
  assertNone(all, ({ options = {} }) => Object.values(options).some((text) => !text));
  assertNone(all, ({ name, example, deprecated }) => !(deprecated || example.includes(name)) || example.includes("\n"));
  assertNone(all, ({ example }) => {
    try {
      return !AsyncFunction(lowerShellCommands(example)?.text ?? example);
    } catch {
      return true;
    }
  });
  assertNone(
    METHODS,
    ({ returns }) => returns && returns !== "this" && returns !== "Array" && !(returns in METHOD_TABLE),
  );
});

Deno.test("every entry has its code", () => {
  // The globals that run in the sandbox are tried in a real shell, in help.test.ts.
  assertNone(METHODS, ({ className, name, runs }) => {
    if (runs !== "sandbox" && typeof hostClasses.get(className)?.prototype[name] !== "function") return true;
    if (!hasOwnCode({ runs })) return false;
    const own = { ...METHOD_TABLE[className].isCursor && CURSOR_METHODS, ...SANDBOX_METHODS[className] };
    return className !== "ShellApi" && !Object.hasOwn(own, name);
  });
});

Deno.test("every method of the host and of the proxies has an entry", () => {
  const bases = new Set([...hostClasses.values()].map((type) => Object.getPrototypeOf(type).name));
  const missing = [...hostClasses.keys()].filter((name) => !(name in METHOD_TABLE) && !bases.has(name));
  for (const [className, { methods, isCursor }] of Object.entries(METHOD_TABLE)) {
    // A class without any listed method never reaches a script.
    if (Object.keys(methods).length === 0) continue;
    const own = Object.keys({ ...isCursor && CURSOR_METHODS, ...SANDBOX_METHODS[className] });
    for (const name of new Set([...methodsOf(hostClasses.get(className) ?? ApiObject), ...own])) {
      const isListed = Object.hasOwn(methods, name);
      if (!isListed && name !== "toString" && name !== "toJSON") missing.push(`${className}.${name}`);
    }
  }
  assert.deepEqual(missing, []);
});

Deno.test("help fits the terminal", () => {
  for (const width of [60, 80, 120]) {
    const texts = [
      firstPageText(width),
      ...Object.keys(METHOD_TABLE).map((className) => classHelpText(className, width)),
      ...METHODS.map(({ className, name }) => methodHelpText(className, name, width).split("Example:")[0]),
    ];
    // A long word is never broken.
    const lines = texts.join("\n").split("\n").filter((line) => !/\S{40}/.test(line));
    assert.deepEqual(lines.filter((line) => line.length > width), []);
  }
  assert.ok(firstPageText(80).split("\n").length < 24);
});

Deno.test("a method that takes options lists some", () => {
  // These only pass on to the server whatever they are given.
  const passing = /^(StreamProcessor\.(stop|drop|sample)|Shard\.getShardedDataDistribution)$/;
  assertNone(METHODS, ({ className, name, label, options, deprecated }) => {
    if (passing.test(label)) return false;
    const parameters = /\(([^{]|\{\})*\{\n/.exec(`${hostClasses.get(className)?.prototype[name]}`)?.[0] ?? "";
    return /options\b/i.test(parameters) && options === undefined && !deprecated;
  });
});
