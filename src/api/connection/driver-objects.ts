// A cache of the driver's `Db` and `Collection` objects, since making them costs a tenth of a small operation.
import type { Collection, Db, MongoClient } from "mongodb";
import type { Concerns } from "../arguments/concerns.ts";

const MOST_CACHED = 256;

const databases = new WeakMap<MongoClient, Map<string, { db: Db; concerns: Concerns }>>();
const collections = new WeakMap<Db, Map<string, Collection>>();

function cacheOf<Owner extends object, Value>(
  all: WeakMap<Owner, Map<string, Value>>,
  owner: Owner,
): Map<string, Value> {
  let kept = all.get(owner);
  if (kept === undefined || kept.size > MOST_CACHED) all.set(owner, kept = new Map());
  return kept;
}

function areSame(a: Concerns, b: Concerns): boolean {
  return a.readPreference === b.readPreference && a.readConcern === b.readConcern && a.writeConcern === b.writeConcern;
}

export function driverDb(client: MongoClient, name: string, concerns: Concerns): Db {
  const kept = cacheOf(databases, client);
  let entry = kept.get(name);
  if (entry === undefined || !areSame(entry.concerns, concerns)) {
    kept.set(name, entry = { db: client.db(name, concerns), concerns: { ...concerns } });
  }
  return entry.db;
}

export function driverCollection(db: Db, name: string): Collection {
  const kept = cacheOf(collections, db);
  let collection = kept.get(name);
  if (collection === undefined) kept.set(name, collection = db.collection(name));
  return collection;
}
