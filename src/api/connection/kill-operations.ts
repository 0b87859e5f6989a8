// Finds on the servers what a connection is running, by the tag in its client's metadata, and kills it.
import type { ClientSession, Document, ServerSessionId } from "mongodb";
import { setTimeout as delay } from "node:timers/promises";
import { isQuery } from "../../protocol/command-effects.ts";
import type { Connection } from "./connection.ts";
import { killSessions, sendOwn } from "./own-commands.ts";
import { isSharded } from "./topology.ts";

/** The pause between two searches for operations. One is not enough: a bulk write sends one command after another. */
export const POLL_MS = 15;
/** A fault may pass, so a kill is tried this often in a row, this far apart, before it counts as refused. */
const [MOST_FAILURES, RETRY_MS] = [3, 100];

/** From this version on, a server ends a read when its client hangs up. */
const FIRST_TO_KILL_ON_DISCONNECT = [4, 1];

/** For an entry of a mongos's `$currentOp`: its session, unless it is a query, which `killOp` ends on the shards too. */
export function sessionToKill({ lsid, command, cursor }: Document): ServerSessionId | undefined {
  return isQuery(cursor?.originatingCommand ?? command ?? {}) ? undefined : lsid;
}

/**
 * The sessions to kill on a sharded cluster. `killOp` on a mongos only makes it stop waiting for a write: the shards go
 * on with it until its session is killed too.
 */
class ShardSessions implements Disposable {
  readonly #connection: Connection;
  readonly #signal: AbortSignal;
  readonly #sessions: Map<string, ServerSessionId> = new Map();
  /**
   * The session that the kills are sent in. It is started first: a later one from the pool could be among those killed.
   */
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
    const session = sessionToKill(operation);
    if (session !== undefined) this.#sessions.set(String(session.id), { id: session.id });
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
      // An index build that is marked as killed can no longer finish, however long it takes to clear up.
      { $match: { $nor: [{ "command.createIndexes": { $exists: true }, killPending: true }] } },
      { $project: { opid: 1 } },
    ];
    try {
      return (await this.#send({ aggregate: 1, pipeline, cursor: {} })).cursor.firstBatch.length > 0;
    } catch (error) {
      // Without the inprog privilege the shards cannot be checked, so the reply to `killSessions` has to be trusted.
      if ((error as Document).codeName === "Unauthorized") return false;
      throw error;
    }
  }

  #send(command: Document): Promise<Document> {
    const { clientForStopping, tag } = this.#connection;
    const options = { session: this.#own, signal: this.#signal, readPreference: "primary" } as const;
    return sendOwn(clientForStopping, undefined, { ...command, comment: tag }, options);
  }
}

export interface KillOptions {
  /** The servers to look on, if not those that the connection's commands have gone to. */
  addresses?: string[];
  /** Called with the operations that each search has found. */
  onPoll?(found: Document[]): void;
}

/**
 * Kills the connection's own operations, which any user may do, until `isQuiet` or the signal says to stop. On a
 * cluster it then waits for the shards. It throws if the server keeps refusing.
 */
export async function killOperations(
  connection: Connection,
  isQuiet: () => boolean,
  signal: AbortSignal,
  { addresses, onPoll }: KillOptions = {},
): Promise<void> {
  const { clientForStopping: client, traffic } = connection;
  using onShards = isSharded(client) ? new ShardSessions(connection, signal) : undefined;
  const pipeline = [
    // An idle transaction is no operation, and has no opid to kill.
    { $currentOp: { localOps: true, idleSessions: false } },
    {
      $match: {
        "clientMetadata.platform": { $regex: connection.tag },
        // Not this very search, and not the driver's monitoring.
        "command.comment": { $ne: connection.tag },
        "command.maxAwaitTimeMS": { $exists: false },
        // Leave commits and aborts alone: the shards would finish them anyway, only after the prompt has returned.
        ...onShards &&
          { "command.commitTransaction": { $exists: false }, "command.abortTransaction": { $exists: false } },
      },
    },
    { $project: { opid: 1, lsid: 1, ...onShards && { command: 1, "cursor.originatingCommand": 1 } } },
  ];
  // An opid means another operation on each server, so the search and the kill must go to the same one.
  async function killByOpid(address: string): Promise<Document[]> {
    const send = (command: Document): Promise<Document> =>
      sendOwn(client, address, { ...command, comment: connection.tag }, { signal });
    const found: Document[] = (await send({ aggregate: 1, pipeline, cursor: {} })).cursor.firstBatch;
    for (const operation of found) onShards?.add(operation);
    // Kill the sessions first. After `killOp` alone the call returns, and if the user then gave up, the shards would go
    // on.
    await onShards?.kill().catch(() => {/* The failure shows again in `end`. */});
    for (const { opid } of found) await send({ killOp: 1, op: opid });
    return found;
  }
  // The fallback for services that have no `$currentOp` or `killOp`. It cannot reach a write with `w: 0`, which has no
  // session.
  async function killBySession(address: string, refusal: unknown): Promise<undefined> {
    const sessions = [...traffic.running].flatMap((each) => each.address === address ? each.session?.id ?? [] : []);
    if (signal.aborted || sessions.length === 0 || traffic.unacknowledged.has(address)) throw refusal;
    await killSessions(client, sessions, address).catch(() => Promise.reject(refusal));
  }
  for (let failures = 0; !isQuiet() && !signal.aborted; await delay(failures > 0 ? RETRY_MS : POLL_MS)) {
    try {
      const polls = await Promise.all(
        (addresses ?? traffic.addresses).map((each) => killByOpid(each).catch((error) => killBySession(each, error))),
      );
      if (polls.every((found) => found !== undefined)) onPoll?.(polls.flat());
      failures = 0;
    } catch (error) {
      if (signal.aborted || (++failures === MOST_FAILURES && !isQuiet())) throw error;
    }
  }
  if (onShards?.isEmpty === false) await onShards.end();
}

/**
 * Whether the server is too old to end a read when its client disconnects. Asks for its version if that is not known.
 */
export async function isTooOldToStop(connection: Connection, signal: AbortSignal): Promise<boolean> {
  connection.serverVersion ??=
    (await sendOwn(connection.clientForStopping, undefined, { buildInfo: 1, comment: connection.tag }, { signal }))
      .version;
  const [major, minor] = `${connection.serverVersion}`.split(".").map(Number);
  return major < FIRST_TO_KILL_ON_DISCONNECT[0] ||
    (major === FIRST_TO_KILL_ON_DISCONNECT[0] && minor < FIRST_TO_KILL_ON_DISCONNECT[1]);
}
