import type { ClientSession, MongoClient, ServerSessionId } from "mongodb";

interface ServerSession {
  id: ServerSessionId;
  isDirty: boolean;
}

/** Gives a way to keep a session's id from later calls, which would be hit by a kill of that session. */
export function holdSession(client: MongoClient, session: ClientSession): () => ServerSessionId {
  const { serverSession } = session as unknown as { serverSession: ServerSession };
  const { s } = client as unknown as {
    s: { sessionPool: { sessions: { prune(isUnwanted: (session: ServerSession) => boolean): void } } };
  };
  return () => {
    serverSession.isDirty = true;
    s.sessionPool.sessions.prune((pooled) => pooled === serverSession);
    return serverSession.id;
  };
}
