// A mock for the servers that cannot run here: a mongos, a stream processing workspace, a newer mongod.
// It speaks the wire protocol on a loopback port, records commands, and gives the replies that a test has scripted.
import { Buffer } from "node:buffer";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { deserialize, type Document, Long, serialize } from "bson";

/** `ok: 1` is added. A list is used up one reply at a time, and its last stays. Undefined leaves it to the default. */
export type Reply =
  | Document
  | Document[]
  | ((command: Document) => Document | undefined | Promise<Document | undefined>);

export interface WireServerOptions {
  role?: "mongos" | "mongod" | "streams";
  version?: string;
  /** By default, the one that goes with `version`. */
  wireVersion?: number;
  /** More fields for the handshake's reply. */
  hello?: Document;
  /** By command name, or by name and collection, as in `"find shards"`. */
  replies?: Record<string, Reply>;
  /** A real mongod on loopback, for the commands without a scripted reply. Otherwise they succeed, and find nothing. */
  forwardTo?: { port: number };
}

/**
 * Shell code that lets a script drive the mock. `replies({ name: reply })` replaces the replies that the script set
 * before. `sent(action)` gives the commands that `action` sends, each with its `$db`.
 */
export const WIRE_PRELUDE = `
  globalThis.replies = (replies) => void db.adminCommand({ mock: 1, replies });
  globalThis.sent = (action) => {
    db.adminCommand({ mock: 1, take: true });
    action();
    return db.adminCommand({ mock: 1, take: true }).commands;
  };`;

const OP_REPLY = 1, OP_QUERY = 2004, OP_MSG = 2013;
const MORE_TO_COME = 2;
const WIRE_VERSIONS: Record<string, number> = { "4.2": 8, "4.4": 9, "5.0": 13, "6.0": 17, "7.0": 21, "8.0": 25 };
const HANDSHAKES = ["hello", "isMaster", "ismaster"];
/** What shells and drivers send of their own accord. */
const UNRECORDED = [...HANDSHAKES, "buildInfo", "buildinfo", "endSessions", "ping", "atlasVersion"];
const NOISE = ["lsid", "$clusterTime", "txnNumber"];
const AS_SENT = { promoteValues: false, bsonRegExp: true };

/** The reply to a command that opens a cursor, with all of its documents. */
export function cursorOf(documents: Document[], ns = "test.mock"): Document {
  return { cursor: { id: Long.ZERO, ns, firstBatch: documents } };
}

async function* messagesOf(socket: Socket): AsyncGenerator<Buffer> {
  let pending = Buffer.alloc(0);
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 4 && pending.length >= pending.readInt32LE(0)) {
      const message = pending.subarray(0, pending.readInt32LE(0));
      pending = pending.subarray(message.length);
      yield message;
    }
  }
}

function documentIn(message: Buffer, options = {}): Document {
  const at = (offset: number) => deserialize(message.subarray(offset, offset + message.readInt32LE(offset)), options);
  if (message.readInt32LE(12) === OP_QUERY) return at(message.indexOf(0, 20) + 9);
  const body: Document = {}, sequences: Document = {};
  for (let start = 21; start < message.length; start += message.readInt32LE(start) + 1) {
    if (message[start - 1] === 0) Object.assign(body, at(start));
    else {
      const nameEnd = message.indexOf(0, start + 4), end = start + message.readInt32LE(start);
      const documents: Document[] = sequences[message.toString("utf8", start + 4, nameEnd)] = [];
      for (let next = nameEnd + 1; next < end; next += message.readInt32LE(next)) documents.push(at(next));
    }
  }
  return { ...body, ...sequences };
}

function frame(document: Document, opCode = OP_MSG, responseTo = 0): Buffer {
  const message = Buffer.concat([Buffer.alloc(opCode === OP_MSG ? 21 : 36), serialize(document)]);
  message.writeInt32LE(message.length, 0);
  message.writeInt32LE(responseTo, 8);
  message.writeInt32LE(opCode, 12);
  if (opCode === OP_REPLY) message.writeInt32LE(1, 32);
  return message;
}

function ownReplies({ role = "mongos", version = "8.0.0", wireVersion, hello }: WireServerOptions) {
  const versionArray = [...version.split(".").map((part) => parseInt(part)), 0];
  const handshake = {
    helloOk: true,
    ismaster: true,
    isWritablePrimary: true,
    ...role === "mongos" && { msg: "isdbgrid" },
    ...role !== "streams" && { logicalSessionTimeoutMinutes: 30 },
    maxBsonObjectSize: 16 << 20,
    maxMessageSizeBytes: 48_000_000,
    maxWriteBatchSize: 100_000,
    minWireVersion: 0,
    maxWireVersion: wireVersion ?? WIRE_VERSIONS[`${versionArray[0]}.${versionArray[1]}`] ?? 27,
    ...hello,
  };
  const build = { version, versionArray, modules: [], bits: 64 };
  return { ...Object.fromEntries(HANDSHAKES.map((name) => [name, handshake])), buildInfo: build, buildinfo: build };
}

