// Checks that the installed driver matches the types in internals.ts before a client is used. If it differs, nothing
// may run: the read-only guard or the exact decoding could be off, and nobody would see it.
import { BSON, type Document, Long, type MongoClient } from "mongodb";
import responses from "mongodb/lib/cmap/wire_protocol/responses.js";
import merging from "mongodb/lib/operations/client_bulk_write/results_merger.js";
import { DRIVER_VERSION } from "../base/version.ts";
import { exactReplyOptions } from "./replies.ts";
import { interceptCommands } from "./interception.ts";
import { bulkInternals, clientInternals, differentDriver, type Reply } from "./internals.ts";
import { INSTALLED_DRIVER_VERSION } from "./version.ts";

/** A DBRef that shows which decoder has run: the bson package reads "a.b" as the collection b of the database a. */
const SAMPLE = new Map<string, unknown>([["$ref", "a.b"], ["$id", 1]]);

/** Throws unless the object has something of this type at each of these paths. */
function requireShape(name: string, object: unknown, pathsByType: Record<string, string>): void {
  for (const [type, paths] of Object.entries(pathsByType)) {
    for (const path of paths.split(" ")) {
      const found: unknown = path.split(".").reduce((owner, key) => (owner as Document | undefined)?.[key], object);
      const actual: string = typeof found;
      if (actual !== type) throw differentDriver(`${name}.${path}`);
    }
  }
}

function checkShapes(client: MongoClient): void {
  requireShape("MongoClient", client, {
    function: "s.activeCursors.has s.activeSessions.has s.sessionPool.sessions.prune topology.s.servers.get " +
      "topology.selectServer topology.closeCheckedOutConnections topology.close topology.description.servers.get",
    number: "topology.waitQueue.length",
  });
  const [server] = clientInternals(client).topology!.s.servers.values();
  requireShape("Server", server, {
    function: "command pool.checkedOutConnections.has",
    number: "s.operationCount pool.availableConnectionCount",
    object: "topology.client",
    string: "description.address",
  });
  const { ClientBulkWriteResultsMerger: Merger } = merging as Record<
    string,
    (new (options: object) => object) | undefined
  >;
  requireShape("ClientBulkWriteResultsMerger", Merger && new Merger({ ordered: true }), {
    function: "merge",
    number: "currentBatchOffset bulkWriteResult.insertedCount",
    boolean: "options.ordered",
  });
  const bulk = client.db("admin").collection("probe").initializeOrderedBulkOp();
  requireShape("BulkOperation.s", bulkInternals(bulk), {
    number:
      "batches.length bulkResult.insertedIds.length maxBsonObjectSize maxBatchSizeBytes maxWriteBatchSize maxKeySize",
  });
  // With automatic encryption the driver keeps no encoded documents, and is given none.
  if (client.options.autoEncryption) return;
  requireShape("Batch", bulk.insert({ _id: 1 }).batches[0], { number: "serializedOperations.0.length" });
}

/**
 * Runs a query that is held back and answered here, so that it costs no round trip. Should the driver send it all the
 * same, it only reads a collection that does not exist.
 */
async function checkBehaviour(client: MongoClient): Promise<void> {
  const { CursorResponse } = responses as { CursorResponse?: { make?(bytes: Uint8Array): Reply } };
  const answer = BSON.serialize({ ok: 1, cursor: { id: Long.ZERO, firstBatch: [{ sample: SAMPLE }] } });
  let wasHeld = false;
  interceptCommands(client, <Answer>({ database, body }: Document) => {
    wasHeld = database === "admin" && body.find === "probe";
    return Promise.resolve(CursorResponse?.make?.(answer) as Answer);
  });
  const cursor = client.db("admin").collection("probe").find({}, exactReplyOptions(() => {}));
  requireShape("Cursor", cursor, {
    function: "cursorInit fetchBatch cleanup",
    object: "cursorOptions findOptions documents",
    boolean: "hasEmittedClose",
  });
  const first = await cursor.next().catch((error: Error) => {
    if (/^Mongo(Network|ServerSelection|Pool|WaitQueue)/.test(error.name)) throw error;
  });
  if (!wasHeld) throw differentDriver("the way that it sends commands");
  if (first?.sample?.collection !== "a.b") throw differentDriver("the way that it decodes replies");
  requireShape("Cursor", cursor, {
    function: "documents.batch.toBytes documents.clear documents.cursor.get documents.has",
    number: "documents.batchSize",
    string: "server.description.address",
  });
}

/** For a client that has just connected. It needs an interceptor of its own afterwards. */
export async function checkDriver(client: MongoClient, warn: (message: string) => void): Promise<void> {
  checkShapes(client);
  await checkBehaviour(client);
  if (client.options.autoEncryption) (await import("./encryption.ts")).checkEncrypter(client);
  if (INSTALLED_DRIVER_VERSION === DRIVER_VERSION) return;
  warn(`dmsh is tested only with the driver mongodb ${DRIVER_VERSION}, and has ${INSTALLED_DRIVER_VERSION}.`);
}
