// Ends a write on the server when its signal aborts. The driver only hangs up, which ends a query but not a write.
import type { MongoClient, ServerSessionId } from "mongodb";
import type { OutgoingCommand } from "../../driver/interception.ts";
import { onlyServer } from "../../driver/server-selection.ts";
import { holdSession } from "../../driver/sessions.ts";
import { isQuery } from "../../protocol/command-effects.ts";
import { ownCommand } from "./own-commands.ts";

/** The caller has asked not to wait, and the server may not answer. */
const KILL_LIMIT_MS = 500;

/** By its session, which any user may kill, and which reaches the shards too. */
async function kill(client: MongoClient, address: string, session: ServerSessionId): Promise<void> {
  const killed = client.db("admin")
    .command(ownCommand({ killSessions: [session] }), { readPreference: onlyServer(address) })
    .catch(() => {/* The call fails with the signal's reason all the same. */});
  const limit = Promise.withResolvers<void>();
  const timer = setTimeout(limit.resolve, KILL_LIMIT_MS);
  await Promise.race([killed, limit.promise]);
  clearTimeout(timer);
}

/** Sends a command that has a `signal` among its options. */
export async function sendUntilAborted<Reply>(
  client: MongoClient,
  { body, options: { signal }, session, address }: OutgoingCommand,
  send: () => Promise<Reply>,
): Promise<Reply> {
  if (session === undefined || session.hasEnded || isQuery(body)) return await send();
  const retire = holdSession(client, session);
  let killing: Promise<void> | undefined;
  const onAbort = (): void => void (killing = kill(client, address, retire()));
  signal.addEventListener("abort", onAbort);
  try {
    return await send();
  } finally {
    signal.removeEventListener("abort", onAbort);
    await killing;
  }
}
