// Where `require` looks for a package that the shell ships too. Deno would take the shell's copy first.
import Module from "node:module";
import { basename, dirname, sep } from "node:path";
import { foldersWithPackage } from "../platform/file-lookup.ts";
import { splitSpecifier } from "./paths.ts";

type LookUp = (id: string, parent?: { filename?: string | null }) => string[] | null;

/** The folder of Deno's cache that holds all packages, from that of one: CACHE/registry/name/version. */
function cacheAround(folder: string, name: string): string {
  return name.split("/").reduce((path) => dirname(path), dirname(dirname(folder)));
}

/** The folders of the shell's copies that scripts have been given. */
const given = new Set<string>();

export function isShippedCopy(path: string): boolean {
  return given.values().some((folder) => path.startsWith(folder + sep));
}

/** From now on, the shell's copy of a package is only for scripts that have none of their own. */
export function preferOwnPackages(): void {
  const lookUp: LookUp = Reflect.get(Module, "_resolveLookupPaths");
  const preferring: LookUp = (id, parent) => {
    const paths = lookUp(id, parent);
    const [shipped, ...folders] = paths ?? [];
    if (folders.length === 0 || basename(shipped) === "node_modules") return paths;
    const [name] = splitSpecifier(id);
    // The packages in the cache keep the versions that they depend on.
    if (parent?.filename?.startsWith(cacheAround(shipped, name) + sep)) return paths;
    // The script's copy may lie above the folders that it may read. That must be an error, and not give ours.
    const own = foldersWithPackage(folders, name);
    if (own.length > 0) return own;
    given.add(shipped);
    return [shipped];
  };
  Reflect.set(Module, "_resolveLookupPaths", preferring);
}
