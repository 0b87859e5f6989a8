// The one list of what scripts can call. Stand-ins, help and completion are made from it, and the host serves no more.
import { COLLECTION_CLASSES } from "./collection.ts";
import { COLLECTION_ADMIN_CLASSES } from "./collection-admin.ts";
import { CURSOR_CLASSES } from "./cursor.ts";
import { DATABASE_CLASSES } from "./database.ts";
import { ENCRYPTION_CLASSES } from "./encryption.ts";
import { MONGO_CLASSES } from "./mongo.ts";
import { REPLICATION_CLASSES } from "./replication.ts";
import { SHARDING_CLASSES } from "./sharding.ts";
import { SHELL_CLASSES } from "./shell.ts";
import type { ClassEntry, MethodEntry } from "./types.ts";

/** Keyed by the name of the API class. */
export const METHOD_TABLE: Readonly<Record<string, ClassEntry>> = {
  ...SHELL_CLASSES,
  ...MONGO_CLASSES,
  ...DATABASE_CLASSES,
  ...COLLECTION_CLASSES,
  ...COLLECTION_ADMIN_CLASSES,
  ...CURSOR_CLASSES,
  ...REPLICATION_CLASSES,
  ...SHARDING_CLASSES,
  ...ENCRYPTION_CLASSES,
};

export function classEntry(className: string): ClassEntry | undefined {
  return Object.hasOwn(METHOD_TABLE, className) ? METHOD_TABLE[className] : undefined;
}

export function methodEntry(className: string, method: string): MethodEntry | undefined {
  const methods = classEntry(className)?.methods;
  return methods !== undefined && Object.hasOwn(methods, method) ? methods[method] : undefined;
}
