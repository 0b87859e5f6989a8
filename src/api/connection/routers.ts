// The operations of each mongos of a connection. Each knows only its own, and the driver picks one anew for each command.
import { type AggregateOptions, type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { UNLABELLED } from "../../base/warnings.ts";
import { diagnosticOptions, isServerError, sendCommand, ServerCode } from "../commands.ts";
import type { Scope } from "../scope.ts";
import { onlyServer } from "../../driver/server-selection.ts";
import { killSessions } from "./own-commands.ts";
import { routersOf } from "./topology.ts";
import { sessionToKill } from "./kill-operations.ts";

interface Found {
  address?: string;
  operation?: Document;
}

const POLL_MS = 20;
const MOST_POLLS = 100;

/**
 * The addresses of the mongoses that answer. It waits for them briefly, since a connection opens on the first answer.
 */
async function answeringRouters({ connection, context }: Scope): Promise<string[]> {
  const isSettled = (): boolean => routersOf(connection.client).every(({ type, error }) => type === "Mongos" || error);
  for (let polls = 0; polls < MOST_POLLS && !isSettled(); polls++) await context.pause(POLL_MS);
  return routersOf(connection.client).flatMap(({ type, address }) => {
    if (type === "Mongos") return address;
    context.warn(`the mongos at ${address} does not answer, so its operations are left out.`, UNLABELLED);
    return [];
  });
}

/** Runs `$currentOp` on each mongos, for the operations that it runs itself. The results are grouped by its address. */
async function findOnRouters(
  scope: Scope,
  stage: Document,
  $match: Document,
  options: AggregateOptions,
): Promise<[address: string | undefined, operations: Document[]][]> {
  // A mongos also lists transactions that have ended.
  const pipeline = [{ $currentOp: { ...stage, localOps: true, idleSessions: false } }, { $match }];
  const find = (more?: AggregateOptions): Promise<Document[]> =>
    scope.driverDb("admin").aggregate(pipeline, { ...options, ...more }).toArray();
  const addresses = routersOf(scope.connection.client).length > 1 ? await answeringRouters(scope) : [];
  if (addresses.length === 0) return [[undefined, await find()]];
  // One session cannot serve several commands at once.
  return await Promise.all(
    addresses.map(async (
      address,
    ) => [address, await find({ session: undefined, readPreference: onlyServer(address) })]),
  );
}

/** The user's own operations, as each mongos sees them. Listing those on the shards needs the inprog privilege. */
export async function ownOperationsOnRouters(
  scope: Scope,
  stage: Document,
  $match: Document,
  options: AggregateOptions,
): Promise<Document[]> {
  return (await findOnRouters(scope, { ...stage, allUsers: false }, $match, options)).flatMap(([, found]) => found);
}

/** The mongos that runs the operation with this number, if any does. On another, it may mean another operation. */
async function findOperation(scope: Scope, opid: unknown): Promise<Found> {
  const comment = `killOp ${crypto.randomUUID()}`;
  const $match = { opid, "command.comment": { $ne: comment }, "command.maxAwaitTimeMS": { $exists: false } };
  const options = { ...diagnosticOptions(scope), comment };
  const found = await findOnRouters(scope, { allUsers: true }, $match, options).catch((error) => {
    if (!isServerError(error, ServerCode.Unauthorized)) throw error;
    return findOnRouters(scope, { allUsers: false }, $match, options);
  });
  const running = found.filter(([, operations]) => operations.length > 0);
  const addresses = running.map(([address]) => address);
  if (running.length <= 1) return { address: addresses[0], operation: running[0]?.[1][0] };
  throw new MongoshInvalidInputError(
    `The opid ${opid} means an operation on each of ${addresses.join(" and ")}: connect to one mongos alone to kill it`,
  );
}

/** Kills an operation of a mongos. That does not reach the shards if it writes, but killing its session does. */
export async function killOnRouter(scope: Scope, opid: unknown): Promise<Document> {
  const { address, operation } = await findOperation(scope, opid).catch((error): Found => {
    // With one mongos, the kill can do without the search.
    if (error instanceof MongoServerError && routersOf(scope.connection.client).length <= 1) return {};
    throw error;
  });
  const options = address === undefined ? undefined : { readPreference: onlyServer(address) };
  const reply = await sendCommand(scope, "admin", { killOp: 1, op: opid }, options);
  const session = operation && sessionToKill(operation);
  if (session !== undefined) {
    await killSessions(scope.connection.client, [session], address).catch(({ message }) =>
      scope.context.warn(`the shards may still be running operation ${opid} (${message}): see show ops.`)
    );
  }
  return reply;
}
