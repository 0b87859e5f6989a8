// Describes the server and its running operations, and acts on them.
import {
  type AggregateOptions,
  type Document,
  type Long,
  MongoErrorLabel,
  MongoNetworkError,
  MongoServerError,
} from "mongodb";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { bsonTypeOf, isDocument } from "../../base/value-kinds.ts";
import { DEPRECATION, UNLABELLED } from "../../base/warnings.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { optionalFields, requireType } from "../arguments/checks.ts";
import { diagnosticOptions, isServerError, sendRead, ServerCode } from "../commands.ts";
import { isSharded, topologyFacts } from "../connection/topology.ts";
import { AggregationCursor } from "../cursor/aggregation-cursor.ts";
import type { Database } from "./database.ts";

export async function hello(database: Database): Promise<Document> {
  try {
    return await sendRead(database[SCOPE], database.getName(), { hello: 1 });
  } catch (error) {
    if (!isServerError(error, ServerCode.CommandNotFound)) throw error;
    const { ismaster: _, ...reply } = await database.isMaster();
    return reply;
  }
}

export async function listCommands(database: Database): Promise<CommandResult<Record<string, Document>>> {
  const { commands } = await sendRead(database[SCOPE], database.getName(), { listCommands: 1 });
  const renamed = Object.entries<Document>(commands).map((
    [name, { slaveOk, slaveOverrideOk, ...command }],
  ) => [name, {
    ...command,
    ...slaveOk !== undefined && { secondaryOk: slaveOk },
    ...slaveOverrideOk !== undefined && { secondaryOverrideOk: slaveOverrideOk },
  }]);
  return new CommandResult("ListCommandsResult", Object.fromEntries(renamed));
}

export async function commandHelp(database: Database, name: string): Promise<string> {
  requireType("commandHelp", "name", name, "string");
  // Newer servers refuse `help: true` for many commands, but list the same text.
  const commands = Object.entries((await database.listCommands()).value);
  const found = commands.find(([known]) => known.toLowerCase() === name.toLowerCase());
  if (found !== undefined) return `help for: ${found[0]} ${found[1].help}`;
  return (await sendRead(database[SCOPE], database.getName(), { [name]: 1, help: true })).help;
}

export async function shutdownServer(
  database: Database,
  options?: { force?: boolean; timeoutSecs?: number },
): Promise<Document> {
  try {
    return await database.adminCommand({ shutdown: 1, ...optionalFields("shutdownServer", "options", options) });
  } catch (error) {
    // A server that shuts down sends no reply, and closes the socket. A failed handshake means that it never got the
    // command.
    const isAfterSending = error instanceof MongoNetworkError && !error.hasErrorLabel(MongoErrorLabel.HandshakeError);
    if (isAfterSending && /closed|ECONNRESET/.test(error.message)) return { ok: 1 };
    throw error;
  }
}

export async function currentOp(
  database: Database,
  filter?: boolean | Document,
): Promise<{ inprog: Document[]; ok: 1 }> {
  // Scripts for the old shell write 1 for true.
  const isFlag = typeof filter === "boolean" || typeof filter === "number";
  const given = isFlag ? { $all: filter } : optionalFields("currentOp", "filter", filter);
  const { $all, $ownOps, $truncateOps, ...match } = given as Document;
  const $currentOp = { allUsers: !$ownOps, idleConnections: Boolean($all), truncateOps: Boolean($truncateOps) };
  const scope = database[SCOPE];
  const options = diagnosticOptions(scope);
  try {
    const cursor = scope.driverDb("admin").aggregate([{ $currentOp }, { $match: match }], options);
    return { inprog: await cursor.toArray(), ok: 1 };
  } catch (error) {
    const isOwnOnMongos = $ownOps && topologyFacts(scope.connection.client).role === "mongos";
    if (!isOwnOnMongos || !isServerError(error, ServerCode.Unauthorized)) throw error;
  }
  const { ownOperationsOnRouters } = await import("../connection/routers.ts");
  const inprog = await ownOperationsOnRouters(scope, $currentOp, match, options);
  scope.context.warn(
    "currentOp() lists your operations on the mongos. Those on the shards need the inprog privilege.",
    UNLABELLED,
  );
  return { inprog, ok: 1 };
}

export async function killOp(database: Database, opid: number | Long | string): Promise<Document> {
  const scope = database[SCOPE];
  // The opid of a shard is text, and any mongos passes it on.
  if (typeof opid === "string" || !isSharded(scope.connection.client)) {
    return await database.adminCommand({ killOp: 1, op: opid });
  }
  return await (await import("../connection/routers.ts")).killOnRouter(scope, opid);
}

export async function setProfilingLevel(
  database: Database,
  level: number,
  options?: number | Document,
): Promise<Document> {
  requireType("setProfilingLevel", "level", level, "number");
  if (!(level >= 0 && level <= 2)) {
    throw new MongoshInvalidInputError(
      `The profiling level is 0 (off), 1 (slow operations) or 2 (all), not ${level}`,
    );
  }
  const isThreshold = options !== undefined && options !== null && !isDocument(options);
  const fields = isThreshold
    ? { slowms: options }
    : optionalFields("setProfilingLevel", "options", options as Document);
  return await database.runCommand({ profile: level, ...fields });
}

export async function setLogLevel(database: Database, level: number, component?: string): Promise<Document> {
  if (bsonTypeOf(level) === undefined) requireType("setLogLevel", "level", level, "number");
  if (component !== undefined) requireType("setLogLevel", "component", component, "string");
  const path = component ? component.split(".") : [];
  const logComponentVerbosity = path.reduceRight<Document>((inner, name) => ({ [name]: inner }), {
    verbosity: level,
  });
  return await database.adminCommand({ setParameter: 1, logComponentVerbosity });
}

export async function lastError(database: Database, method: string, concern: Document): Promise<Document> {
  database[SCOPE].context.warn(`Database.${method}() is deprecated. A write that fails throws.`, DEPRECATION);
  const given = Object.entries(concern).filter(([, value]) => value !== undefined);
  try {
    return await database.runCommand({ getlasterror: 1, ...Object.fromEntries(given) });
  } catch (error) {
    if (error instanceof MongoServerError) return error.errorResponse;
    throw error;
  }
}

export async function runSql<Item = Document>(
  database: Database,
  statement: string,
  options?: AggregateOptions,
): Promise<AggregationCursor<Item>> {
  requireType("sql", "statement", statement, "string");
  const $sql = { statement, format: "jdbc", dialect: "mongosql", formatVersion: 1 };
  const cursor = await database.aggregate<Item>([{ $sql }], options);
  try {
    if (cursor instanceof AggregationCursor) await cursor.hasNext();
    return cursor;
  } catch (cause) {
    if (!isServerError(cause, ServerCode.UnknownStage)) throw cause;
    throw new MongoshRuntimeError("sql() needs Atlas Data Federation: this server has no $sql stage", undefined, {
      cause,
    });
  }
}
