// How the API's methods send a command that they have put together themselves.
import { type AggregateOptions, type Document, MongoServerError, type RunCommandOptions, WriteConcern } from "mongodb";
import { hasServerBefore, WireVersion } from "./connection/topology.ts";
import { commandWithTimeLimit } from "./connection/time-limit.ts";
import type { Scope } from "./scope.ts";
import { withWriteConcern } from "./arguments/concerns.ts";

/** Sends a command as it is: to the primary, unless the options say otherwise. */
export async function sendCommand(
  scope: Scope,
  database: string,
  command: Document,
  options?: RunCommandOptions,
): Promise<Document> {
  const given = scope.withDriverSession(options ?? {});
  const db = scope.driverDb(database);
  // Alone among the driver's methods, this one does not inherit the client's BSON options.
  return await db.command(commandWithTimeLimit(command, given), { ...db.bsonOptions, ...given });
}

/** Sends a command that changes nothing, to a member that the connection's read preference allows. */
export async function sendRead(scope: Scope, database: string, command: Document): Promise<Document> {
  const readPreference = scope.inTransaction ? undefined : scope.driverDb(database).readPreference;
  return await sendCommand(scope, database, command, { readPreference });
}

/** Sends a command with the caller's options as further fields, and with their write concern or the connection's. */
export async function sendWrite(
  scope: Scope,
  database: string,
  command: Document,
  options?: Document | null,
): Promise<Document> {
  const { writeConcern, session, ...fields } = withWriteConcern(options);
  // As in the driver's own methods, so that one script serves older servers too.
  if (fields.rawData !== undefined && hasServerBefore(scope.connection.client, WireVersion["8.2"])) {
    delete fields.rawData;
  }
  const inherited = scope.inTransaction ? undefined : scope.driverDb(database).writeConcern;
  const concern = WriteConcern.fromOptions({ writeConcern }) ?? inherited;
  // Spread twice: first so that the command's name is the first key, and last so that no option overrides it.
  const whole = { ...command, ...fields, ...command };
  return await sendCommand(scope, database, concern ? WriteConcern.apply(whole, concern) : whole, { session });
}

/**
 * The options for a pipeline that starts with a stage such as `$currentOp`, which allows only the read concern "local".
 */
export function diagnosticOptions(scope: Scope): AggregateOptions {
  return scope.options(scope.driverDb("admin").readConcern ? { readConcern: { level: "local" } } : {});
}

/** The server's codes for the errors that methods act on. */
export const ServerCode = {
  Unauthorized: 13,
  NamespaceNotFound: 26,
  CommandNotFound: 59,
  UnknownStage: 40324,
} as const;

export function isServerError(error: unknown, code: number): error is MongoServerError {
  return error instanceof MongoServerError && error.code === code;
}
