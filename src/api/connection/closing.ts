// Closes a client so that nothing stays on the server, and without waiting long for one that does not answer.
import type { AbstractCursor, ClientSession, MongoClient } from "mongodb";
import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import { busyServers, cutBusySockets, hangUp } from "../../driver/sockets.ts";
import { killSessions } from "./own-commands.ts";
import { onlyServer } from "../../driver/server-selection.ts";

/** The driver would wait until its monitor finds the server gone, which takes 40 seconds. */
const GOODBYE_LIMIT_MS = 3000;

type OpenCursor = AbstractCursor & { session: ClientSession | null; server?: { description: { address: string } } };

interface ClientInternals {
  s: { activeCursors: Set<OpenCursor>; activeSessions: Set<ClientSession> };
}

/** Not by the cursor's own `close`: a read that is under way would take that for the end of its results. */
async function killCursor(client: MongoClient, { id, namespace, server }: OpenCursor): Promise<void> {
  if (id === undefined || id.isZero() || server === undefined) return;
  const options = { readPreference: onlyServer(server.description.address) };
  await client.db(namespace.db).command({ killCursors: namespace.collection, cursors: [id] }, options);
}

/** The driver's `close` cuts the sockets in use too, but then leaves their cursors and transactions on the server. */
async function endWorkInFlight(client: MongoClient): Promise<void> {
  const { s } = client as unknown as ClientInternals;
  const cursors = [...s.activeCursors];
  const sessions = [
    ...[...s.activeSessions].filter((session) => session.inTransaction()),
    // Until its first reply, a cursor is known only by its session.
    ...cursors.filter(({ id }) => id === undefined).map(({ session }) => session),
  ].flatMap((session) => session?.id ?? []);
  cutBusySockets(client);
  await Promise.allSettled([...cursors.map((cursor) => killCursor(client, cursor)), killSessions(client, sessions)]);
}

async function sayGoodbye(client: MongoClient): Promise<void> {
  // A call whose socket is cut between its write and its read never settles. At the start of a turn, none is there.
  await nextTurn();
  if (busyServers(client).length > 0) await endWorkInFlight(client).then(() => nextTurn());
  await client.close();
}

/** `lastWork` may end first, within the same limit. */
export async function closeClient(client: MongoClient, lastWork: Promise<void>): Promise<void> {
  const closed = new AbortController();
  const limit = delay(GOODBYE_LIMIT_MS, client, { signal: closed.signal }).then(hangUp);
  await Promise.race([lastWork.then(() => sayGoodbye(client)), limit]).finally(() => closed.abort());
}
