// Finds the file that an import means. Deno applies a package's `import` conditions only to the shell's own
// dependencies, and `require.resolve` takes no conditions, so the maps in package.json are read here.
// The package resolve.exports does not serve: it ranks patterns by length, takes them for regular expressions, and
// gives up at a nested condition that does not hold, so it finds other files than Node does.
import { createRequire, isBuiltin } from "node:module";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

type Target = string | null | Target[] | { [key: string]: Target };

interface Package {
  folder: string;
  name?: string;
  type?: string;
  exports?: Target;
  imports?: Target;
}

/** `require` resolves from a file, so code that has none, as at the prompt, gets this name in the working folder. */
export const NO_FILE = "shell";

const CONDITIONS = ["node", "import", "module-sync", "node-addons", "default"];

function isGranted(path: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

/** False for a package in Deno's cache, where only `require` may look. */
function isInGrants(importer: string): boolean {
  return isGranted(dirname(importer));
}

function exists(path: string): boolean {
  return process.getBuiltinModule("node:fs").existsSync(path);
}

function* foldersAbove(path: string): Generator<string> {
  for (let folder = path; folder !== dirname(folder);) yield folder = dirname(folder);
}

function readPackage(folder: string): Package | undefined {
  const path = join(folder, "package.json");
  // `require` names the file if it is not valid, and reads it once.
  return exists(path) ? { ...createRequire(path)(path), folder } : undefined;
}

/** The package that a file is part of. A script must not be asked about folders that it never named. */
export function packageAround(path: string): Package | undefined {
  for (const folder of foldersAbove(path)) {
    if (basename(folder) === "node_modules" || !isGranted(join(folder, "package.json"))) break;
    const found = readPackage(folder);
    if (found !== undefined) return found;
  }
}

function packageNamed(name: string, importer: string): Package | undefined {
  const own = packageAround(importer);
  if (own?.name === name && own.exports) return own;
  if (!isInGrants(importer)) return undefined;
  try {
    for (const folder of foldersAbove(importer)) {
      const modules = join(folder, "node_modules");
      if (exists(modules) && exists(join(modules, name))) return readPackage(join(modules, name));
    }
  } catch (error) {
    // `require` meets the same refusal, and says what to do about it.
    if (!(error instanceof Deno.errors.NotCapable)) throw error;
  }
}

/** Null where the package rules a path out, and undefined where no condition holds. */
function choose(target: Target): string | null | undefined {
  if (target === null || typeof target !== "object") return target;
  if (Array.isArray(target)) return target.map(choose).find(Boolean) ?? null;
  return Object.keys(target).filter((key) => CONDITIONS.includes(key)).map((key) => choose(target[key]))
    .find((chosen) => chosen !== undefined);
}

/** Of the patterns that fit, the one with the most before its `*` counts, and then the longest. */
function lookUp(map: Record<string, Target>, key: string): string | null | undefined {
  if (Object.hasOwn(map, key)) return choose(map[key]);
  const [best] = Object.keys(map).map((pattern) => pattern.split("*"))
    .filter((ends) => ends.length === 2 && key.length > ends.join("").length)
    .filter(([start, end]) => key.startsWith(start) && key.endsWith(end))
    .sort((a, b) => b[0].length - a[0].length || b[1].length - a[1].length);
  const filling = best && key.slice(best[0].length, key.length - best[1].length);
  return best && choose(map[best.join("*")])?.split("*").join(filling);
}

/** Nothing for a target that would lead out of the package. */
function fileIn({ folder }: Package, target: string | null | undefined): string | undefined {
  if (typeof target !== "string" || !target.startsWith("./")) return undefined;
  const path = decodeURIComponent(target.slice(2));
  return /(^|[\\/])(\.\.?|node_modules)([\\/]|$)/i.test(path) ? undefined : join(folder, path);
}

/** `@scope/name/file` is `@scope/name` and `/file`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const [name] = /^(?:@[^/]+\/)?[^/]*/.exec(specifier)!;
  return [name, specifier.slice(name.length)];
}

function exportedFile(specifier: string, importer: string): string | undefined {
  const [name, subpath] = splitSpecifier(specifier);
  const found = name === "" ? undefined : packageNamed(name, importer);
  if (!found?.exports) return undefined;
  const { exports } = found;
  const hasSubpaths = typeof exports === "object" && Object.keys(exports)[0]?.startsWith(".");
  return fileIn(found, lookUp(hasSubpaths ? exports as Record<string, Target> : { ".": exports }, `.${subpath}`));
}

/** What `#name` stands for: a file of the importer's package, or another package. */
function importedAs(specifier: string, importer: string): string | undefined {
  const own = packageAround(importer);
  const target = own?.imports ? lookUp(own.imports as Record<string, Target>, specifier) : undefined;
  if (typeof target !== "string") return undefined;
  return /^[\w@]/.test(target) ? locate(target, importer) : fileIn(own!, target);
}

/** TypeScript's imports often leave the extension out, or give that of the file that it would compile to. */
function fileAt(path: string, importer: string): string {
  const { realpathSync, statSync } = process.getBuiltinModule("node:fs");
  const endings = [".ts", ".js", "/index.ts", "/index.js"];
  const candidates = [path, path.replace(/(?<=\.[cm]?)js$/, "ts"), ...endings.map((ending) => path + ending)];
  const found = isInGrants(importer) && candidates.find((each) => exists(each) && statSync(each).isFile());
  if (!found) return createRequire(importer).resolve(path);
  // One file is one module, whichever link leads to it. But a link may be readable where its target is not.
  const real = realpathSync(found);
  return isGranted(real) ? real : found;
}

/** The path of the file, the `node:` name or the URL that the module at `importer` means. */
export function locate(specifier: string, importer: string): string {
  if (isBuiltin(specifier)) return specifier.replace(/^(node:)?/, "node:");
  try {
    const isPath = /^\.\.?([\\/]|$)/.test(specifier) || isAbsolute(specifier);
    if (isPath) return fileAt(resolve(dirname(importer), specifier), importer);
    const url = URL.parse(specifier);
    if (url !== null) return url.protocol === "file:" ? fileAt(fileURLToPath(url), importer) : specifier;
    const mapped = specifier.startsWith("#") ? importedAs(specifier, importer) : exportedFile(specifier, importer);
    // The rest is as for `require`: `main`, a package's plain files, and the errors.
    return mapped !== undefined && !isAbsolute(mapped) ? mapped : createRequire(importer).resolve(mapped ?? specifier);
  } catch (error) {
    if (Reflect.get(Object(error), "code") !== "MODULE_NOT_FOUND") throw error;
    const from = basename(importer) === NO_FILE ? "" : `, imported from ${importer}`;
    const message = (error as Error).message.replace(/\nRequire stack:.*/s, "").replace(/'.*'/, (name) => name + from);
    throw Object.assign(new Error(message), { code: "ERR_MODULE_NOT_FOUND" });
  }
}

/** `import.meta` for the module at `path`. */
export function metaOf(path: string): object {
  const url = pathToFileURL(path).href;
  const resolve = (specifier: string): string => {
    if (/^\.{0,2}\//.test(specifier) || URL.canParse(specifier)) return new URL(specifier, url).href;
    const id = locate(specifier, path);
    return isAbsolute(id) ? pathToFileURL(id).href : id;
  };
  return { url, filename: path, dirname: dirname(path), main: false, resolve };
}
