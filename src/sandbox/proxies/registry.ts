// Makes stand-ins from references: the same one for the same object, for as long as a script holds it.
import { collectGarbage } from "../../base/garbage.ts";
import { checkCollectionName, checkDatabaseName } from "../../protocol/names.ts";
import type { DatabaseReference, HandleReference, Reference } from "../../protocol/references.ts";
import { sandbox } from "../state.ts";
import { StandIn, type StandInClass } from "./api-proxy.ts";

interface Held {
  handle: number;
  /** The host counts how often it has sent a handle, so that a release cannot overtake a new sending. */
  arrivals: number;
  standIn: WeakRef<StandIn>;
}

/** So many handles may be held before the sandbox looks for those that scripts have let go of. */
const SWEEP_FROM = 200;
const MOST_SWEEPING_SHARE = 0.1;

const held = new Map<number, Held>();
const children = new WeakMap<StandIn, Map<string, StandIn>>();
const finalizer = new FinalizationRegistry<Held>(release);
let sweepAt = SWEEP_FROM;
let classNamed: (className: string) => StandInClass;

/** The classes are made from code that uses this registry, so they are handed in. */
export function useClasses(lookUp: typeof classNamed): void {
  classNamed = lookUp;
}

export function makeStandIn(reference: Reference, ...origins: StandIn[]): StandIn {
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
    if (entry.standIn.deref() === undefined && finalizer.unregister(entry)) release(entry);
  }
  sweepAt = 2 * held.size + SWEEP_FROM;
}

/** Has the host keep an object until `standIn` is collected, or the returned function is called. */
export function hold(standIn: StandIn, handle: number): () => void {
  sweep();
  const entry: Held = { handle, arrivals: 1, standIn: new WeakRef(standIn) };
  held.set(handle, entry);
  finalizer.register(standIn, entry, entry);
  return () => {
    if (finalizer.unregister(entry)) release(entry);
  };
}

function forHandle(reference: HandleReference): StandIn {
  const entry = held.get(reference.handle);
  const known = entry?.standIn.deref();
  if (known !== undefined) {
    entry!.arrivals++;
    return known;
  }
  const standIn = makeStandIn(reference);
  hold(standIn, reference.handle);
  return standIn;
}

function childOf(parent: StandIn, name: string, make: () => StandIn): StandIn {
  let known = children.get(parent);
  if (known === undefined) children.set(parent, known = new Map());
  let child = known.get(name);
  if (child === undefined) known.set(name, child = make());
  return child;
}

export function databaseOf(mongo: StandIn, name: unknown, session?: StandIn): StandIn {
  checkDatabaseName(name);
  return childOf(session ?? mongo, name, () => {
    const reference: DatabaseReference = {
      kind: "database",
      className: "Database",
      mongo: StandIn.referenceOf(mongo),
      session: session && StandIn.referenceOf<HandleReference>(session),
      name,
    };
    return session === undefined ? makeStandIn(reference, mongo) : makeStandIn(reference, mongo, session);
  });
}

export function collectionOf(parent: StandIn, name: unknown): StandIn {
  checkCollectionName(name);
  const database = StandIn.referenceOf<DatabaseReference>(parent);
  return childOf(
    parent,
    name,
    () => makeStandIn({ kind: "collection", className: "Collection", database, name }, parent),
  );
}

/** The stand-in for `rs`, `sh` or `sp` on a database. */
export function adminObjectOf(parent: StandIn, className: string): StandIn {
  const database = StandIn.referenceOf<DatabaseReference>(parent);
  // No collection's name has a $.
  return childOf(parent, `$${className}`, () => makeStandIn({ kind: "admin", className, database }, parent));
}

/** The stand-in for a reference that the host has sent. */
export function standInFor(reference: Reference): StandIn {
  switch (reference.kind) {
    case "handle":
      return forHandle(reference);
    case "database":
      return databaseOf(forHandle(reference.mongo), reference.name, reference.session && forHandle(reference.session));
    case "collection":
      return collectionOf(standInFor(reference.database), reference.name);
    default:
      return makeStandIn(reference);
  }
}
