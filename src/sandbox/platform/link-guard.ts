// Deno compares a path with the grants as it is spelled, so a symbolic link in a granted folder would lead a write
// anywhere. Its file functions share no step that could be hooked, so each one that writes is checked here.
import { Buffer } from "node:buffer";
import { dirname, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { AnyFunction } from "../calls/caller.ts";
import { checkLinks } from "./file-lookup.ts";

/** Looks at a function's arguments before it runs, and throws if it must not. */
type Check = (args: unknown[]) => void;

const { nextTick } = process;
const querySync = Deno.permissions.querySync.bind(Deno.permissions);

/** Asking the host costs twenty times what a small write does, so a path that has passed is trusted for this long. */
const TRUST_MS = 100;
const trusted = new Set<string>();
let trustedSince = 0;

/** False also where the Worker cannot tell, since it may not read the folder. */
function isFreeOfLinks(path: string): boolean {
  const folder = dirname(resolve(path));
  if (path.includes("..") || querySync({ name: "read", path: folder }).state !== "granted") return false;
  try {
    const { lstatSync } = process.getBuiltinModule("node:fs");
    return Deno.realPathSync(folder) === folder &&
      !lstatSync(resolve(path), { throwIfNoEntry: false })?.isSymbolicLink();
  } catch {
    return false;
  }
}

function checkPath(given: unknown, followsLast: boolean): void {
  const isFileUrl = given instanceof URL && given.protocol === "file:";
  const path = isFileUrl ? fileURLToPath(given) : given instanceof Uint8Array ? Buffer.from(given).toString() : given;
  // All else is a descriptor, or is for Deno to refuse.
  if (typeof path !== "string" || path === "" || path.includes("\0")) return;
  if (querySync({ name: "write", path }).state !== "granted") return;
  // A rename or a removal may move a link, so no path stays trusted after one.
  if (!followsLast || performance.now() - trustedSince > TRUST_MS) {
    trusted.clear();
    trustedSince = performance.now();
  }
  const key = `${Deno.cwd()}\0${path}`;
  if (trusted.has(key)) return;
  if (!isFreeOfLinks(path)) checkLinks(path, followsLast);
  if (followsLast) trusted.add(key);
}

/** For an argument that names the file to change. If that is a link, the change is made where it leads. */
const file = (index: number): Check => (args) => checkPath(args[index], true);
/** For one that names an entry in a folder. If that is a link, it is the link that changes. */
const entry = (index: number): Check => (args) => checkPath(args[index], false);
const both = (first: Check, second: Check): Check => (args) => (first(args), second(args));

function open([path, how]: unknown[]): void {
  const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = process.getBuiltinModule("node:fs").constants;
  const { write, append, create, createNew, truncate } = Object(how) as Deno.OpenOptions;
  const writes = typeof how === "number"
    ? how & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)
    : typeof how === "string"
    ? /[wa+]/.test(how)
    : write || append || create || createNew || truncate;
  if (writes) checkPath(path, true);
}

const temporary: Check = ([options]) => checkPath(Object(options).dir, true);

/** The folder that is copied into may hold links at any depth. `filter` is called before each file is copied. */
function copyTree(args: unknown[]): void {
  checkPath(args[1], true);
  if (typeof args[2] === "function") args.splice(2, 0, undefined);
  const options = args[2] as { filter?: AnyFunction; recursive?: boolean } | undefined;
  if (!options?.recursive) return;
  const filter = (source: string, target: string): unknown => {
    const check = (isCopied: unknown): unknown => (isCopied && checkPath(target, true), isCopied);
    const answer = options.filter === undefined || options.filter(source, target);
    return answer instanceof Promise ? answer.then(check) : check(answer);
  };
  args[2] = { ...options, filter };
}

/** By the names that Deno and node:fs give them, less any `Sync`. */
const WRITERS: Record<string, Check> = {
  appendFile: file(0),
  chmod: file(0),
  chown: file(0),
  copyFile: file(1),
  cp: copyTree,
  create: file(0),
  lchmod: entry(0),
  lchown: entry(0),
  // A hard link lets the existing file be written through its new name.
  link: both(file(0), entry(1)),
  lutimes: entry(0),
  makeTempDir: temporary,
  makeTempFile: temporary,
  mkdir: file(0),
  mkdtemp: entry(0),
  mkdtempDisposable: entry(0),
  open,
  remove: entry(0),
  rename: both(entry(0), entry(1)),
  rm: entry(0),
  rmdir: entry(0),
  symlink: entry(1),
  truncate: file(0),
  unlink: entry(0),
  utime: file(0),
  utimes: file(0),
  writeFile: file(0),
  writeTextFile: file(0),
};

/** How a function reports an error. */
type ErrorRoute = (error: unknown, args: unknown[]) => unknown;

const byThrowing: ErrorRoute = (error) => {
  throw error;
};
const byPromise: ErrorRoute = (error) => Promise.reject(error);
const byCallback: ErrorRoute = (error, args) => {
  const callback = args.at(-1);
  return typeof callback === "function" ? nextTick(callback, error) : byThrowing(error, args);
};

function guard(owner: object, name: string, check: Check, fail: ErrorRoute): void {
  const original: AnyFunction | undefined = Reflect.get(owner, name);
  if (original === undefined) return;
  const value = new Proxy(original, {
    apply(write, self, args) {
      try {
        check(args);
      } catch (error) {
        return fail(error, args);
      }
      return Reflect.apply(write, self, args);
    },
    construct: (kind, args, newTarget) => (check(args), Reflect.construct(kind, args, newTarget)),
  });
  Object.defineProperty(owner, name, { value, writable: true });
}

function guardWriters(owner: object, fail: ErrorRoute): void {
  for (const [name, check] of Object.entries(WRITERS)) {
    guard(owner, name, check, fail);
    guard(owner, `${name}Sync`, check, byThrowing);
  }
}

function mayWriteAnywhere(): boolean {
  return querySync({ name: "write" }).state === "granted";
}

export function guardDenoLinks(): void {
  if (!mayWriteAnywhere()) guardWriters(Deno, byPromise);
}

/** The streams of `node:fs` need no guard of their own: they open their files through these functions. */
export function guardFsLinks(): void {
  if (mayWriteAnywhere()) return;
  const fs = process.getBuiltinModule("node:fs");
  guardWriters(fs, byCallback);
  guardWriters(fs.promises, byPromise);
}

export function guardSqliteLinks(): void {
  if (mayWriteAnywhere()) return;
  const sqlite = process.getBuiltinModule("node:sqlite");
  guard(sqlite, "DatabaseSync", ([path, options]) => checkPath(!Object(options).readOnly && path, true), byThrowing);
  guard(sqlite, "backup", file(1), byPromise);
}
