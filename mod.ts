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
export type { ShellPermissions } from "./src/module/shell/permissions.ts";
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
  await (await import("./src/cli/start/launch.ts")).launch(args);
}

// Not `export … from`: beside a package.json, Deno looks for the driver in that folder's node_modules, and would fail
// before the shell could start. And not from "bson", since the driver loads a copy of that with classes of its own.
const driver = await import("mongodb");

/** Binary data, with a subtype. */
export const Binary: typeof Driver.Binary = driver.Binary;
/** An instance of {@linkcode Binary}. */
export type Binary = Driver.Binary;
/** The driver's BSON library, with `EJSON`. */
export const BSON: typeof Driver.BSON = driver.BSON;
/** A pattern that JavaScript cannot hold, with its flags. */
export const BSONRegExp: typeof Driver.BSONRegExp = driver.BSONRegExp;
/** An instance of {@linkcode BSONRegExp}. */
export type BSONRegExp = Driver.BSONRegExp;
/** The deprecated symbol type. */
export const BSONSymbol: typeof Driver.BSONSymbol = driver.BSONSymbol;
/** An instance of {@linkcode BSONSymbol}. */
export type BSONSymbol = Driver.BSONSymbol;
/** JavaScript for the server. */
export const Code: typeof Driver.Code = driver.Code;
/** An instance of {@linkcode Code}. */
export type Code = Driver.Code;
/** A reference to a document in another collection. */
export const DBRef: typeof Driver.DBRef = driver.DBRef;
/** An instance of {@linkcode DBRef}. */
export type DBRef = Driver.DBRef;
/** A decimal number of 34 digits. */
export const Decimal128: typeof Driver.Decimal128 = driver.Decimal128;
/** An instance of {@linkcode Decimal128}. */
export type Decimal128 = Driver.Decimal128;
/** A number that is stored as a double, even if it is whole. */
export const Double: typeof Driver.Double = driver.Double;
/** An instance of {@linkcode Double}. */
export type Double = Driver.Double;
/** A number that is stored as a 32-bit integer. */
export const Int32: typeof Driver.Int32 = driver.Int32;
/** An instance of {@linkcode Int32}. */
export type Int32 = Driver.Int32;
/** A 64-bit integer. */
export const Long: typeof Driver.Long = driver.Long;
/** An instance of {@linkcode Long}. */
export type Long = Driver.Long;
/** Sorts after every other value. */
export const MaxKey: typeof Driver.MaxKey = driver.MaxKey;
/** An instance of {@linkcode MaxKey}. */
export type MaxKey = Driver.MaxKey;
/** Sorts before every other value. */
export const MinKey: typeof Driver.MinKey = driver.MinKey;
/** An instance of {@linkcode MinKey}. */
export type MinKey = Driver.MinKey;
/** The usual `_id`: twelve bytes that begin with a time. */
export const ObjectId: typeof Driver.ObjectId = driver.ObjectId;
/** An instance of {@linkcode ObjectId}. */
export type ObjectId = Driver.ObjectId;
/** The server's logical time, as in the oplog. */
export const Timestamp: typeof Driver.Timestamp = driver.Timestamp;
/** An instance of {@linkcode Timestamp}. */
export type Timestamp = Driver.Timestamp;
/** Binary data of the UUID subtype. */
export const UUID: typeof Driver.UUID = driver.UUID;
/** An instance of {@linkcode UUID}. */
export type UUID = Driver.UUID;

