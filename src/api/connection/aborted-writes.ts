// Ends a write on the server when its signal aborts. The driver only hangs up, which ends a query but not a write.
import type { MongoClient } from "mongodb";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { holdSession } from "../../driver/sessions.ts";
import { isQuery } from "../../protocol/command-effects.ts";
import { killSessions } from "./own-commands.ts";
import { isWrite, type SentCommand, stillRunningNotice } from "./traffic.ts";

/** Waits briefly for a kill. Gives undefined if the server confirms it in time, or else the reason for a warning. */
async function failureOf(kill: Promise<void>): Promise<string | undefined> {
  const limit = Promise.withResolvers<string>();
  const timer = setTimeout(limit.resolve, STOP_LIMITS.abort, "the server has not yet confirmed the abort");
  const killed = kill.then(() => undefined, ({ message }) => `the kill of an aborted write failed (${message})`);
  return await Promise.race([killed, limit.promise]).finally(() => clearTimeout(timer));
}

/** Sends a command that has a `signal` among its options. */
export async function sendUntilAborted<Reply>(
  client: MongoClient,
  command: SentCommand,
  send: () => Promise<Reply>,
  warn: (message: string) => void,
): Promise<Reply> {
  const { body, options: { signal }, session, address } = command;
  if (session === undefined || session.hasEnded || isQuery(body)) return await send();
  const retire = holdSession(client, session);
  let killing: Promise<string | undefined> | undefined;
  const onAbort = (): void => void (killing = failureOf(killSessions(client, [retire()], address)));
  signal.addEventListener("abort", onAbort);
  try {
    return await send();
  } finally {
    signal.removeEventListener("abort", onAbort);
    // The call rejects with the signal's own reason, so a failed kill can only be reported as a warning.
    const cause = await killing;
    if (cause !== undefined && isWrite(command)) warn(`${cause}. ${stillRunningNotice([command])}`);
  }
}
