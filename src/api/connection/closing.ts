// The two ways to end a connection: closing it, which ends all its work on the server, and leaving its writes running,
// for when the terminal hangs up.
import type { ClientSession, MongoClient } from "mongodb";
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { onlyServer } from "../../driver/server-selection.ts";
import { activeSessions, type OpenCursor, openCursors } from "../../driver/sessions.ts";
import { cutBusySockets, hangUp, idleSockets } from "../../driver/sockets.ts";
import { killSessions, sendOwn } from "./own-commands.ts";
import { isWrite, type SentCommand, type Traffic } from "./traffic.ts";

/**
 * Sends `killCursors` directly. After the cursor's own `close`, a pending read would look like the end of the results.
 */
async function killCursor(client: MongoClient, { id, namespace, address }: OpenCursor): Promise<void> {
  if (id === undefined || id.isZero() || address === undefined) return;
  const options = { readPreference: onlyServer(address) };
  await client.db(namespace.db).command({ killCursors: namespace.collection, cursors: [id] }, options);
}

/** Ends the client's reads, cursors and transactions on the servers, except in the sessions of the `spared` commands. */
async function endReadsAndTransactions(client: MongoClient, traffic: Traffic, spared: SentCommand[]): Promise<void> {
  const sparedSessions = new Set(spared.map(({ session }) => session));
  const idsOf = (sessions: (ClientSession | undefined)[]) =>
    sessions.flatMap((session) => sparedSessions.has(session) ? [] : session?.id ?? []);
  const reads = Map.groupBy(traffic.running.values().filter((each) => !isWrite(each)), ({ address }) => address);
  await Promise.allSettled([
    ...openCursors(client).map((cursor) => killCursor(client, cursor)),
    ...reads.entries().map(([address, each]) => killSessions(client, idsOf(each.map((read) => read.session)), address)),
    killSessions(client, idsOf(activeSessions(client).filter((session) => session.inTransaction()))),
  ]);
}

async function closeGracefully(client: MongoClient, traffic: Traffic): Promise<void> {
  // Wait a turn of the event loop. The driver writes a command and starts to read its reply within one turn, and a call
  // whose socket is cut between the two never settles.
  await nextTurn();
  if (traffic.running.size > 0) {
    // The driver's `close` cuts the sockets in use too, but then leaves their cursors and transactions on the server.
    cutBusySockets(client);
    await endReadsAndTransactions(client, traffic, []);
    await nextTurn();
  }
  await client.close();
}

/** Waits for `lastWork`, then closes the client. If both take longer than the limit, it cuts the sockets instead. */
export async function closeClient(client: MongoClient, traffic: Traffic, lastWork: Promise<void>): Promise<void> {
  const closed = new AbortController();
  const limit = delay(STOP_LIMITS.close, client, { signal: closed.signal }).then(hangUp);
  await Promise.race([lastWork.then(() => closeGracefully(client, traffic)), limit]).finally(() => closed.abort());
}

/** The writes that can outlast their client. One inside a transaction cannot, since nobody would commit it. */
export function survivingWrites({ writes }: Traffic): SentCommand[] {
  return writes.filter(({ name, session }) => name === "commitTransaction" || !session?.inTransaction());
}

/** Ends all but the lasting writes. The client stays open, since closing it would end their sessions and sockets. */
export async function leaveWritesRunning(client: MongoClient, traffic: Traffic): Promise<void> {
  // A kill must not be sent on a socket where it would wait behind a write with `w: 0`, so pings take those.
  for (const address of traffic.unacknowledged.keys()) {
    for (let left = idleSockets(client, address); left > 0; left--) {
      sendOwn(client, address, { ping: 1 }).catch(() => {});
    }
  }
  await endReadsAndTransactions(client, traffic, survivingWrites(traffic));
}
