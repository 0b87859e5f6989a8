// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import Module, { createRequire, isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { guardChildProcesses } from "./child-processes.ts";
import { compilesAsCommonJs, EsModules } from "./es-modules.ts";
import { watchFileWrites } from "./file-writes.ts";
import { guardRequire } from "./require-guard.ts";

let hasMendedUuid = false;

/** Any module of the user's may run programs. */
function prepareModule(id: string): void {
  if (!isBuiltin(id) || id.endsWith("child_process")) guardChildProcesses();
  if (!isBuiltin(id) || /^(node:)?fs\b/.test(id)) watchFileWrites();
  if (id === "crypto" || id === "node:crypto") mendRandomUuid();
}

/** Deno's `randomUUID` calls that of the global `crypto`, which here is this very module. */
function mendRandomUuid(): void {
  const crypto = process.getBuiltinModule("node:crypto");
  if (!hasMendedUuid) crypto.randomUUID = () => crypto.webcrypto.randomUUID();
  hasMendedUuid = true;
}

export function builtinModule(name: string): unknown {
  prepareModule(name);
  return process.getBuiltinModule(name);
}

function requireIn(folder: string): NodeJS.Require {
  return createRequire(join(folder, "shell"));
}

/** The search for a package goes up through the folders, until it meets one that the script may not read. */
function searchFor<Found>(id: string, search: () => Found): Found {
  try {
    return search();
  } catch (error) {
    const refused = error instanceof Deno.errors.NotCapable && /"(.*node_modules)"/.exec(error.message)?.[1];
    if (!refused || id.startsWith(".") || isAbsolute(id)) throw error;
    const message = `Cannot find module '${id}': install it with npm in the working folder. ` +
      `If it is in a folder above, grant that, as in --allow-read=${refused}`;
    throw Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
  }
}

const esModules = new EsModules(importFrom);

/** Changes every `require` of this thread, a package's own too. Must run before any script does. */
export function adaptRequire(): void {
  guardRequire((path) => esModules.require(path));
  const resolveFilename = Reflect.get(Module, "_resolveFilename");
  // A package that tries an optional dependency expects Node's error.
  Reflect.set(Module, "_resolveFilename", (id: string, ...rest: unknown[]) => {
    return searchFor(id, () => resolveFilename.call(Module, id, ...rest));
  });
}

/** Deno resolves an ES module's imports by the shell's own deno.json, and so finds no package in node_modules. */
const UNKNOWN_PACKAGE = /(?:^Import|Cannot resolve module) "[\w@#][^":]*" (?:not a dependency.* )?from "/;

async function importFile(url: string, attributes: object): Promise<unknown> {
  const { realpathSync } = process.getBuiltinModule("node:fs");
  const path = fileURLToPath(url);
  if (esModules.has(path)) return await esModules.import(path);
  if (isCommonJs(url)) {
    const exports = requireIn(dirname(path))(path);
    return { ...exports, default: exports };
  }
  // A compiled binary's loader reads files without a look at the permissions.
  if (Deno.build.standalone && !("type" in attributes)) return await esModules.import(realpathSync(path));
  if (Deno.build.standalone) Deno.openSync(path).close();
  try {
    return await importByDeno(url, attributes);
  } catch (error) {
    if (!(error instanceof TypeError && UNKNOWN_PACKAGE.test(error.message))) throw error;
    return await esModules.import(realpathSync(path));
  }
}

function importByDeno(url: string, attributes: object): Promise<{ default: object }> {
  return import(url, { with: { ...attributes } as Record<string, string> });
}

/**
 * Deno takes any `.js` file for an ES module unless a package.json says otherwise, where Node looks at its text.
 * And a `.cjs` file that Deno imports cannot require a package.
 */
function isCommonJs(url: string): boolean {
  if (/^file:.*\.cjs$/.test(url)) return true;
  if (!/^file:.*\.js$/.test(url)) return false;
  try {
    const text = Deno.readTextFileSync(new URL(url));
    return /\bexports\b|\brequire\s*\(/.test(text) && compilesAsCommonJs(text);
  } catch {
    return false;
  }
}

/** Looks from the working folder first, as mongosh does, and then from the folder of the running script. */
export function createShellRequire(scriptFolder: () => string | undefined): NodeJS.Require {
  const base = requireIn(Deno.cwd());
  const pick = (id: string): NodeJS.Require => {
    const folder = scriptFolder();
    if (folder === undefined || isBuiltin(id)) return base;
    try {
      base.resolve(id);
      return base;
    } catch {
      return requireIn(folder);
    }
  };
  const require = (id: string): unknown => {
    prepareModule(id);
    return pick(id)(id);
  };
  const resolve = (id: string, options?: { paths?: string[] }): string =>
    options?.paths ? base.resolve(id, options) : pick(id).resolve(id);
  return Object.assign(require, base, { resolve });
}

/** TypeScript's imports often leave the extension out, or give that of the file that it would compile to. */
function fileUrlOf(path: string): string {
  const candidates = /\.([cm]?[jt]s|json)$/.test(path)
    ? [path, path.replace(/js$/, "ts")]
    : [".ts", ".js", "/index.ts", "/index.js"].map((ending) => path + ending);
  return pathToFileURL(candidates.find((each) => process.getBuiltinModule("node:fs").existsSync(each)) ?? path).href;
}

/** Imports as the script at `path` would: relative to it, and packages from its node_modules. */
export async function importFrom(path: string | undefined, specifier: string, attributes: object): Promise<unknown> {
  const folder = path === undefined ? Deno.cwd() : dirname(path);
  prepareModule(specifier);
  let url = specifier;
  if (/^\.\.?[\\/]/.test(specifier) || isAbsolute(specifier)) url = fileUrlOf(resolve(folder, specifier));
  else if (isBuiltin(specifier)) url = specifier.replace(/^(node:)?/, "node:");
  else if (!URL.canParse(specifier)) url = pathToFileURL(requireIn(folder).resolve(specifier)).href;
  else if (/^\s*(npm|jsr):/i.test(specifier)) requireRegistryAccess(specifier);
  if (url.startsWith("file:")) return await importFile(url, attributes);
  const module = await importByDeno(url, attributes);
  // The named exports were bound before the guards were put in.
  return /^node:(child_process|fs|fs\/promises)$/.test(url) ? { ...module.default, default: module.default } : module;
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
