// A client's sockets, and the operations that wait for one.
//
// The driver's own `close` first ends cursors and sessions, and so waits for a server that may not answer. Until then
// its pending operations stay alive, and run when the server returns. So giving up a client at once reaches into it.
import type { Socket } from "node:net";
import type { MongoClient, ServerSessionId } from "mongodb";
import { clientInternals, type Server } from "./internals.ts";
import { activeSessions } from "./sessions.ts";

function serversOf(client: MongoClient): Map<string, Server> {
  return clientInternals(client).topology?.s.servers ?? new Map();
}

export function idleSockets(client: MongoClient, address: string): number {
  return serversOf(client).get(address)?.pool.availableConnectionCount ?? 0;
}

/** Whether an operation is running, or waits for a server or a socket. */
export function hasOperations(client: MongoClient): boolean {
  const waiting = clientInternals(client).topology?.waitQueue.length ?? 0;
  return waiting > 0 || serversOf(client).values().some(({ s }) => s.operationCount > 0);
}

/** Fails every pending operation, and sends nothing more. Gives the sessions that the server may still work for. */
export function hangUp(client: MongoClient): ServerSessionId[] {
  const sessions = activeSessions(client).flatMap((session) => session.hasEnded ? [] : session.id ?? []);
  cutBusySockets(client);
  clientInternals(client).topology?.close();
  client.close().catch(() => {/* It is being given up anyway. */});
  return sessions;
}

/** Fails the operations that are on their way or being run. */
export function cutBusySockets(client: MongoClient): void {
  for (const { pool } of serversOf(client).values()) {
    for (const { socket } of pool.checkedOutConnections) discardUnsent(socket);
  }
  clientInternals(client).topology?.closeCheckedOutConnections();
}

/** After an ordinary close, the system goes on trying to deliver what was written. After a reset it does not. */
function discardUnsent(socket: Socket): void {
  try {
    socket.resetAndDestroy();
  } catch { /* Only a plain TCP socket can be reset. */ }
}
