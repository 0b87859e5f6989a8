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

// From the driver, and not from "bson": it loads a copy of that library with classes of its own.
export {
  Binary,
  BSON,
  BSONRegExp,
  BSONSymbol,
  Code,
  DBRef,
  Decimal128,
  type Document,
  Double,
  Int32,
  Long,
  MaxKey,
  MinKey,
  ObjectId,
  Timestamp,
  UUID,
} from "mongodb";

export {
  MongoAPIError,
  MongoBulkWriteError,
  MongoClientBulkWriteError,
  MongoDriverError,
  MongoError,
  MongoInvalidArgumentError,
  MongoNetworkError,
  MongoNetworkTimeoutError,
  MongoNotConnectedError,
  MongoOperationTimeoutError,
  MongoParseError,
  MongoRuntimeError,
  MongoServerError,
  MongoServerSelectionError,
  MongoSystemError,
  MongoTransactionError,
  MongoWriteConcernError,
} from "mongodb";

if (import.meta.main) {
  // In `deno run jsr:@x/shell cli.ts`, Deno runs this module, and takes `cli.ts` for an argument.
  const args = Deno.args[0] === "cli.ts" ? Deno.args.slice(1) : Deno.args;
  await (await import("./src/cli/launch.ts")).launch(args);
}
