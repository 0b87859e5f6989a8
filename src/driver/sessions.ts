// The sessions and cursors that a client holds, which the driver does not show.
import type { AbstractCursor, ClientSession, MongoClient, ServerSessionId } from "mongodb";
import { clientInternals, cursorInternals, serverSessionOf, type SessionList } from "./internals.ts";

export interface OpenCursor extends Pick<AbstractCursor, "id" | "namespace"> {
  /** Missing until the first reply, as `id` is. */
  address: string | undefined;
}

const PRUNE_INTERVAL_MS = 1000;

/** The sessions that have not ended, including the implicit ones that the driver starts for single calls. */
export function activeSessions(client: MongoClient): ClientSession[] {
  return [...clientInternals(client).s.activeSessions];
}

export function openCursors(client: MongoClient): OpenCursor[] {
  return Array.from(clientInternals(client).s.activeCursors, (cursor) => {
    return { id: cursor.id, namespace: cursor.namespace, address: cursorInternals(cursor).server?.description.address };
  });
}

/**
 * Returns a function that takes the session's id out of the driver's pool, and gives that id. Otherwise a later call
 * could reuse it, and be hit by a kill that was meant for this one.
 */
export function holdSession(client: MongoClient, session: ClientSession): () => ServerSessionId {
  const serverSession = serverSessionOf(session);
  const { sessions } = clientInternals(client).s.sessionPool;
  return () => {
    serverSession.isDirty = true;
    // An aborted cursor has already put it back in the pool.
    (Object.getPrototypeOf(sessions) as SessionList).prune.call(sessions, (pooled) => pooled === serverSession);
    return serverSession.id;
  };
}

/**
 * At the end of every session, the driver looks through its whole pool for those that have expired, so ending many is
 * quadratic. Once a second is enough, since it checks each again before it uses it.
 */
export function pruneSessionsSeldom(client: MongoClient): void {
  const { sessions } = clientInternals(client).s.sessionPool;
  const prune = sessions.prune.bind(sessions);
  let nextAt = 0;
  sessions.prune = (isUnwanted) => {
    if (performance.now() < nextAt) return;
    prune(isUnwanted);
    nextAt = performance.now() + PRUNE_INTERVAL_MS;
  };
}