function emptyReply(name: string, command: Document): Document {
  if (/^(find|aggregate|listCollections|listIndexes|checkMetadataConsistency)$/.test(name)) return cursorOf([]);
  if (/^(insert|update|delete)$/.test(name)) return { n: command.documents?.length ?? 0, nModified: 0 };
  return {};
}

/**
 * Starts a mock, by default a mongos 8.0.
 *
 * @example
 * await using mongos = await startWireServer({ replies: { listShards: { shards: [] } } });
 * await runShell([mongos.uri(), "--eval", "sh.listShards()"]);
 * assert.deepEqual(mongos.take("listShards"), [{ listShards: 1, $db: "admin" }]);
 */
export async function startWireServer(options: WireServerOptions = {}) {
  const replies: Record<string, Reply> = { ...ownReplies(options), ...options.replies };
  let scriptsReplies: Record<string, Reply> = {};
  let recorded: Buffer[] = [];
  const sockets = new Set<Socket>();

  function take(decoding = {}): Document[] {
    const commands = recorded.map((message) => documentIn(message, decoding));
    recorded = [];
    for (const command of commands) for (const name of NOISE) delete command[name];
    return commands;
  }

  /** Undefined for a command that has no scripted reply. */
  async function scripted(name: string, message: Buffer): Promise<Document | undefined> {
    const command = documentIn(message);
    if (name === "mock") {
      if (command.replies) scriptsReplies = documentIn(message, AS_SENT).replies;
      return command.take ? { commands: take(AS_SENT) } : {};
    }
    if (!UNRECORDED.includes(name)) recorded.push(message);
    const keys = [`${name} ${command[name]}`, name];
    const reply = [scriptsReplies, replies].flatMap((table) => keys.map((key) => table[key])).find(Boolean);
    if (Array.isArray(reply)) return reply.length > 1 ? reply.shift() : reply[0];
    return typeof reply === "function" ? await reply(command) : reply;
  }

  function track(socket: Socket): Socket {
    sockets.add(socket);
    return socket.on("error", () => {}).on("close", () => sockets.delete(socket)).setNoDelay(true);
  }

  async function serve(socket: Socket): Promise<void> {
    let upstream: { socket: Socket; messages: AsyncGenerator<Buffer> } | undefined;
    async function forward(command: Document, port: number): Promise<Document> {
      if (upstream === undefined) {
        const socket = track(connect(port, "127.0.0.1"));
        upstream = { socket, messages: messagesOf(socket) };
      }
      // A lone mongod refuses the retryable writes that a mongos takes.
      if (!("autocommit" in command)) delete command.txnNumber;
      upstream.socket.write(frame(command));
      return documentIn((await upstream.messages.next()).value, AS_SENT);
    }
    try {
      for await (const message of messagesOf(socket)) {
        const command = documentIn(message, AS_SENT);
        const [name] = Object.keys(command);
        const reply = await scripted(name, message) ??
          (options.forwardTo ? await forward(command, options.forwardTo.port) : emptyReply(name, command));
        const isLegacy = message.readInt32LE(12) === OP_QUERY;
        if (!isLegacy && message.readInt32LE(16) & MORE_TO_COME) continue;
        socket.write(frame({ ...reply, ok: reply.ok ?? 1 }, isLegacy ? OP_REPLY : OP_MSG, message.readInt32LE(4)));
      }
    } finally {
      socket.destroy();
      upstream?.socket.destroy();
    }
  }

  const listener = createServer((socket) => serve(track(socket)).catch(() => {/* The client has hung up. */}));
  await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
  const { port } = listener.address() as AddressInfo;
  return {
    port,
    host: `127.0.0.1:${port}`,
    uri: (database = "test") => `mongodb://127.0.0.1:${port}/${database}`,
    /** May be changed while it runs. */
    replies,
    /** Gives the commands since the last call, or those of them with these names, less their session fields. */
    take: (...names: string[]) => take().filter((command) => !names.length || names.includes(Object.keys(command)[0])),
    async [Symbol.asyncDispose]() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => listener.close(resolve));
    },
  };
}
