// Ends on the server what a connection is running, for Ctrl+C.
import type { Connection } from "./connection.ts";
import { busyServers } from "./hang-up.ts";
import { onlyServer } from "./server-selection.ts";

/** Between two looks for operations. A bulk write sends one command after another, so one look is not enough. */
const POLL_MS = 15;

/** From this version on, a server ends a read when its client hangs up. */
const FIRST_TO_END_WORK = [4, 1];

/** Kills the connection's own operations, which any user may do, until `isQuiet` or the signal says to stop. */
export async function killOperations(
  connection: Connection,
  isQuiet: () => boolean,
  signal: AbortSignal,
): Promise<void> {
  const client = connection.clientForStopping;
  const admin = client.db("admin");
  const pipeline = [
    // An open transaction that rests is no operation, and has no opid to kill.
    { $currentOp: { localOps: true, idleSessions: false } },
    {
      $match: {
        "clientMetadata.platform": { $regex: connection.tag },
        // Not this very search, and not the driver's monitoring.
        "command.comment": { $ne: connection.tag },
        "command.maxAwaitTimeMS": { $exists: false },
      },
    },
    { $project: { opid: 1 } },
  ];
  // An opid means another operation on each server, so the look and the kill must go to the same one.
  async function killOn(address: string): Promise<void> {
    const options = { readPreference: onlyServer(address), signal };
    const found = await admin.command({ aggregate: 1, pipeline, cursor: {}, comment: connection.tag }, options);
    for (const { opid } of found.cursor.firstBatch) await admin.command({ killOp: 1, op: opid }, options);
  }
  while (!isQuiet() && !signal.aborted) {
    if (connection.isBusy) await Promise.all(busyServers(client).map(killOn));
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Whether the server is one that may go on with the work. Asks for its version if that is not known yet. */
export async function isTooOldToStop(connection: Connection, signal: AbortSignal): Promise<boolean> {
  const admin = connection.clientForStopping.db("admin");
  connection.serverVersion ??= (await admin.command({ buildInfo: 1 }, { signal })).version;
  const [major, minor] = `${connection.serverVersion}`.split(".").map(Number);
  return major < FIRST_TO_END_WORK[0] || (major === FIRST_TO_END_WORK[0] && minor < FIRST_TO_END_WORK[1]);
}
