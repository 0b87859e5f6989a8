/**
 * dmsh, a MongoDB shell for Deno, as a module. Importing it starts nothing.
 *
 * - {@linkcode connect} gives the shell's `db`, with plain promises.
 * - {@linkcode createShell} runs mongosh code in a sandbox.
 * - {@linkcode rewrite} and {@linkcode REWRITE_RUNTIME} are the shell's implicit `await`, for a realm of your own.
 *
 * Run as the main module, it starts the shell.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { connect, createShell } from "@x/shell";
 *
 * const uri = Deno.env.get("MONGODB_URI")!;
 * await using db = await connect(uri);
 * await db.getCollection("fruit").insertOne({ name: "fig" });
 *
 * await using shell = await createShell({ uri, readOnly: true });
 * const { value } = await shell.evaluate("db.fruit.findOne().name");
 * assert.equal(value, "fig");
 * ```
 *
 * @module
 */
import type * as Driver from "mongodb";

export { connect, type ConnectOptions } from "./src/module/connect.ts";
export {
  createShell,
  type EvaluateOptions,
  type Evaluation,
  type Shell,
  type ShellOptions,
} from "./src/module/create-shell.ts";
export type { ShellPermissions } from "./src/module/permissions.ts";
export { rewrite } from "./src/rewrite/rewrite.ts";
export { REWRITE_RUNTIME } from "./src/rewrite/runtime.ts";

export type { ChangeStreamCursor } from "./src/api/change-stream/change-stream-cursor.ts";
export type { Collection } from "./src/api/collection/collection.ts";
export type { AggregationCursor } from "./src/api/cursor/aggregation-cursor.ts";
export type { Cursor } from "./src/api/cursor/cursor.ts";
export type { Database } from "./src/api/database/database.ts";
export type { Mongo } from "./src/api/mongo/mongo.ts";
export type {
  BulkWriteResult,
  DeleteResult,
  InsertManyResult,
  InsertOneResult,
  UpdateResult,
} from "./src/api/results.ts";
export type { Session } from "./src/api/session/session.ts";

export {
  MongoshBaseError,
  MongoshDeprecatedError,
  MongoshInterruptedError,
  MongoshInvalidInputError,
  MongoshRuntimeError,
  MongoshUnimplementedError,
} from "./src/base/errors.ts";

export type { Document } from "mongodb";

if (import.meta.main) {
  // In `deno run jsr:@x/shell cli.ts`, Deno runs this module, and takes `cli.ts` for an argument.
  const args = Deno.args[0] === "cli.ts" ? Deno.args.slice(1) : Deno.args;
  await (await import("./src/cli/launch.ts")).launch(args);
}

// Not `export … from`: beside a package.json, Deno looks for the driver in that folder's node_modules, and would fail
// before the shell could start. And not from "bson", since the driver loads a copy of that with classes of its own.
const driver = await import("mongodb");

export const Binary: typeof Driver.Binary = driver.Binary;
export type Binary = Driver.Binary;
export const BSON: typeof Driver.BSON = driver.BSON;
export const BSONRegExp: typeof Driver.BSONRegExp = driver.BSONRegExp;
export type BSONRegExp = Driver.BSONRegExp;
export const BSONSymbol: typeof Driver.BSONSymbol = driver.BSONSymbol;
export type BSONSymbol = Driver.BSONSymbol;
export const Code: typeof Driver.Code = driver.Code;
export type Code = Driver.Code;
export const DBRef: typeof Driver.DBRef = driver.DBRef;
export type DBRef = Driver.DBRef;
export const Decimal128: typeof Driver.Decimal128 = driver.Decimal128;
export type Decimal128 = Driver.Decimal128;
export const Double: typeof Driver.Double = driver.Double;
export type Double = Driver.Double;
export const Int32: typeof Driver.Int32 = driver.Int32;
export type Int32 = Driver.Int32;
export const Long: typeof Driver.Long = driver.Long;
export type Long = Driver.Long;
export const MaxKey: typeof Driver.MaxKey = driver.MaxKey;
export type MaxKey = Driver.MaxKey;
export const MinKey: typeof Driver.MinKey = driver.MinKey;
export type MinKey = Driver.MinKey;
export const ObjectId: typeof Driver.ObjectId = driver.ObjectId;
export type ObjectId = Driver.ObjectId;
export const Timestamp: typeof Driver.Timestamp = driver.Timestamp;
export type Timestamp = Driver.Timestamp;
export const UUID: typeof Driver.UUID = driver.UUID;
export type UUID = Driver.UUID;

export const MongoAPIError: typeof Driver.MongoAPIError = driver.MongoAPIError;
export type MongoAPIError = Driver.MongoAPIError;
export const MongoBulkWriteError: typeof Driver.MongoBulkWriteError = driver.MongoBulkWriteError;
export type MongoBulkWriteError = Driver.MongoBulkWriteError;
export const MongoClientBulkWriteError: typeof Driver.MongoClientBulkWriteError = driver.MongoClientBulkWriteError;
export type MongoClientBulkWriteError = Driver.MongoClientBulkWriteError;
export const MongoDriverError: typeof Driver.MongoDriverError = driver.MongoDriverError;
export type MongoDriverError = Driver.MongoDriverError;
export const MongoError: typeof Driver.MongoError = driver.MongoError;
export type MongoError = Driver.MongoError;
export const MongoInvalidArgumentError: typeof Driver.MongoInvalidArgumentError = driver.MongoInvalidArgumentError;
export type MongoInvalidArgumentError = Driver.MongoInvalidArgumentError;
export const MongoNetworkError: typeof Driver.MongoNetworkError = driver.MongoNetworkError;
export type MongoNetworkError = Driver.MongoNetworkError;
export const MongoNetworkTimeoutError: typeof Driver.MongoNetworkTimeoutError = driver.MongoNetworkTimeoutError;
export type MongoNetworkTimeoutError = Driver.MongoNetworkTimeoutError;
export const MongoNotConnectedError: typeof Driver.MongoNotConnectedError = driver.MongoNotConnectedError;
export type MongoNotConnectedError = Driver.MongoNotConnectedError;
export const MongoOperationTimeoutError: typeof Driver.MongoOperationTimeoutError = driver.MongoOperationTimeoutError;
export type MongoOperationTimeoutError = Driver.MongoOperationTimeoutError;
export const MongoParseError: typeof Driver.MongoParseError = driver.MongoParseError;
export type MongoParseError = Driver.MongoParseError;
export const MongoRuntimeError: typeof Driver.MongoRuntimeError = driver.MongoRuntimeError;
export type MongoRuntimeError = Driver.MongoRuntimeError;
export const MongoServerError: typeof Driver.MongoServerError = driver.MongoServerError;
export type MongoServerError = Driver.MongoServerError;
export const MongoServerSelectionError: typeof Driver.MongoServerSelectionError = driver.MongoServerSelectionError;
export type MongoServerSelectionError = Driver.MongoServerSelectionError;
export const MongoSystemError: typeof Driver.MongoSystemError = driver.MongoSystemError;
export type MongoSystemError = Driver.MongoSystemError;
export const MongoTransactionError: typeof Driver.MongoTransactionError = driver.MongoTransactionError;
export type MongoTransactionError = Driver.MongoTransactionError;
export const MongoWriteConcernError: typeof Driver.MongoWriteConcernError = driver.MongoWriteConcernError;
export type MongoWriteConcernError = Driver.MongoWriteConcernError;
