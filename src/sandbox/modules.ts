// `require` and `import()` for scripts. Deno checks both against the Worker's permissions.
import { createRequire, isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { guardChildProcesses } from "./child-processes.ts";

/** Any module of the user's may run programs. */
function guardIfNeeded(id: string): void {
  if (!isBuiltin(id) || id.endsWith("child_process")) guardChildProcesses();
}

export function builtinModule(name: string): unknown {
  guardIfNeeded(name);
  return process.getBuiltinModule(name);
}

function requireIn(folder: string): NodeJS.Require {
  return createRequire(join(folder, "shell"));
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
    guardIfNeeded(id);
    return pick(id)(id);
  };
  return Object.assign(require, base, { resolve: (id: string) => pick(id).resolve(id) });
}

/** Imports as the script at `path` would: relative to it, and packages from its node_modules. */
export async function importFrom(path: string | undefined, specifier: string, attributes: object): Promise<unknown> {
  const folder = path === undefined ? Deno.cwd() : dirname(path);
  guardIfNeeded(specifier);
  let url = specifier;
  if (/^\.\.?[\\/]/.test(specifier) || isAbsolute(specifier)) url = pathToFileURL(resolve(folder, specifier)).href;
  else if (isBuiltin(specifier)) url = specifier.replace(/^(node:)?/, "node:");
  else if (!URL.canParse(specifier)) url = pathToFileURL(requireIn(folder).resolve(specifier)).href;
  else if (/^\s*(npm|jsr):/i.test(specifier)) requireRegistryAccess(specifier);
  // A compiled binary's loader reads files without a look at the permissions.
  if (Deno.build.standalone && url.startsWith("file:")) Deno.openSync(new URL(url)).close();
  const module = await import(url, { with: { ...attributes } as Record<string, string> });
  // The named exports were bound before the guards were put in.
  return url === "node:child_process" ? { ...module.default, default: module.default } : module;
}

/** Deno itself would fetch a package without asking. */
function requireRegistryAccess(specifier: string): void {
  if (Deno.permissions.querySync({ name: "net" }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Not allowed to fetch "${specifier}" from its registry: run again with --allow-net`);
}
