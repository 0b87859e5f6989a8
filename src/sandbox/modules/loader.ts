// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import Module, { createRequire, isBuiltin, syncBuiltinESMExports } from "node:module";
import { isAbsolute, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { watchTransforms } from "../ending/transforms.ts";
import { watchPromises } from "../ending/waits.ts";
import { withCallerFrames } from "../errors/stack.ts";
import { guardChildProcesses } from "../platform/child-processes.ts";
import { guardFsLinks, guardSqliteLinks } from "../platform/link-guard.ts";
import { acceptStandardPaths } from "../platform/standard-streams.ts";
import { EsModules, importByDeno } from "./es-modules.ts";
import { isShippedCopy, preferOwnPackages } from "./own-packages.ts";
import { locate, NO_FILE } from "./paths.ts";
import { guardRequire } from "./require-guard.ts";
import { BeyondOwnLoader, compilesAsCommonJs, withPosition } from "./source.ts";

const { getBuiltinModule } = process;

/**
 * Deno's `randomUUID` calls that of the global `crypto`. In the shell that global is `node:crypto`, so it would
 * recurse.
 */
function mendRandomUuid(): void {
  const crypto = getBuiltinModule("node:crypto");
  crypto.randomUUID = () => crypto.webcrypto.randomUUID();
}

function adaptFs(): void {
  guardFsLinks();
  acceptStandardPaths(getBuiltinModule("node:fs"));
}

/** The changes that have yet to be made to Node's modules. Each loads its module, so it waits until that is needed. */
const adapters = new Map<string, () => void>([
  ["child_process", guardChildProcesses],
  ["crypto", mendRandomUuid],
  ["fs", adaptFs],
  ["sqlite", guardSqliteLinks],
  ["stream", watchTransforms],
  ["zlib", watchTransforms],
]);

function prepareModule(id: string): void {
  // A module that Deno's own loader loads can import these two without passing here, so they are adapted beforehand.
  const names = isBuiltin(id) ? [id.replace(/^node:|\/.*/g, "")] : ["child_process", "fs"];
  for (const name of names) {
    const adapt = adapters.get(name);
    if (adapt === undefined) continue;
    adapters.delete(name);
    adapt();
    syncBuiltinESMExports();
  }
}

export function builtinModule(name: string): unknown {
  if (isBuiltin(name)) prepareModule(name);
  return getBuiltinModule(name);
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
  preferOwnPackages();
  Reflect.set(process, "getBuiltinModule", builtinModule);
  const load = Reflect.get(Module, "_load");
  Reflect.set(Module, "_load", (id: string, ...rest: unknown[]) => {
    if (isBuiltin(id)) prepareModule(id);
    else watchPromises();
    return load.call(Module, id, ...rest);
  });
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
      throw error instanceof SyntaxError && !compilesAsCommonJs(text)
        ? withPosition(error, path, text, "async")
        : error;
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

/** Looks from the working folder first, as mongosh does, and then from the folder of the running script. */
export function createShellRequire(scriptFolder: () => string | undefined): NodeJS.Require {
  const base = requireIn(Deno.cwd());
  const pick = (id: string): NodeJS.Require => {
    const folder = scriptFolder();
    if (folder === undefined || isBuiltin(id)) return base;
    try {
      const found = base.resolve(id);
      return isShippedCopy(found) ? requireIn(folder) : base;
    } catch {
      return requireIn(folder);
    }
  };
  const require = (id: string): unknown => pick(id)(id);
  const resolve = (id: string, options?: { paths?: string[] }): string =>
    options?.paths ? base.resolve(id, options) : pick(id).resolve(id);
  return Object.assign(require, base, { resolve: Object.assign(resolve, base.resolve) });
}

/** Imports as the script at `path` would: relative to it, and packages from its node_modules. */
export async function importFrom(path: string | undefined, specifier: string, attributes: object): Promise<unknown> {
  const call = new Error();
  prepareModule(specifier);
  watchPromises();
  // A module may be importing itself, or one that is waiting for it, and must run to its end first.
  await undefined;
  try {
    return await importAs(path ?? join(Deno.cwd(), NO_FILE), specifier, attributes);
  } catch (error) {
    throw withCallerFrames(error, call);
  }
}

async function importAs(importer: string, specifier: string, attributes: object): Promise<unknown> {
  const id = locate(specifier, importer);
  if (isAbsolute(id)) {
    return await importFile(id, URL.parse(specifier)?.search ?? "", attributes);
  }
  if (/^\s*(npm|jsr):/i.test(id)) requireRegistryAccess(id);
  return await importByDeno(id, attributes);
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
