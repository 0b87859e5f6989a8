// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import Module, { createRequire, isBuiltin } from "node:module";
import { isAbsolute, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { guardChildProcesses } from "../child-processes.ts";
import { EsModules } from "./es-modules.ts";
import { watchFileWork } from "../file-work.ts";
import { locate, NO_FILE } from "./paths.ts";
import { BeyondOwnLoader, compilesAsCommonJs, withPlace } from "./source.ts";
import { guardRequire } from "./require-guard.ts";
import { placeAtCaller } from "../stack.ts";

let hasMendedUuid = false;

/** Any module of the user's may run programs. */
function prepareModule(id: string): void {
  if (!isBuiltin(id) || id.endsWith("child_process")) guardChildProcesses();
  if (!isBuiltin(id) || /^(node:)?fs\b/.test(id)) watchFileWork();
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
  return createRequire(join(folder, NO_FILE));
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
  const compile = Reflect.get(Module.prototype, "_compile");
  Reflect.set(Module.prototype, "_compile", function (this: Module, text: string, path: string, ...rest: unknown[]) {
    try {
      return compile.call(this, text, path, ...rest);
    } catch (error) {
      throw error instanceof SyntaxError && !compilesAsCommonJs(text) ? withPlace(error, path, text, "async") : error;
    }
  });
}

/** Deno's loader takes only what ours cannot: a file as text or bytes, a copy by `?query`, JSX or decorators. */
async function importFile(path: string, query: string, attributes: { type?: string }): Promise<unknown> {
  const { standalone } = Deno.build;
  const isCode = (attributes.type ?? "json") === "json";
  // A compiled binary's loader reads files without a look at the permissions.
  if (isCode && (standalone || query === "")) {
    try {
      return await esModules.import(path);
    } catch (error) {
      if (standalone || !(error instanceof BeyondOwnLoader)) throw error;
    }
  }
  if (standalone) Deno.openSync(path).close();
  return await importByDeno(pathToFileURL(path) + query, attributes);
}

function importByDeno(url: string, attributes: object): Promise<{ default: object }> {
  return import(url, { with: { ...attributes } as Record<string, string> });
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
  return Object.assign(require, base, { resolve: Object.assign(resolve, base.resolve) });
}

/** Imports as the script at `path` would: relative to it, and packages from its node_modules. */
export async function importFrom(path: string | undefined, specifier: string, attributes: object): Promise<unknown> {
  const call = new Error();
  prepareModule(specifier);
  // A module may be importing itself, or one that is waiting for it, and must run to its end first.
  await undefined;
  try {
    return await importAs(path ?? join(Deno.cwd(), NO_FILE), specifier, attributes);
  } catch (error) {
    throw placeAtCaller(error, call);
  }
}

async function importAs(importer: string, specifier: string, attributes: object): Promise<unknown> {
  const id = locate(specifier, importer);
  if (isAbsolute(id)) {
    return await importFile(id, URL.parse(specifier)?.search ?? "", attributes);
  }
  if (/^\s*(npm|jsr):/i.test(id)) requireRegistryAccess(id);
  const module = await importByDeno(id, attributes);
  // The named exports were bound before the guards were put in.
  return /^node:(child_process|fs|fs\/promises)$/.test(id) ? { ...module.default, default: module.default } : module;
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
