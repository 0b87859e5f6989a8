// Loads the driver a quarter faster. It is 130 CommonJS files, and requires much that a short run never uses.
import Module from "node:module";
import { join } from "node:path";

interface Parent {
  filename?: string;
  path: string;
}

/** The two steps of `require` that tools have long hooked into, in Node and in Deno. */
interface Loader {
  _load(id: string, parent?: Parent, ...rest: unknown[]): unknown;
  _resolveFilename(id: string, parent?: Parent, ...rest: unknown[]): string;
}

const DRIVER_FILE = /[\\/](?:mongodb|whatwg-url)[\\/](?:[^\\/]+[\\/])?lib[\\/]/;

/** For TLS, compression, passwords, cloud logins and non-ASCII names. The driver only reads members of these. */
const DEFERRED: ReadonlySet<string> = new Set([
  "http",
  "tls",
  "zlib",
  "dns",
  "fs/promises",
  "@mongodb-js/saslprep",
  "tr46",
]);

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

/** A proxy that loads its module when a member is first read. */
function deferred(load: () => unknown): object {
  let module: object | undefined;
  return new Proxy({}, { get: (_, key) => Reflect.get(module ??= load() as object, key) });
}

/** Imports the driver, so that later imports find it loaded. `require` is as it was afterwards. */
export async function loadDriver(): Promise<void> {
  const loader = Module as unknown as Loader;
  const { _load, _resolveFilename } = loader;
  const isDrivers = (parent?: Parent): parent is Parent => DRIVER_FILE.test(parent?.filename ?? "");
  const found = new Map<string, string>();
  // The full search reads package.json files and follows links for each of 700 requests, most of them repeats.
  loader._resolveFilename = (id, parent, ...rest) => {
    const search = (): string => _resolveFilename.call(loader, id, parent, ...rest);
    if (!id.startsWith(".") || !isDrivers(parent)) return search();
    const key = `${parent.path}\0${id}`;
    if (!found.has(key)) {
      const path = join(parent.path, id.endsWith(".js") ? id : `${id}.js`);
      found.set(key, isFile(path) ? path : search());
    }
    return found.get(key)!;
  };
  loader._load = (id, parent, ...rest) => {
    const load = (): unknown => _load.call(loader, id, parent, ...rest);
    return DEFERRED.has(id) && isDrivers(parent) ? deferred(load) : load();
  };
  try {
    await import("mongodb");
  } finally {
    Object.assign(loader, { _load, _resolveFilename });
  }
}
