import {
  type ChangeStreamOptions,
  type ClientBulkWriteModel,
  type ClientBulkWriteOptions,
  type Db,
  type Document,
  type HedgeOptions,
  type ListDatabasesOptions,
  type ListDatabasesResult,
  type Long,
  ReadConcern,
  type ReadConcernLevel,
  type ReadPreference,
  type ReadPreferenceMode,
  type TagSet,
  type W,
  type WriteConcern,
  type WriteConcernSettings,
} from "mongodb";
import { MongoshInvalidInputError, MongoshUnimplementedError } from "../../base/errors.ts";
import { DEPRECATION } from "../../base/warnings.ts";
import { ApiObject, DESCRIBE, INTERNAL, SCOPE } from "../api-object.ts";
import { optionalFields, requireType } from "../arguments/checks.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import type { Collection } from "../collection/collection.ts";
import { withoutSecrets } from "../connecting/address.ts";
import type { Connection } from "../connection/connection.ts";
import { type TopologyFacts, topologyFacts } from "../connection/topology.ts";
import { Database } from "../database/database.ts";
import type { ClientEncryption } from "../encryption/client-encryption.ts";
import type { Encryption } from "../encryption/encryption.ts";
import type { KeyVault } from "../encryption/key-vault.ts";
import type { EncryptionOptions } from "../encryption/options.ts";
import { Scope } from "../scope.ts";
import { Session, type SessionOptions } from "../session/session.ts";
import { Transaction } from "../session/transaction.ts";
import { bulkWrite, type ClientBulkWriteResult } from "./bulk-write.ts";
import { type ReadPreferenceFields, setReadPreference, setWriteConcern } from "./preferences.ts";

/** What the prompt says of a connection. */
export interface PromptFacts extends TopologyFacts {
  /** One of its sessions has a transaction open. */
  inTransaction: boolean;
}

type MongoInternals = {
  /** Names the open transactions that have written, which are then not warned of again. */
  takeUncommitted(): string[];
  /** Tells what the driver knows already, and asks no server. */
  promptFacts(): PromptFacts;
};

/** A connection to a server, a replica set or a sharded cluster. */
export class Mongo extends ApiObject {
  /** @ignore */
  readonly [SCOPE]: Scope;
  #encryption: Encryption | undefined;

  /** @internal Use `connect()`. */
  constructor(connection: Connection) {
    super();
    this[SCOPE] = new Scope(this, connection);
  }

  /** Returns a database of this connection. */
  getDB(name: string): Database {
    return new Database(this[SCOPE], name);
  }

  /** Gives the connection string, without its secrets. */
  getURI(): string {
    return withoutSecrets(this[SCOPE].connection.target.uri);
  }

  /** The same as `getURI()`, under the name that many scripts and prompts read. */
  get _uri(): string {
    return this.getURI();
  }

  /** Closes the connection. */
  async close(): Promise<void> {
    await this[SCOPE].connection.close();
  }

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

  // The read preference and the concerns. Changing one opens no new connection, so sessions go on.

  /** Gives the read preference. */
  getReadPref(): ReadPreference {
    return this.#inForce.readPreference;
  }

  /** Gives the mode of the read preference. */
  getReadPrefMode(): ReadPreferenceMode {
    return this.getReadPref().mode;
  }

  /** Gives the tag sets of the read preference, if it has any. */
  getReadPrefTagSet(): TagSet[] | undefined {
    return this.getReadPref().tags;
  }

  /** Chooses which members of a replica set are read from. */
  setReadPref(mode?: ReadPreferenceMode | ReadPreferenceFields, tagSet?: TagSet[], hedge?: HedgeOptions): void {
    setReadPreference(this, mode, tagSet, hedge);
  }

  /** Allows reads from a secondary, unless the read preference does so already. */
  setSecondaryOk(): void {
    this[SCOPE].context.warn(
      'setSecondaryOk() and its kin are deprecated. Use setReadPref("primaryPreferred")',
      DEPRECATION,
    );
    if (this.getReadPrefMode() === "primary") this.setReadPref("primaryPreferred");
  }

  /** The old shell's name for `setSecondaryOk`. With `false`, reads go to the primary alone again. */
  setSlaveOk(isAllowed: boolean = true): void {
    if (isAllowed) this.setSecondaryOk();
    else this.setReadPref("primary");
  }

  /** Gives the level of the read concern, if one is set. */
  getReadConcern(): string | undefined {
    return this.#inForce.readConcern?.level;
  }

  /** Sets the level of the read concern. */
  setReadConcern(level?: ReadConcernLevel | { level: ReadConcernLevel }): void {
    if (!level) return;
    const name = typeof level === "object" ? level.level : level;
    requireType("setReadConcern", "level", name, "string");
    this[SCOPE].connection.defaults.readConcern = new ReadConcern(name);
  }

  /** Gives the write concern, if one is set. */
  getWriteConcern(): WriteConcern | undefined {
    return this.#inForce.writeConcern;
  }

  /** Changes the given fields of the write concern. */
  setWriteConcern(concern: W | WriteConcernSettings, wtimeoutMS?: number, journal?: boolean): void {
    setWriteConcern(this, concern, wtimeoutMS, journal);
  }

  /** Always throws: causal consistency belongs to a session. */
  isCausalConsistency(): never {
    throw new MongoshUnimplementedError(
      "Causal consistency belongs to a session, where it is on unless session.getOptions() says otherwise",
    );
  }

  /** Always throws: causal consistency belongs to a session. */
  setCausalConsistency(): never {
    throw new MongoshUnimplementedError(
      "Causal consistency cannot be set for a whole connection. Use startSession({ causalConsistency: true })",
    );
  }

  // Field-level encryption

  /** Returns the key vault that the connection's encryption options name. */
  async getKeyVault(): Promise<KeyVault> {
    return await (await this.#loadEncryption()).keyVault();
  }

  /** Returns the object that encrypts and decrypts single values. */
  async getClientEncryption(): Promise<ClientEncryption> {
    return (await this.#loadEncryption()).clientEncryption;
  }

  /** @ignore */
  override get [INTERNAL](): MongoInternals {
    const { connection } = this[SCOPE];
    const open = (): Transaction[] => Transaction.openOn(connection);
    return {
      takeUncommitted: () => open().filter((transaction) => transaction.forget()).map(String),
      promptFacts: () => ({ ...topologyFacts(connection.clientForStopping), inTransaction: open().length > 0 }),
    };
  }

  /** @ignore */
  override [DESCRIBE](): string {
    return this.getURI();
  }

  /** A driver `Db` with the read preference and concerns in force: those set since connecting, or else the URI's. */
  get #inForce(): Db {
    return this[SCOPE].driverDb("admin");
  }

  async #loadEncryption(): Promise<Encryption> {
    const options = this[SCOPE].connection.target.options.autoEncryption as EncryptionOptions | undefined;
    if (options === undefined) {
      throw new MongoshInvalidInputError(
        "This connection has no encryption options. Open one with Mongo(uri, { keyVaultNamespace, kmsProviders })",
        "SHAPI-10005",
      );
    }
    const { Encryption } = await import("../encryption/encryption.ts");
    return this.#encryption ??= new Encryption(this, options);
  }
}
