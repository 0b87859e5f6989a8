// The methods that only lead from one name to another, and so need no message.
import { isCollectionName } from "../../protocol/names.ts";
import type { CollectionReference, DatabaseReference } from "../../protocol/references.ts";
import { shellFunction } from "../calls/caller.ts";
import { show } from "../globals/show.ts";
import { ApiProxy, type SandboxMethods } from "./api-proxy.ts";
import { currentDatabase, useDatabase } from "./current-database.ts";
import { collectionOf, databaseOf } from "./registry.ts";

const { originsOf, referenceOf } = ApiProxy;

function getName(this: ApiProxy): string {
  return referenceOf<DatabaseReference | CollectionReference>(this).name;
}

function getFullName(this: ApiProxy): string {
  const { database, name } = referenceOf<CollectionReference>(this);
  return `${database.name}.${name}`;
}

export const MONGO_METHODS: SandboxMethods = {
  getDB(this: ApiProxy, name: unknown) {
    return databaseOf(this, name);
  },
  use(this: ApiProxy, name: unknown) {
    return useDatabase(databaseOf(this, name));
  },
  show: shellFunction("show", function* (this: ApiProxy, caller, ...args: unknown[]) {
    return yield* show(caller, args, () => databaseOf(this, getName.call(currentDatabase())));
  }),
};

export const DATABASE_METHODS: SandboxMethods = {
  getName,
  toString: getName,
  toJSON: getName,
  getMongo(this: ApiProxy) {
    return originsOf(this)[0];
  },
  getSiblingDB(this: ApiProxy, name: unknown) {
    const [mongo, session] = originsOf(this);
    return databaseOf(mongo, name, session);
  },
  getCollection(this: ApiProxy, name: unknown) {
    return collectionOf(this, name);
  },
};

export const COLLECTION_METHODS: SandboxMethods = {
  // A function of its own, for a `.help` of its own.
  getName(this: ApiProxy) {
    return getName.call(this);
  },
  getFullName,
  toString: getFullName,
  toJSON: getFullName,
  getDB(this: ApiProxy) {
    return originsOf(this)[0];
  },
  getMongo(this: ApiProxy) {
    return originsOf(originsOf(this)[0])[0];
  },
};

/** What `db.key` and `db.orders.key` are when they are no method: a collection, or a field that scripts read. */
export function memberByName(parent: ApiProxy, key: string): unknown {
  const isDatabase = referenceOf(parent).kind === "database";
  const database = isDatabase ? parent : originsOf(parent)[0];
  if (key === "_name") return getName.call(parent);
  if (key === "_mongo") return originsOf(database)[0];
  if (key === "_database" && !isDatabase) return database;
  if (key.startsWith("_") || !isCollectionName(key)) return undefined;
  return collectionOf(database, isDatabase ? key : `${getName.call(parent)}.${key}`);
}
