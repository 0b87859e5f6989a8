// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import { createRequire, isBuiltin, registerHooks } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import { guardChildProcesses } from "./child-processes.ts";
import { watchFileWrites } from "./file-writes.ts";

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

function locate(require: NodeJS.Require, id: string): string {
  return searchFor(id, () => require.resolve(id));
}

function checkReadable(url: string): void {
  if (url.startsWith("file:")) Deno.openSync(new URL(url)).close();
}

/** When `require` loads an ES module, Deno reads what that imports without a look at the permissions. */
function requireWithinGrants(require: NodeJS.Require, path: string): unknown {
  // What a hook throws comes back as a plain Error.
  let refusal: unknown;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      // A package that tries an optional dependency expects Node's error.
      const resolved = searchFor(specifier, () => next(specifier, context));
      try {
        if (context.conditions.includes("import")) checkReadable(resolved.url);
      } catch (error) {
        if (!(error instanceof Deno.errors.NotFound)) throw refusal = error;
      }
      return resolved;
    },
  });
  try {
    return require(path);
  } catch (error) {
    throw refusal ?? explainImport(error);
  } finally {
    hooks.deregister();
  }
}

const UNKNOWN_PACKAGE = /(?:^Import|Cannot resolve module) "([\w@][^":]*)" (?:not a dependency.* )?from "(.*)"/;

/** Deno resolves an ES module's imports by the shell's own deno.json, and would advise adding the package to that. */
function explainImport(error: unknown): unknown {
  const [, name, module] = error instanceof TypeError && UNKNOWN_PACKAGE.exec(error.message) || [];
  if (name === undefined) return error;
  return new TypeError(
    `Cannot import "${name}" from ${module}: an ES module cannot name a package in node_modules. ` +
      "Import the package in the script itself, or use a CommonJS build or an npm: specifier",
  );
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
    if (!/\bexports\b|\brequire\s*\(/.test(text)) return false;
    vm.compileFunction(text.replace(/^#!/, "//"));
    return true;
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
    const from = pick(id);
    return isBuiltin(id) ? from(id) : requireWithinGrants(from, locate(from, id));
  };
  const resolve = (id: string, options?: { paths?: string[] }): string =>
    options?.paths ? base.resolve(id, options) : locate(pick(id), id);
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
  else if (!URL.canParse(specifier)) url = pathToFileURL(locate(requireIn(folder), specifier)).href;
  else if (/^\s*(npm|jsr):/i.test(specifier)) requireRegistryAccess(specifier);
  // A compiled binary's loader reads files without a look at the permissions.
  if (Deno.build.standalone) checkReadable(url);
  if (isCommonJs(url)) {
    const exports = requireWithinGrants(requireIn(folder), fileURLToPath(url));
    return { ...exports as object, default: exports };
  }
  const module = await import(url, { with: { ...attributes } as Record<string, string> }).catch((error) => {
    throw explainImport(error);
  });
  // The named exports were bound before the guards were put in.
  return /^node:(child_process|fs|fs\/promises)$/.test(url) ? { ...module.default, default: module.default } : module;
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
