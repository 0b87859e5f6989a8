// Makes proxies from references: the same one for the same object, for as long as a script holds it.
import { collectGarbage } from "../../base/garbage.ts";
import { checkCollectionName, checkDatabaseName } from "../../protocol/names.ts";
import type { DatabaseReference, HandleReference, Reference } from "../../protocol/references.ts";
import { sandbox } from "../state.ts";
import { ApiProxy, type ProxyClass } from "./api-proxy.ts";

interface Held {
  handle: number;
  /**
   * How often the host has sent this handle. The release says so, and the host keeps an object that it has sent again.
   */
  arrivals: number;
  proxy: WeakRef<ApiProxy>;
}

/** So many handles may be held before the sandbox looks for those that scripts have let go of. */
const SWEEP_FROM = 200;
const MOST_SWEEPING_SHARE = 0.1;

const held = new Map<number, Held>();
const children = new WeakMap<ApiProxy, Map<string, ApiProxy>>();
const finalizer = new FinalizationRegistry<Held>(release);
let sweepAt = SWEEP_FROM;
let classNamed: (className: string) => ProxyClass;

/** The classes are made from code that imports this file, so they are handed in to avoid an import cycle. */
export function useClasses(lookUp: typeof classNamed): void {
  classNamed = lookUp;
}

export function makeProxy(reference: Reference, ...origins: ApiProxy[]): ApiProxy {
  return new (classNamed(reference.className))(reference, ...origins);
}

function release(entry: Held): void {
  if (held.get(entry.handle) === entry) held.delete(entry.handle);
  sandbox.tellHost({ type: "release", handle: entry.handle, arrivals: entry.arrivals });
}

/** Each abandoned cursor holds memory on the server, and finalizers come late, or never in code that only blocks. */
function sweep(): void {
  if (held.size < sweepAt || !collectGarbage(MOST_SWEEPING_SHARE)) return;
  for (const entry of held.values()) {
    if (entry.proxy.deref() === undefined && finalizer.unregister(entry)) release(entry);
  }
  sweepAt = 2 * held.size + SWEEP_FROM;
}

/** Has the host keep an object until `proxy` is collected, or the returned function is called. */
export function hold(proxy: ApiProxy, handle: number): () => void {
  sweep();
  const entry: Held = { handle, arrivals: 1, proxy: new WeakRef(proxy) };
  held.set(handle, entry);
  finalizer.register(proxy, entry, entry);
  return () => {
    if (finalizer.unregister(entry)) release(entry);
  };
}

function forHandle(reference: HandleReference): ApiProxy {
  const entry = held.get(reference.handle);
  const known = entry?.proxy.deref();
  if (known !== undefined) {
    entry!.arrivals++;
    return known;
  }
  const proxy = makeProxy(reference);
  hold(proxy, reference.handle);
  return proxy;
}

function childOf(parent: ApiProxy, name: string, make: () => ApiProxy): ApiProxy {
  let known = children.get(parent);
  if (known === undefined) children.set(parent, known = new Map());
  let child = known.get(name);
  if (child === undefined) known.set(name, child = make());
  return child;
}

export function databaseOf(mongo: ApiProxy, name: unknown, session?: ApiProxy): ApiProxy {
  checkDatabaseName(name);
  return childOf(session ?? mongo, name, () => {
    const reference: DatabaseReference = {
      kind: "database",
      className: "Database",
      mongo: ApiProxy.referenceOf(mongo),
      session: session && ApiProxy.referenceOf<HandleReference>(session),
      name,
    };
    return session === undefined ? makeProxy(reference, mongo) : makeProxy(reference, mongo, session);
  });
}

export function collectionOf(parent: ApiProxy, name: unknown): ApiProxy {
  checkCollectionName(name);
  const database = ApiProxy.referenceOf<DatabaseReference>(parent);
  return childOf(
    parent,
    name,
    () => makeProxy({ kind: "collection", className: "Collection", database, name }, parent),
  );
}

/** The proxy for `rs`, `sh` or `sp` on a database. */
export function adminObjectOf(parent: ApiProxy, className: string): ApiProxy {
  const database = ApiProxy.referenceOf<DatabaseReference>(parent);
  // No collection's name has a $.
  return childOf(parent, `$${className}`, () => makeProxy({ kind: "admin", className, database }, parent));
}

/** The proxy for a reference that the host has sent. */
export function proxyFor(reference: Reference): ApiProxy {
  switch (reference.kind) {
    case "handle":
      return forHandle(reference);
    case "database":
      return databaseOf(forHandle(reference.mongo), reference.name, reference.session && forHandle(reference.session));
    case "collection":
      return collectionOf(proxyFor(reference.database), reference.name);
    default:
      return makeProxy(reference);
  }
}
