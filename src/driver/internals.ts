// The one typed view of the driver's private parts. check.ts tests the installed driver against it.
import type {
  AbstractCursor,
  BSONSerializeOptions,
  BulkOperationBase,
  ChangeStream,
  ClientSession,
  Document,
  MongoClient,
  MongoClientBulkWriteError,
  ServerDescription,
  ServerSessionId,
  TopologyDescription,
} from "mongodb";
import type { Socket } from "node:net";
import { MongoshRuntimeError } from "../base/errors.ts";
import { DRIVER_VERSION } from "../base/version.ts";
import { INSTALLED_DRIVER_VERSION } from "./version.ts";

/** One call of the driver's, such as an insert. A retry uses the same object. */
export interface Operation {
  ns: { db: string };
  options: Document;
  session?: ClientSession;
  buildCommand(...socketAndSession: unknown[]): Document;
}

/** A reply, or a document in one, that has not been decoded yet. */
export interface Reply {
  isExplain?: boolean;
  has(field: string): boolean;
  get(field: string, type: number): unknown;
  toBytes(): Uint8Array;
  toObject(options?: BSONSerializeOptions): Document;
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
  autoEncrypter?: AutoEncrypter;
}

export interface AutoEncrypter {
  _kmsProviders: object;
  encrypt(namespace: string, command: Document, options: unknown): Promise<Document>;
}

export interface Cursor {
  server?: Server;
  cursorOptions: { batchSize?: number };
  findOptions?: { allowPartialResults?: boolean };
  /** The last reply. */
  documents: (Reply & { batchSize: number; batch: Reply; cursor?: Reply; clear(): void }) | null;
  hasEmittedClose: boolean;
  /** Sends the first command. */
  cursorInit(): Promise<void>;
  fetchBatch(): Promise<void>;
  /** Kills the cursor on the server, and ends its session. */
  cleanup?(): Promise<void>;
}

interface Bulk {
  batches: object[];
  bulkResult: { insertedIds: { index: number; _id?: unknown }[] };
  maxBsonObjectSize: number;
  maxBatchSizeBytes: number;
  maxWriteBatchSize: number;
  maxKeySize: number;
}

/** The cursor over what the server says of each write of `MongoClient.bulkWrite()`. */
export interface BulkReplies extends AsyncIterable<Document> {
  readonly response: unknown;
  readonly operations: unknown;
}

/** Adds those replies up, for one call. */
export interface ResultsMerger {
  options: { ordered: boolean; [own: symbol]: unknown };
  currentBatchOffset: number;
  bulkWriteResult: MongoClientBulkWriteError["partialResult"];
  merge(replies: BulkReplies): Promise<unknown>;
}

export const clientInternals = (client: MongoClient): Client => client as unknown as Client;
export const cursorInternals = (cursor: AbstractCursor): Cursor => cursor as unknown as Cursor;
export const bulkInternals = (bulk: BulkOperationBase): Bulk => (bulk as unknown as { s: Bulk }).s;
export const cursorOfStream = (stream: ChangeStream): AbstractCursor =>
  (stream as unknown as { cursor: AbstractCursor }).cursor;
export const serverSessionOf = (session: ClientSession): ServerSession =>
  (session as unknown as { serverSession: ServerSession }).serverSession;

export function differentDriver(part: string): Error {
  return new MongoshRuntimeError(
    `The installed driver, mongodb ${INSTALLED_DRIVER_VERSION}, is not as dmsh needs it: it differs in ${part}. ` +
      `Read-only and exact values could lapse, so it is not used. Install dmsh with mongodb@${DRIVER_VERSION}`,
  );
}

/** Gives the prototype of a class that one of the driver's private modules exports. It must have this method. */
export function prototypeOf<Prototype>(
  module: unknown,
  className: string,
  method: keyof Prototype & string,
): Prototype {
  const prototype = (module as Record<string, { prototype: Prototype } | undefined>)[className]?.prototype;
  if (typeof prototype?.[method] !== "function") throw differentDriver(`${className}.${method}`);
  return prototype;
}
