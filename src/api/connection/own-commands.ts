import type { Document, MongoClient, ServerSessionId } from "mongodb";

/**
 * A command of the shell's own that the server must take even under `--apiStrict`, as those of Ctrl+C, which are not in
 * the Stable API. The driver adds `apiStrict` to a copy of each command, and then encodes that copy by its `toBSON`.
 */
export function outsideStableApi(command: Document): Document {
  return { ...command, toBSON: withoutStrictness };
}

function withoutStrictness(this: Document): Document {
  const { toBSON: _, apiStrict: _strict, apiDeprecationErrors: _deprecations, ...command } = this;
  return command;
}

/** Ends the operations, cursors and transactions that `hangUp` has left on the server. Any user may. */
export async function killSessions(client: MongoClient, sessions: ServerSessionId[]): Promise<void> {
  // An empty list would mean all sessions of the user.
  if (sessions.length === 0) return;
  await client.db("admin").command(outsideStableApi({ killSessions: sessions }), { readPreference: "primaryPreferred" })
    .catch(() => {/* The server times them out. */});
}
