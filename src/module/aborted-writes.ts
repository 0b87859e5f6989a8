// Ends a write on the server when its signal aborts. The driver only hangs up, which ends a read but not a write.
import type { MongoClient, ServerSessionId } from "mongodb";
import { onlyServer } from "../driver/server-selection.ts";
import { outsideStableApi } from "../api/connection/own-commands.ts";

/** The caller has asked not to wait, and the server may not answer. */
const KILL_LIMIT_MS = 500;
const READS = ["find", "count", "distinct", "getMore"];

interface ServerSession {
  id: ServerSessionId;
  isDirty: boolean;
}

interface Operation {
  commandName: string;
  hasWriteStage?: boolean;
  options: { signal?: AbortSignal };
  session?: { hasEnded: boolean; serverSession: ServerSession };
}

interface Server {
  description: { address: string };
  command(operation: Operation, timeouts: unknown): Promise<unknown>;
}

interface ClientInternals {
  s: { sessionPool: { sessions: { prune(isUnwanted: (session: ServerSession) => boolean): void } } };
  topology: { selectServer(selector: unknown, options: { signal?: AbortSignal }): Promise<Server> };
}

function mayWrite({ commandName, hasWriteStage }: Operation): boolean {
  return commandName === "aggregate" ? Boolean(hasWriteStage) : !READS.includes(commandName);
}

/** By its session, which any user may kill, and which reaches the shards too. */
async function kill(client: MongoClient, server: Server, session: ServerSession): Promise<void> {
  // No other call may take this session from the pool, where an aborted cursor has already put it back.
  session.isDirty = true;
  (client as unknown as ClientInternals).s.sessionPool.sessions.prune((pooled) => pooled === session);
  const command = outsideStableApi({ killSessions: [session.id] });
  const killed = client.db("admin").command(command, { readPreference: onlyServer(server.description.address) })
    .catch(() => {/* The call fails with the signal's reason all the same. */});
  const limit = Promise.withResolvers<void>();
  const timer = setTimeout(limit.resolve, KILL_LIMIT_MS);
  await Promise.race([killed, limit.promise]);
  clearTimeout(timer);
}

function watchCommands(client: MongoClient, server: Server): void {
  const send = server.command.bind(server);
  async function sendUntil(signal: AbortSignal, session: ServerSession, ...args: Parameters<typeof send>) {
    let killing: Promise<void> | undefined;
    const onAbort = (): void => void (killing = kill(client, server, session));
    signal.addEventListener("abort", onAbort);
    try {
      return await send(...args);
    } finally {
      signal.removeEventListener("abort", onAbort);
      await killing;
    }
  }
  server.command = (operation, timeouts) => {
    const { options: { signal }, session } = operation;
    if (signal === undefined || session === undefined || session.hasEnded || !mayWrite(operation)) {
      return send(operation, timeouts);
    }
    return sendUntil(signal, session.serverSession, operation, timeouts);
  };
}

/** To be called once the client has connected. */
export function endAbortedWrites(client: MongoClient): void {
  const { topology } = client as unknown as ClientInternals;
  const select = topology.selectServer.bind(topology);
  const watched = new WeakSet<Server>();
  const watch = (server: Server): Server => {
    if (!watched.has(server)) watchCommands(client, server);
    watched.add(server);
    return server;
  };
  topology.selectServer = (selector, options) =>
    options.signal === undefined ? select(selector, options) : select(selector, options).then(watch);
}
