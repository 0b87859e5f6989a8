// The one list of what scripts can call. Proxies, help and completion are made from it, and the host serves no more.
import { fieldsOf, outputStageOf } from "../../protocol/command-effects.ts";
import { BULK, BULK_FIND_OP } from "./bulk.ts";
import { COLLECTION, PLAN_CACHE } from "./collection.ts";
import { AGGREGATION_CURSOR, CHANGE_STREAM_CURSOR, CURSOR, EXPLAINABLE_CURSOR, RUN_COMMAND_CURSOR } from "./cursors.ts";
import { DATABASE } from "./database.ts";
import { CLIENT_ENCRYPTION, KEY_VAULT } from "./encryption.ts";
import { EXPLAINABLE } from "./explain.ts";
import { MONGO, SESSION } from "./mongo.ts";
import { REPLICA_SET } from "./replica-set.ts";
import { SHARD } from "./shard.ts";
import { SHELL_API, SHELL_CONFIG, SHELL_LOG } from "./shell.ts";
import { STREAM_PROCESSOR, STREAMS } from "./streams.ts";
import type { ClassEntry, ClassName, MethodEntry } from "./types.ts";

/** Keyed by the name of the API class. */
export const METHOD_TABLE: Readonly<Record<string, ClassEntry>> = {
  ShellApi: SHELL_API,
  ShellConfig: SHELL_CONFIG,
  ShellLog: SHELL_LOG,
  Mongo: MONGO,
  Session: SESSION,
  Database: DATABASE,
  Collection: COLLECTION,
  Bulk: BULK,
  BulkFindOp: BULK_FIND_OP,
  Explainable: EXPLAINABLE,
  PlanCache: PLAN_CACHE,
  Cursor: CURSOR,
  AggregationCursor: AGGREGATION_CURSOR,
  ExplainableCursor: EXPLAINABLE_CURSOR,
  ReplicaSet: REPLICA_SET,
  ChangeStreamCursor: CHANGE_STREAM_CURSOR,
  Shard: SHARD,
  RunCommandCursor: RUN_COMMAND_CURSOR,
  Streams: STREAMS,
  StreamProcessor: STREAM_PROCESSOR,
  KeyVault: KEY_VAULT,
  ClientEncryption: CLIENT_ENCRYPTION,
  // Only the sandbox's own code holds these. No script sees them.
  Spool: { summary: "The rows of an export, kept on disk", methods: {} },
  FileLookup: { summary: "What the sandbox must know of files that it may not read", methods: {} },
  StreamSample: {
    summary: "The output of a stream processor, which sample() and process() print",
    methods: {},
    isCursor: true,
  },
} satisfies Record<ClassName | "Spool" | "FileLookup" | "StreamSample", ClassEntry>;

export function classEntry(className: string): ClassEntry | undefined {
  return Object.hasOwn(METHOD_TABLE, className) ? METHOD_TABLE[className] : undefined;
}

/** Whether the proxy has code of its own for a method. */
export function hasOwnCode({ runs }: MethodEntry): boolean {
  return runs === "sandbox" || runs === "both";
}

export function methodEntry(className: string, method: string): MethodEntry | undefined {
  const methods = classEntry(className)?.methods;
  return methods !== undefined && Object.hasOwn(methods, method) ? methods[method] : undefined;
}

/**
 * Whether the table marks a method as `readOnly`. It so marks `aggregate`, so callers must look for `$out` and
 * `$merge`.
 */
function isReadOnly(className: string, method: string): boolean {
  const entry = methodEntry(className, method);
  return entry !== undefined && (entry.readOnly ?? classEntry(className)!.readOnly ?? false);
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
