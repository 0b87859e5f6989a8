// Gives up a client at once.
//
// The driver's own `close` first ends cursors and sessions, and so waits for a server that may not answer. Until then
// its pending operations stay alive, and run when the server returns. So this reaches into the client.
import type { Socket } from "node:net";
import type { MongoClient, ServerSessionId } from "mongodb";

interface Server {
  s: { operationCount: number };
  pool: { checkedOutConnections: Set<{ socket: Socket }> };
}

interface ClientInternals {
  s: { activeSessions: Set<{ id?: ServerSessionId; hasEnded: boolean }> };
  topology?: {
    s: { servers: Map<string, Server> };
    waitQueue: { length: number };
    closeCheckedOutConnections(): void;
    close(): void;
  };
}

/** The addresses of the servers on which an operation is running, or waits for a socket. */
export function busyServers(client: MongoClient): string[] {
  const { topology } = client as unknown as ClientInternals;
  return [...topology?.s.servers ?? []].filter(([, { s }]) => s.operationCount > 0).map(([address]) => address);
}

/** Whether an operation is running, or waits for a server or a socket. */
export function hasOperations(client: MongoClient): boolean {
  const { topology } = client as unknown as ClientInternals;
  return (topology?.waitQueue.length ?? 0) > 0 || busyServers(client).length > 0;
}

/** Fails every pending operation, and sends nothing more. Gives the sessions that the server may still work for. */
export function hangUp(client: MongoClient): ServerSessionId[] {
  const { s, topology } = client as unknown as ClientInternals;
  const sessions = [...s.activeSessions].flatMap((session) => session.hasEnded ? [] : session.id ?? []);
  cutBusySockets(client);
  topology?.close();
  client.close().catch(() => {/* It is being given up anyway. */});
  return sessions;
}

/** Fails the operations that are on their way or being run. */
export function cutBusySockets(client: MongoClient): void {
  const { topology } = client as unknown as ClientInternals;
  for (const { pool } of topology?.s.servers.values() ?? []) {
    for (const { socket } of pool.checkedOutConnections) discardUnsent(socket);
  }
  topology?.closeCheckedOutConnections();
}

/** After an ordinary close, the system goes on trying to deliver what was written. After a reset it does not. */
function discardUnsent(socket: Socket): void {
  try {
    socket.resetAndDestroy();
  } catch { /* Only a plain TCP socket can be reset. */ }
}
