// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import { createRequire, isBuiltin } from "node:module";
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
function locate(require: NodeJS.Require, id: string): string {
  try {
    return require.resolve(id);
  } catch (error) {
    const refused = error instanceof Deno.errors.NotCapable && /"(.*node_modules)"/.exec(error.message)?.[1];
    if (!refused || id.startsWith(".") || isAbsolute(id)) throw error;
    const message = `Cannot find module '${id}': install it with npm in the working folder. ` +
      `If it is in a folder above, grant that, as in --allow-read=${refused}`;
    throw Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
  }
}

/** Deno takes any `.js` file for an ES module unless a package.json says otherwise, where Node looks at its text. */
function isCommonJs(url: string): boolean {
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
    return from(isBuiltin(id) ? id : locate(from, id));
  };
  return Object.assign(require, base, { resolve: (id: string) => locate(pick(id), id) });
}

/** TypeScript's imports often leave the extension out. */
function fileUrlOf(path: string): string {
  const endings = /\.([cm]?[jt]s|json)$/.test(path) ? [] : [".ts", ".js", "/index.ts", "/index.js"];
  const ending = endings.find((each) => process.getBuiltinModule("node:fs").existsSync(path + each));
  return pathToFileURL(path + (ending ?? "")).href;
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
  if (Deno.build.standalone && url.startsWith("file:")) Deno.openSync(new URL(url)).close();
  if (isCommonJs(url)) {
    const exports = requireIn(folder)(fileURLToPath(url));
    return { ...exports, default: exports };
  }
  const module = await import(url, { with: { ...attributes } as Record<string, string> });
  // The named exports were bound before the guards were put in.
  return /^node:(child_process|fs|fs\/promises)$/.test(url) ? { ...module.default, default: module.default } : module;
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
