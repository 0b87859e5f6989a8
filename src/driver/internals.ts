// The one typed view of the driver's private parts. check.ts holds the driver to it.
import type {
  AbstractCursor,
  ClientSession,
  Document,
  MongoClient,
  ServerDescription,
  ServerSessionId,
  TopologyDescription,
} from "mongodb";
import type { Socket } from "node:net";
import { MongoshRuntimeError } from "../base/errors.ts";
import { DRIVER_VERSION } from "../base/version.ts";

/** One call of the driver's, such as an insert. A retry uses the same object. */
export interface Operation {
  ns: { db: string };
  options: Document;
  session?: ClientSession;
  buildCommand(...socketAndSession: unknown[]): Document;
}

export interface Server {
  description: ServerDescription;
  topology: { client: MongoClient };
  /** Counts the operations that wait for a socket too. */
  s: { operationCount: number };
  pool: { checkedOutConnections: Set<{ socket: Socket }>; availableConnectionCount: number };
  command(operation: Operation, timeouts: unknown): Promise<unknown>;
}

export interface Topology {
  description: TopologyDescription;
  s: { servers: Map<string, Server> };
  /** The operations that wait for a server. */
  waitQueue: { length: number };
  selectServer(selector: unknown, options: { signal?: AbortSignal }): Promise<Server>;
  closeCheckedOutConnections(): void;
  close(): void;
}

/** The part of a session that the server knows. The driver keeps it in a pool when the session ends. */
export interface ServerSession {
  id: ServerSessionId;
  /** A dirty one is not put back in the pool. */
  isDirty: boolean;
}

export interface SessionList {
  prune(isUnwanted: (session: ServerSession) => boolean): void;
}

interface Client {
  s: { activeCursors: Set<AbstractCursor>; activeSessions: Set<ClientSession>; sessionPool: { sessions: SessionList } };
  /** Missing until the client has connected, and once it is closed. */
  topology?: Topology;
}

interface Cursor {
  server?: Server;
}

export const clientInternals = (client: MongoClient): Client => client as unknown as Client;
export const cursorInternals = (cursor: AbstractCursor): Cursor => cursor as unknown as Cursor;
export const serverSessionOf = (session: ClientSession): ServerSession =>
  (session as unknown as { serverSession: ServerSession }).serverSession;

export function differentDriver(part: string): Error {
  return new MongoshRuntimeError(
    `The MongoDB driver is not the one that this shell needs (it differs in ${part}): install mongodb@${DRIVER_VERSION}`,
  );
}
