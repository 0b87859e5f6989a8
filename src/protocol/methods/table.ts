// The one list of what scripts can call. Stand-ins, help and completion are made from it, and the host serves no more.
import { fieldsOf, outputStageOf } from "../command-effects.ts";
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

/** Whether the table vouches that a method changes nothing on a server. It does so for `aggregate` without an output. */
function isReadOnly(className: string, method: string): boolean {
  const { readOnly = [] } = classEntry(className) ?? {};
  if (readOnly === "all") return methodEntry(className, method) !== undefined;
  return readOnly.some((names) => names.split(" ").includes(method));
}

/** Whether this call can change anything on a server. */
export function callMayWrite(className: string, method: string, args: unknown[]): boolean {
  if (!isReadOnly(className, method)) return true;
  if (method !== "aggregate" || className === "Explainable") return false;
  // The stages come as a list or one by one, and the option `out` adds one.
  return outputStageOf(args.flat()) !== undefined || args.some((each) => "out" in fieldsOf(each));
}

/**
 * Whether a method of this name, of any class, can change anything on a server. A name that no class has cannot.
 *
 * @param mayHaveOutput Whether a pipeline may hold `$out` or `$merge`, or have the option `out`.
 */
export function nameMayWrite(method: string, mayHaveOutput = true): boolean {
  if (method === "aggregate") return mayHaveOutput;
  return Object.keys(METHOD_TABLE).some((className) =>
    methodEntry(className, method) && !isReadOnly(className, method)
  );
}
