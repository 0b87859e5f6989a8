// Ends on the server what a connection is running, for Ctrl+C.
import type { ClientSession, Document, ServerSessionId } from "mongodb";
import { setTimeout as delay } from "node:timers/promises";
import { isQuery } from "../../protocol/command-effects.ts";
import type { Connection } from "./connection.ts";
import { busyServers } from "../../driver/sockets.ts";
import { onlyServer } from "../../driver/server-selection.ts";
import { ownCommand } from "./own-commands.ts";
import { topologyFacts } from "./topology.ts";

/** Between two looks for operations. A bulk write sends one command after another, so one look is not enough. */
const POLL_MS = 15;

/** From this version on, a server ends a read when its client hangs up. */
const FIRST_TO_END_WORK = [4, 1];

/** A mongos only stops waiting for a write that is killed. Its shards go on with it, until its session is killed too. */
class ShardWork implements Disposable {
  readonly #connection: Connection;
  readonly #signal: AbortSignal;
  readonly #sessions: Map<string, ServerSessionId> = new Map();
  /** Taken before any kill. One from the driver's pool could later be among those to kill. */
  readonly #own: ClientSession;

  constructor(connection: Connection, signal: AbortSignal) {
    this.#connection = connection;
    this.#signal = signal;
    this.#own = connection.clientForStopping.startSession({ causalConsistency: false });
  }

  get isEmpty(): boolean {
    return this.#sessions.size === 0;
  }

  /** Takes note of an operation that is about to be killed on the mongos. */
  add(operation: Document): void {
    const { lsid, command = {}, cursor } = operation;
    if (lsid !== undefined && !isQuery(cursor?.originatingCommand ?? command)) {
      this.#sessions.set(String(lsid.id), { id: lsid.id });
    }
  }

  /** Any user may kill their own sessions. An empty list would mean all of them. */
  async kill(): Promise<void> {
    if (!this.isEmpty) await this.#send({ killSessions: [...this.#sessions.values()] });
  }

  /** Kills until the shards have stopped, which also catches what was still on its way to them. */
  async end(): Promise<void> {
    do {
      await this.kill();
      await delay(POLL_MS);
    } while (await this.#isRunning());
  }

  [Symbol.dispose](): void {
    this.#own.endSession().catch(() => {/* It holds nothing on the server. */});
  }

  async #isRunning(): Promise<boolean> {
    const ids = [...this.#sessions.values()].map(({ id }) => id);
    const pipeline = [
      { $currentOp: { allUsers: true, idleSessions: false } },
      { $match: { "lsid.id": { $in: ids } } },
      { $project: { opid: 1 } },
    ];
    try {
      return (await this.#send({ aggregate: 1, pipeline, cursor: {} })).cursor.firstBatch.length > 0;
    } catch (error) {
      // Without the inprog privilege, the shards' word that they have killed it must do.
      if ((error as Document).codeName === "Unauthorized") return false;
      throw error;
    }
  }

  #send(command: Document): Promise<Document> {
    const { clientForStopping, tag } = this.#connection;
    const options = { session: this.#own, signal: this.#signal, readPreference: "primary" } as const;
    return clientForStopping.db("admin").command(ownCommand({ ...command, comment: tag }), options);
  }
}

/**
 * Kills the connection's own operations, which any user may do, until `isQuiet` or the signal says to stop.
 * `unconfirmed` holds the connection for as long as its shards may still be working.
 */
export async function killOperations(
  connection: Connection,
  isQuiet: () => boolean,
  signal: AbortSignal,
  unconfirmed: Set<Connection> = new Set(),
): Promise<void> {
  const client = connection.clientForStopping;
  const admin = client.db("admin");
  const isSharded = client.options.loadBalanced || topologyFacts(client).role === "mongos";
  using onShards = isSharded ? new ShardWork(connection, signal) : undefined;
  const pipeline = [
    // An open transaction that rests is no operation, and has no opid to kill.
    { $currentOp: { localOps: true, idleSessions: false } },
    {
      $match: {
        "clientMetadata.platform": { $regex: connection.tag },
        // Not this very search, and not the driver's monitoring.
        "command.comment": { $ne: connection.tag },
        "command.maxAwaitTimeMS": { $exists: false },
        // The shards would carry these through all the same, but after the prompt has returned.
        ...onShards &&
          { "command.commitTransaction": { $exists: false }, "command.abortTransaction": { $exists: false } },
      },
    },
    { $project: { opid: 1, ...onShards && { lsid: 1, command: 1, "cursor.originatingCommand": 1 } } },
  ];
  // An opid means another operation on each server, so the look and the kill must go to the same one.
  async function killOn(address: string): Promise<void> {
    const options = { readPreference: onlyServer(address), signal };
    const send = (command: Document): Promise<Document> => admin.command(ownCommand(command), options);
    const { cursor } = await send({ aggregate: 1, pipeline, cursor: {}, comment: connection.tag });
    for (const operation of cursor.firstBatch) onShards?.add(operation);
    if (onShards?.isEmpty === false) {
      unconfirmed.add(connection);
      // Sessions first: if time ran out after a mere killOp, the call would return and the shards go on.
      await onShards.kill().catch(() => {/* The failure shows again in `end`. */});
    }
    for (const { opid } of cursor.firstBatch) await send({ killOp: 1, op: opid });
  }
  while (!isQuiet() && !signal.aborted) {
    if (connection.isBusy) await Promise.all(busyServers(client).map(killOn));
    await delay(POLL_MS);
  }
  if (onShards?.isEmpty === false) await onShards.end();
  unconfirmed.delete(connection);
}

/** Whether the server is one that may go on with the work. Asks for its version if that is not known yet. */
export async function isTooOldToStop(connection: Connection, signal: AbortSignal): Promise<boolean> {
  const admin = connection.clientForStopping.db("admin");
  connection.serverVersion ??= (await admin.command({ buildInfo: 1 }, { signal })).version;
  const [major, minor] = `${connection.serverVersion}`.split(".").map(Number);
  return major < FIRST_TO_END_WORK[0] || (major === FIRST_TO_END_WORK[0] && minor < FIRST_TO_END_WORK[1]);
}
