// The commands by which the shell itself finds and ends its work on a server.
import type { Document, MongoClient, RunCommandOptions, ServerSessionId } from "mongodb";
import { onlyServer } from "../../driver/server-selection.ts";

/**
 * A `toBSON` that leaves out `apiStrict`. The driver adds that to a copy of each command, and calls this as it encodes
 * it.
 */
function withoutStrictness(this: Document): Document {
  const { toBSON: _, apiStrict: _strict, apiDeprecationErrors: _deprecations, ...command } = this;
  return command;
}

/** Marks a command as the shell's own. No guard sees it, and the server takes it even under `--apiStrict`. */
export function ownCommand(command: Document): Document {
  return { ...command, toBSON: withoutStrictness };
}

export function isOwnCommand(command: Document): boolean {
  return command.toBSON === withoutStrictness;
}

/** Sends one of the shell's own commands to `admin`, on the server at `address` or else on the primary. */
export function sendOwn(
  client: MongoClient,
  address: string | undefined,
  command: Document,
  options?: RunCommandOptions,
): Promise<Document> {
  const readPreference = address === undefined ? "primaryPreferred" : onlyServer(address);
  return client.db("admin").command(ownCommand(command), { readPreference, ...options });
}

/** Ends the operations, cursors and transactions of sessions, on the shards too. Any user may, for their own. */
export async function killSessions(client: MongoClient, sessions: ServerSessionId[], address?: string): Promise<void> {
  // An empty list would mean all sessions of the user.
  if (sessions.length > 0) await sendOwn(client, address, { killSessions: sessions });
}
