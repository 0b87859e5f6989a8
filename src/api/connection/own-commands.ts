import type { Document, MongoClient, ServerSessionId } from "mongodb";

/**
 * Marks a command as the shell's own, as those by which Ctrl+C ends work. It passes the guards, and the server takes
 * it under `--apiStrict` too: the driver adds `apiStrict` to a copy of each command, and encodes that by its `toBSON`.
 */
export function ownCommand(command: Document): Document {
  return { ...command, toBSON: withoutStrictness };
}

export function isOwnCommand(command: Document): boolean {
  return command.toBSON === withoutStrictness;
}

function withoutStrictness(this: Document): Document {
  const { toBSON: _, apiStrict: _strict, apiDeprecationErrors: _deprecations, ...command } = this;
  return command;
}

/** Ends the operations, cursors and transactions that `hangUp` has left on the server. Any user may. */
export async function killSessions(client: MongoClient, sessions: ServerSessionId[]): Promise<void> {
  // An empty list would mean all sessions of the user.
  if (sessions.length === 0) return;
  await client.db("admin").command(ownCommand({ killSessions: sessions }), { readPreference: "primaryPreferred" })
    .catch(() => {/* The server times them out. */});
}