/** The driver was used wrongly. */
export const MongoAPIError: typeof Driver.MongoAPIError = driver.MongoAPIError;
/** An instance of {@linkcode MongoAPIError}. */
export type MongoAPIError = Driver.MongoAPIError;
/** Some writes of an `insertMany` or a bulk write failed: see `writeErrors`. */
export const MongoBulkWriteError: typeof Driver.MongoBulkWriteError = driver.MongoBulkWriteError;
/** An instance of {@linkcode MongoBulkWriteError}. */
export type MongoBulkWriteError = Driver.MongoBulkWriteError;
/** Some writes of `Mongo.bulkWrite()` failed. */
export const MongoClientBulkWriteError: typeof Driver.MongoClientBulkWriteError = driver.MongoClientBulkWriteError;
/** An instance of {@linkcode MongoClientBulkWriteError}. */
export type MongoClientBulkWriteError = Driver.MongoClientBulkWriteError;
/** The base of the driver's own errors. */
export const MongoDriverError: typeof Driver.MongoDriverError = driver.MongoDriverError;
/** An instance of {@linkcode MongoDriverError}. */
export type MongoDriverError = Driver.MongoDriverError;
/** The base of every error from the driver or the server. */
export const MongoError: typeof Driver.MongoError = driver.MongoError;
/** An instance of {@linkcode MongoError}. */
export type MongoError = Driver.MongoError;
/** The driver refused an argument. */
export const MongoInvalidArgumentError: typeof Driver.MongoInvalidArgumentError = driver.MongoInvalidArgumentError;
/** An instance of {@linkcode MongoInvalidArgumentError}. */
export type MongoInvalidArgumentError = Driver.MongoInvalidArgumentError;
/** The connection failed or was lost. */
export const MongoNetworkError: typeof Driver.MongoNetworkError = driver.MongoNetworkError;
/** An instance of {@linkcode MongoNetworkError}. */
export type MongoNetworkError = Driver.MongoNetworkError;
/** A socket waited too long. */
export const MongoNetworkTimeoutError: typeof Driver.MongoNetworkTimeoutError = driver.MongoNetworkTimeoutError;
/** An instance of {@linkcode MongoNetworkTimeoutError}. */
export type MongoNetworkTimeoutError = Driver.MongoNetworkTimeoutError;
/** The connection has been closed. */
export const MongoNotConnectedError: typeof Driver.MongoNotConnectedError = driver.MongoNotConnectedError;
/** An instance of {@linkcode MongoNotConnectedError}. */
export type MongoNotConnectedError = Driver.MongoNotConnectedError;
/** The driver gave up waiting. To limit an operation, use `maxTimeMS` or a `signal`. */
export const MongoOperationTimeoutError: typeof Driver.MongoOperationTimeoutError = driver.MongoOperationTimeoutError;
/** An instance of {@linkcode MongoOperationTimeoutError}. */
export type MongoOperationTimeoutError = Driver.MongoOperationTimeoutError;
/** A connection string or option is not valid. */
export const MongoParseError: typeof Driver.MongoParseError = driver.MongoParseError;
/** An instance of {@linkcode MongoParseError}. */
export type MongoParseError = Driver.MongoParseError;
/** The driver met something that it did not expect. */
export const MongoRuntimeError: typeof Driver.MongoRuntimeError = driver.MongoRuntimeError;
/** An instance of {@linkcode MongoRuntimeError}. */
export type MongoRuntimeError = Driver.MongoRuntimeError;
/** The server refused a command: see `code` and `codeName`. */
export const MongoServerError: typeof Driver.MongoServerError = driver.MongoServerError;
/** An instance of {@linkcode MongoServerError}. */
export type MongoServerError = Driver.MongoServerError;
/** No suitable server was found in time. */
export const MongoServerSelectionError: typeof Driver.MongoServerSelectionError = driver.MongoServerSelectionError;
/** An instance of {@linkcode MongoServerSelectionError}. */
export type MongoServerSelectionError = Driver.MongoServerSelectionError;
/** The base of errors about the deployment as a whole. */
export const MongoSystemError: typeof Driver.MongoSystemError = driver.MongoSystemError;
/** An instance of {@linkcode MongoSystemError}. */
export type MongoSystemError = Driver.MongoSystemError;
/** A transaction was started, committed or aborted in the wrong state. */
export const MongoTransactionError: typeof Driver.MongoTransactionError = driver.MongoTransactionError;
/** An instance of {@linkcode MongoTransactionError}. */
export type MongoTransactionError = Driver.MongoTransactionError;
/** A write may have been made, but was not confirmed as asked. */
export const MongoWriteConcernError: typeof Driver.MongoWriteConcernError = driver.MongoWriteConcernError;
/** An instance of {@linkcode MongoWriteConcernError}. */
export type MongoWriteConcernError = Driver.MongoWriteConcernError;
