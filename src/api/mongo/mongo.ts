import type {
  ChangeStreamOptions,
  ClientBulkWriteModel,
  ClientBulkWriteOptions,
  Document,
  ListDatabasesOptions,
  ListDatabasesResult,
  Long,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import type { Collection } from "../collection/collection.ts";
import { optionalFields } from "../documents.ts";
import { Session, type SessionOptions } from "../session/session.ts";
import { Transaction } from "../session/transaction.ts";
import { bulkWrite, type ClientBulkWriteResult } from "./bulk-write.ts";
import { MongoPreferences } from "./preferences.ts";
import { type TopologyFacts, topologyFacts } from "../connection/topology.ts";

/** What the prompt says of a connection. */
export interface PromptFacts extends TopologyFacts {
  /** One of its sessions has a transaction open. */
  inTransaction: boolean;
}

/** A connection to a server, a replica set or a sharded cluster. */
export class Mongo extends MongoPreferences {
  /** Opens the connection again, if it was closed. */
  async connect(): Promise<void> {
    const { connection, context } = this[SCOPE];
    if (!context.connections.has(connection)) await connection.reopen();
  }

  /** Lists the databases, with their sizes. */
  async getDBs(options?: ListDatabasesOptions): Promise<ListDatabasesResult> {
    const admin = this[SCOPE].driverDb("admin");
    // The driver does not pass these on by itself.
    const inherited = { ...admin.bsonOptions, readPreference: admin.readPreference };
    return await admin.admin().listDatabases(this[SCOPE].options({ ...inherited, ...options }));
  }

  /** Lists the names of the databases. */
  async getDBNames(options?: ListDatabasesOptions): Promise<string[]> {
    // Without the sizes, a filter on them would match nothing.
    return (await this.getDBs({ nameOnly: !options?.filter, ...options })).databases.map(({ name }) => name);
  }

  /** Returns the collection named `database.collection`. */
  getCollection<Schema extends Document = Document>(namespace: string): Collection<Schema> {
    requireType("getCollection", "namespace", namespace, "string");
    const [, database, collection] = /^([^.]+)\.(.+)$/s.exec(namespace) ?? [];
    if (database === undefined) {
      throw new MongoshInvalidInputError(
        `getCollection() of a connection needs a name such as "shop.orders", not ${JSON.stringify(namespace)}`,
      );
    }
    return this.getDB(database).getCollection<Schema>(collection);
  }

  /** Sends writes to any collections at once. Needs MongoDB 8.0. */
  async bulkWrite(
    writes: readonly ClientBulkWriteModel[],
    options?: ClientBulkWriteOptions,
  ): Promise<ClientBulkWriteResult> {
    return await bulkWrite(this[SCOPE], writes, options);
  }

  /** Gives the hash that a hashed index stores for a value. */
  async convertShardKeyToHashed(value: unknown): Promise<Long> {
    return await (await import("./hashed-key.ts")).hashedKey(this[SCOPE], value);
  }

  /** Starts a session, for transactions and causal consistency. */
  startSession(options?: SessionOptions): Session {
    return new Session(this[SCOPE], optionalFields("startSession", "options", options));
  }

  /** Follows the changes to every database. */
  async watch<Item = Document>(
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const scope = this[SCOPE];
    const watchable = () => scope.connection.client;
    return await ChangeStreamCursor.open({ scope, name: this.getURI(), watchable }, pipeline, options);
  }

  /**
   * Names the open transactions that have written, which are then not warned of again.
   *
   * @internal For the end of a script.
   */
  takeUncommitted(): string[] {
    return Transaction.openOn(this[SCOPE].connection).filter((each) => each.forget()).map(String);
  }

  /**
   * Tells what the driver knows already, and asks no server.
   *
   * @internal For the prompt.
   */
  promptFacts(): PromptFacts {
    const inTransaction = Transaction.openOn(this[SCOPE].connection).length > 0;
    return { ...topologyFacts(this[SCOPE].connection.clientForStopping), inTransaction };
  }
}
