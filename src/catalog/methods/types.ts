// The types of the method table's entries, and those that check each entry against the class that it describes.
import type { Bulk } from "../../api/bulk/bulk.ts";
import type { BulkFindOp } from "../../api/bulk/bulk-find-op.ts";
import type { ChangeStreamCursor } from "../../api/change-stream/change-stream-cursor.ts";
import type { Collection } from "../../api/collection/collection.ts";
import type { AggregationCursor } from "../../api/cursor/aggregation-cursor.ts";
import type { Cursor } from "../../api/cursor/cursor.ts";
import type { RunCommandCursor } from "../../api/cursor/run-command-cursor.ts";
import type { Database } from "../../api/database/database.ts";
import type { ClientEncryption } from "../../api/encryption/client-encryption.ts";
import type { KeyVault } from "../../api/encryption/key-vault.ts";
import type { Explainable } from "../../api/explain/explainable.ts";
import type { ExplainableCursor } from "../../api/explain/explainable-cursor.ts";
import type { Mongo } from "../../api/mongo/mongo.ts";
import type { PlanCache } from "../../api/collection/plan-cache.ts";
import type { ReplicaSet } from "../../api/replica-set/replica-set.ts";
import type { Session } from "../../api/session/session.ts";
import type { Shard } from "../../api/sharding/shard.ts";
import type { StreamProcessor } from "../../api/streams/stream-processor.ts";
import type { Streams } from "../../api/streams/streams.ts";
import type { ShellApi } from "../../shell/services/shell-api.ts";
import type { ShellConfig } from "../../shell/services/shell-config.ts";
import type { ShellLog } from "../../shell/services/shell-log.ts";
import type { FormName } from "./argument-forms.ts";

/** What `.help()`, completion and the reference say about a method. */
export interface Help {
  /** One line, without a final full stop. */
  summary: string;
  /** One line of shell code. */
  example: string;
  /** The main options or arguments, each with a few words. */
  options?: Record<string, string>;
}

export interface MethodEntry extends Help {
  /**
   * Where the method runs when a script calls it.
   *
   * - `host`, the default: the call is sent to the host, which runs the method of the API class.
   * - `modifier`: it only sets up a cursor, and returns it. The call is recorded, and sent with the first fetch.
   * - `sandbox`: the proxy has code of its own, and the host does not serve the method.
   * - `both`: the proxy has code of its own, which calls the host's method.
   */
  runs?: "host" | "modifier" | "sandbox" | "both";
  /**
   * For a modifier: the kind of argument that cannot be invalid, and so is recorded unchecked. Any other is sent to the
   * host at once, so that the error comes from this call and not from the first read.
   */
  alwaysValid?: "anything" | "number" | "document" | "directions";
  /** What completion offers inside each argument. Without it, any argument may be the options. */
  args?: readonly (FormName | "none")[];
  /** The class of the result, so that completion knows what may follow the call. */
  returns?: ClassName | "this" | "Array";
  /** It changes nothing on a server. Any other method is taken to write. */
  readOnly?: true;
  /** Left out of help listings and completion. */
  deprecated?: true;
}

export interface ClassEntry {
  summary: string;
  methods: Readonly<Record<string, MethodEntry>>;
  /** None of its methods changes anything on a server. */
  readOnly?: true;
  /** The properties that scripts may read, each with a few words. Each read asks the host. */
  properties?: Readonly<Record<string, string>>;
  /** The method that an unknown property name is passed to, as `db.orders` is to `getCollection`. */
  fallback?: string;
  /** Instances are read batch by batch, and their proxies get the methods that read a cursor. */
  isCursor?: true;
}

// deno-lint-ignore no-explicit-any
type AnyDocument = any;

/** The classes whose methods scripts can call. */
interface Classes {
  AggregationCursor: AggregationCursor<AnyDocument>;
  Bulk: Bulk;
  BulkFindOp: BulkFindOp;
  ChangeStreamCursor: ChangeStreamCursor<AnyDocument>;
  ClientEncryption: ClientEncryption;
  Collection: Collection<AnyDocument>;
  Cursor: Cursor<AnyDocument>;
  Database: Database;
  Explainable: Explainable<AnyDocument>;
  ExplainableCursor: ExplainableCursor<AnyDocument>;
  KeyVault: KeyVault;
  Mongo: Mongo;
  PlanCache: PlanCache;
  ReplicaSet: ReplicaSet;
  RunCommandCursor: RunCommandCursor<AnyDocument>;
  Session: Session;
  Shard: Shard;
  ShellApi: ShellApi;
  ShellConfig: ShellConfig;
  ShellLog: ShellLog;
  StreamProcessor: StreamProcessor;
  Streams: Streams;
}

export type ClassName = keyof Classes;

type AnyMethod = (...args: never) => unknown;

/** A member under a symbol is internal, and `toBSON` only throws. */
type MemberName<Class> = Exclude<keyof Class & string, "toBSON">;
type MethodName<Class> = { [Key in MemberName<Class>]: Class[Key] extends AnyMethod ? Key : never }[MemberName<Class>];
type PropertyName<Class> = Exclude<MemberName<Class>, MethodName<Class>>;

/**
 * The key of `Classes` whose class is exactly `Type`. Testing assignability both ways tells a class from its subclass.
 */
type NameOf<Type> = {
  [Name in ClassName]: [Type, Classes[Name]] extends [Classes[Name], Type] ? Name : never;
}[ClassName];

/** What `returns` may say of a result. The first two tests set aside `any` and `never`, which pass for every type. */
type Returns<Class, Result> = 0 extends 1 & Result ? never
  : [Result] extends [never] ? never
  : [Result] extends [unknown[]] ? "Array"
  : [NameOf<Result>] extends [never] ? never
  // A method that returns its own class returns `this`, except `getSiblingDB()`.
  : Class extends Result ? (Class extends Database ? "Database" : "this")
  : NameOf<Result>;

/** An entry with this `returns`, or with none. */
export type Returning<Name = never> =
  & Omit<MethodEntry, "returns">
  & ([Name] extends [never] ? { returns?: undefined } : { returns: Name });

/** An entry for each method of a class, and for no other. */
export type MethodsOf<Name extends ClassName, Class = Classes[Name]> = {
  [Key in MethodName<Class>]: Class[Key] extends (...args: never) => infer Result
    ? Returning<Returns<Class, Awaited<Result>>>
    : never;
};

/**
 * The entry of a class. It is a type error if a method or a property is missing or stale, or if a `returns` is wrong.
 * `SandboxOnly` names the methods that only the class's proxy has.
 */
export type Describing<Name extends ClassName, SandboxOnly extends string = never> =
  & Omit<ClassEntry, "methods" | "properties" | "fallback">
  & {
    methods: MethodsOf<Name> & Record<SandboxOnly, MethodEntry & { runs: "sandbox" }>;
    fallback?: MethodName<Classes[Name]>;
  }
  & ([PropertyName<Classes[Name]>] extends [never] ? { properties?: undefined }
    : { properties: Record<PropertyName<Classes[Name]>, string> });
