import type {
  Abortable,
  AggregateOptions,
  ChangeStreamOptions,
  CreateCollectionOptions,
  Db,
  Document,
  ListCollectionsOptions,
  Long,
  RunCommandOptions,
} from "mongodb";
import { MongoshDeprecatedError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { checkDatabaseName } from "../../protocol/names.ts";
import { CommandResult } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, DRIVER, INTERNAL, SCOPE } from "../api-object.ts";
import { optionalFields, requireArguments, requireDocument, requireType } from "../arguments/checks.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import { Collection } from "../collection/collection.ts";
import { sendCommand, sendRead, sendWrite } from "../commands.ts";
import { type AggregateArguments, type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import type { EncryptedCollection, EncryptedCollectionOptions } from "../encryption/client-encryption.ts";
import type { Mongo } from "../mongo/mongo.ts";
import { lagReport, oplogReport, type ReplicationInfo, replicationInfo } from "../replica-set/reports.ts";
import type { Scope } from "../scope.ts";
import { RunCommandCursor } from "../cursor/run-command-cursor.ts";
import { type WithBareConcern, withWriteConcern } from "../arguments/concerns.ts";
import { listCollections, namesAndTypes, statsOfCollections } from "./collections.ts";
import { type Login, logIn, logOut } from "./login.ts";
import {
  commandHelp,
  currentOp,
  hello,
  killOp,
  lastError,
  listCommands,
  runSql,
  setLogLevel,
  setProfilingLevel,
  shutdownServer,
} from "./server.ts";
import {
  changeAccess,
  changeGrants,
  checkDefinition,
  createUser,
  type Privilege,
  type RoleName,
  withDigest,
} from "./users.ts";

function toCommand(method: string, command: Document | string): Document {
  requireType(method, "command", command, "string", "object");
  if (typeof command === "string") return { [command]: 1 };
  if (command === null) requireDocument(method, "command", command);
  // The driver copies a command's properties, of which a Map has none.
  return command instanceof Map ? Object.fromEntries(command) : command;
}

function removed(method: string): never {
  throw new MongoshDeprecatedError(
    `${method}() was removed in MongoDB 4.2. Copy with mongodump and mongorestore, or with a pipeline that ends in $out`,
  );
}

type DatabaseInternals = {
  /** Reads the data of a topic of `show`. */
  readTopic(topic: string, argument?: string): Promise<unknown>;
  /** Does the work of `show plan` for a method that returns no cursor. */
  explainCall(target: Collection | Database, method: string, args: Document[], verbosity: string): Promise<Document>;
};

/** A database of a connection. */
export class Database extends ApiObject {
  /** @ignore */
  readonly [SCOPE]: Scope;
  readonly #name: string;

  /** @internal Use `connect()` or `getSiblingDB()`. */
  constructor(scope: Scope, name: string) {
    super();
    checkDatabaseName(name);
    this[SCOPE] = scope;
    this.#name = name;
  }

  /** Gives the database's name. */
  getName(): string {
    return this.#name;
  }

  /** Returns the connection. */
  getMongo(): Mongo {
    return this[SCOPE].mongo;
  }

  /** Returns another database of the same connection and session. */
  getSiblingDB(name: string): Database {
    return new Database(this[SCOPE], name);
  }

  /** Returns a collection. */
  getCollection<Schema extends Document = Document>(name: string): Collection<Schema> {
    return new Collection<Schema>(this, name);
  }

  /** Sends a command as it is. A string stands for `{ [command]: 1 }`. */
  async runCommand(command: Document | string, options?: RunCommandOptions & Abortable): Promise<Document> {
    return await sendCommand(this[SCOPE], this.#name, toCommand("runCommand", command), options);
  }

  /** Sends a command to the admin database. */
  async adminCommand(command: Document | string, options?: RunCommandOptions & Abortable): Promise<Document> {
    return await sendCommand(this[SCOPE], "admin", toCommand("adminCommand", command), options);
  }

  /** Runs a pipeline that needs no collection, such as one that starts with `$documents` or `$currentOp`. */
  async aggregate<Item = Document>(...args: AggregateArguments): Promise<AggregationCursor<Item>> {
    return await startAggregation<Item>(this[SCOPE], this[DRIVER], args);
  }

  /** Runs an SQL query, which only Atlas Data Federation can. */
  async sql<Item = Document>(statement: string, options?: AggregateOptions): Promise<AggregationCursor<Item>> {
    return await runSql(this, statement, options);
  }

  // Collections

  /** Makes a collection. Only one with options needs this: a first write makes a plain one. */
  async createCollection(name: string, options?: WithBareConcern<CreateCollectionOptions>): Promise<{ ok: 1 }> {
    requireType("createCollection", "name", name, "string");
    const given = withWriteConcern(optionalFields("createCollection", "options", options));
    await this[DRIVER].createCollection(name, this[SCOPE].options(given));
    return { ok: 1 };
  }

  /** Makes a read-only view of what a pipeline gives for a collection or another view. */
  async createView(name: string, source: string, pipeline: Document[], options?: Document): Promise<{ ok: 1 }> {
    requireType("createView", "name", name, "string");
    requireType("createView", "source", source, "string");
    requireArguments("createView", { pipeline });
    const given = optionalFields("createView", "options", options);
    return await this.createCollection(name, { viewOn: source, pipeline, ...given });
  }

  /** Describes the collections and views that match. The options may also stand in the place of `nameOnly`. */
  async getCollectionInfos(
    filter?: Document,
    nameOnly: boolean | ListCollectionsOptions = false,
    authorizedCollections: boolean = false,
    options?: ListCollectionsOptions,
  ): Promise<Document[]> {
    return await listCollections(this, filter, nameOnly, authorizedCollections, options);
  }

  /** Gives the names of the collections and views. A user who may not list them gets those that they may use. */
  async getCollectionNames(): Promise<string[]> {
    return (await namesAndTypes(this)).map(({ name }) => name);
  }

  /** Reports the database's counts and sizes. */
  async stats(scaleOrOptions: number | Document = 1): Promise<Document> {
    requireType("stats", "options", scaleOrOptions, "number", "object");
    const options = isDocument(scaleOrOptions)
      ? optionalFields("stats", "options", scaleOrOptions)
      : { scale: scaleOrOptions ?? 1 };
    return await sendRead(this[SCOPE], this.getName(), { dbStats: 1, scale: 1, ...options });
  }

  /** Reports the `stats()` of each collection. */
  async printCollectionStats(scale: number = 1): Promise<CommandResult<Record<string, Document>>> {
    return await statsOfCollections(this, scale);
  }

  /** Drops the database with all its collections. Its users and roles stay. */
  async dropDatabase(writeConcern?: Document): Promise<{ ok: 1; dropped: string }> {
    const options = optionalFields("dropDatabase", "writeConcern", writeConcern);
    await sendWrite(this[SCOPE], this.getName(), { dropDatabase: 1 }, this[SCOPE].options(options));
    return { ok: 1, dropped: this.getName() };
  }

  /** Creates a collection for Queryable Encryption, and a data key for each field that names none. */
  async createEncryptedCollection(name: string, options: EncryptedCollectionOptions): Promise<EncryptedCollection> {
    const encryption = await this.getMongo().getClientEncryption();
    return await encryption.createEncryptedCollection(this.getName(), name, options);
  }

  // The server

  /** Gives the server's version. */
  async version(): Promise<string> {
    return (await this.serverBuildInfo()).version;
  }

  /** Gives 32 or 64, as the server was built. */
  async serverBits(): Promise<number> {
    return (await this.serverBuildInfo()).bits;
  }

  /** Describes how the server was built. */
  async serverBuildInfo(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { buildInfo: 1 });
  }

  /** Gives the flags and the configuration that the server was started with. */
  async serverCmdLineOpts(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { getCmdLineOpts: 1 });
  }

  /** Reports the server's state and counters. `{ section: 0 }` leaves a section out, and 1 adds one. */
  async serverStatus(sections?: Document): Promise<Document> {
    const chosen = optionalFields("serverStatus", "sections", sections);
    return await sendRead(this[SCOPE], "admin", { serverStatus: 1, ...chosen });
  }

  /** Describes the machine that the server runs on. */
  async hostInfo(): Promise<Document> {
    return await sendRead(this[SCOPE], "admin", { hostInfo: 1 });
  }

  /** Describes the server's role and limits. */
  async hello(): Promise<Document> {
    return await hello(this);
  }

  /** The older form of `hello`. */
  async isMaster(): Promise<Document> {
    const reply = await sendRead(this[SCOPE], this.getName(), { isMaster: 1 });
    return { ...reply, isWritablePrimary: reply.ismaster };
  }

  /** Describes each command that the server has. */
  async listCommands(): Promise<CommandResult<Record<string, Document>>> {
    return await listCommands(this);
  }

  /** Gives the server's help text for a command. */
  async commandHelp(name: string): Promise<string> {
    return await commandHelp(this, name);
  }

  /** Flushes all writes to disk, and blocks further ones until `fsyncUnlock`. */
  async fsyncLock(): Promise<Document> {
    return await this.adminCommand({ fsync: 1, lock: true });
  }

  /** Takes back one `fsyncLock`. */
  async fsyncUnlock(): Promise<Document> {
    return await this.adminCommand({ fsyncUnlock: 1 });
  }

  /** Has the server read its TLS certificates again. The message goes to its log. */
  async rotateCertificates(message?: string): Promise<Document> {
    return await this.adminCommand({ rotateCertificates: 1, ...message !== undefined && { message } });
  }

  /** Stops the server cleanly. */
  async shutdownServer(options?: { force?: boolean; timeoutSecs?: number }): Promise<Document> {
    return await shutdownServer(this, options);
  }

  // Operations, the profiler and the log

  /** Lists the running operations that match. `true` or `$all` adds idle ones; `$ownOps` keeps the user's own. */
  async currentOp(filter?: boolean | Document): Promise<{ inprog: Document[]; ok: 1 }> {
    return await currentOp(this, filter);
  }

  /** Asks the server to end an operation, given by the `opid` that `currentOp` shows. */
  async killOp(opid: number | Long | string): Promise<Document> {
    return await killOp(this, opid);
  }

  /** Gives the profiler's level and thresholds. */
  async getProfilingStatus(): Promise<Document> {
    return await sendRead(this[SCOPE], this.getName(), { profile: -1 });
  }

  /** Has the profiler record nothing (0), slow operations (1) or all (2). A number as the options is `slowms`. */
  async setProfilingLevel(level: number, options?: number | Document): Promise<Document> {
    return await setProfilingLevel(this, level, options);
  }

  /** Gives the verbosity of each component of the server's log. */
  async getLogComponents(): Promise<Document> {
    return (await sendRead(this[SCOPE], "admin", { getParameter: 1, logComponentVerbosity: 1 })).logComponentVerbosity;
  }

  /** Sets the verbosity of the server's log, or of one component such as `storage.journal`. */
  async setLogLevel(level: number, component?: string): Promise<Document> {
    return await setLogLevel(this, level, component);
  }

  // Logins and users

  /** Logs the connection in as a user of this database. If that fails, the earlier login stays. */
  async auth(...args: [user: string, password?: string] | [login: Login]): Promise<{ ok: 1 }> {
    return await logIn(this, ...args);
  }

  /** Ends the connection's login. */
  async logout(): Promise<{ ok: 1 }> {
    return await logOut(this);
  }

  /** Makes a user from `{ user, pwd, roles }`. */
  async createUser(definition: Document, writeConcern?: Document): Promise<Document> {
    return await createUser(this, definition, writeConcern);
  }

  /** Replaces the given fields of a user. */
  async updateUser(name: string, changes: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("updateUser", "changes", changes);
    return await changeAccess(this, "updateUser", name, withDigest(name, changes), writeConcern);
  }

  /** Gives a user a new password. */
  async changeUserPassword(name: string, password: string, writeConcern?: Document): Promise<Document> {
    requireType("changeUserPassword", "name", name, "string");
    requireType("changeUserPassword", "password", password, "string");
    return await this.updateUser(name, { pwd: password }, writeConcern);
  }

  /** Drops a user. */
  async dropUser(name: string, writeConcern?: Document): Promise<Document> {
    return await changeAccess(this, "dropUser", name, {}, writeConcern);
  }

  /** Drops every user of this database. */
  async dropAllUsers(writeConcern?: Document): Promise<Document> {
    return await changeAccess(this, "dropAllUsersFromDatabase", 1, {}, writeConcern);
  }

  /** Gives a user more roles. */
  async grantRolesToUser(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "grantRolesToUser", name, { roles }, writeConcern);
  }

  /** Takes roles from a user. */
  async revokeRolesFromUser(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "revokeRolesFromUser", name, { roles }, writeConcern);
  }

  /** Describes a user, or gives null if there is none. */
  async getUser(name: string, options?: Document): Promise<Document | null> {
    requireType("getUser", "name", name, "string");
    const usersInfo = { user: name, db: this.getName() };
    return (await this.getUsers({ ...optionalFields("getUser", "options", options), usersInfo })).users[0] ?? null;
  }

  /** Describes the users of this database. */
  async getUsers(options?: Document): Promise<Document> {
    const command = { usersInfo: 1, ...optionalFields("getUsers", "options", options) };
    return await sendRead(this[SCOPE], this.getName(), command);
  }

  // Roles

  /** Makes a role from `{ role, privileges, roles }`. */
  async createRole(definition: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("createRole", "definition", definition);
    checkDefinition("createRole", definition, ["role", "privileges", "roles"]);
    const { role, ...fields } = definition;
    return await changeAccess(this, "createRole", role, fields, writeConcern);
  }

  /** Replaces the given fields of a role. */
  async updateRole(name: string, changes: Document, writeConcern?: Document): Promise<Document> {
    requireDocument("updateRole", "changes", changes);
    return await changeAccess(this, "updateRole", name, changes, writeConcern);
  }

  /** Drops a role. */
  async dropRole(name: string, writeConcern?: Document): Promise<Document> {
    return await changeAccess(this, "dropRole", name, {}, writeConcern);
  }

  /** Drops every role that was made in this database. */
  async dropAllRoles(writeConcern?: Document): Promise<Document> {
    return await changeAccess(this, "dropAllRolesFromDatabase", 1, {}, writeConcern);
  }

  /** Has a role inherit from others. */
  async grantRolesToRole(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "grantRolesToRole", name, { roles }, writeConcern);
  }

  /** Stops a role inheriting from others. */
  async revokeRolesFromRole(name: string, roles: RoleName[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "revokeRolesFromRole", name, { roles }, writeConcern);
  }

  /** Adds privileges to a role. */
  async grantPrivilegesToRole(name: string, privileges: Privilege[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "grantPrivilegesToRole", name, { privileges }, writeConcern);
  }

  /** Takes privileges from a role. */
  async revokePrivilegesFromRole(name: string, privileges: Privilege[], writeConcern?: Document): Promise<Document> {
    return await changeGrants(this, "revokePrivilegesFromRole", name, { privileges }, writeConcern);
  }

  /** Describes a role, or gives null if there is none. */
  async getRole(name: string, options?: Document): Promise<Document | null> {
    requireType("getRole", "name", name, "string");
    const rolesInfo = { role: name, db: this.getName() };
    const reply = await this.getRoles({ ...optionalFields("getRole", "options", options), rolesInfo });
    return reply.roles?.[0] ?? reply.userFragment ?? null;
  }

  /** Describes the roles of this database. */
  async getRoles(options?: Document): Promise<Document> {
    const command = { rolesInfo: 1, ...optionalFields("getRoles", "options", options) };
    return await sendRead(this[SCOPE], this.getName(), command);
  }

  // Replication and sharding

  /** Follows the changes to all collections of the database. */
  async watch<Item = Document>(
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const watched = { scope: this[SCOPE], name: this.getName(), watchable: () => this[DRIVER] };
    return await ChangeStreamCursor.open(watched, pipeline, options);
  }

  /** Gives the size of the oplog, and the time that it covers. */
  async getReplicationInfo(): Promise<ReplicationInfo> {
    return await replicationInfo(this[SCOPE]);
  }

  /** Reports the size of the oplog and the time that it covers. */
  async printReplicationInfo(): Promise<CommandResult> {
    return new CommandResult("StatsResult", await oplogReport(this[SCOPE]));
  }

  /** Reports how far each secondary is behind. */
  async printSecondaryReplicationInfo(): Promise<CommandResult> {
    return new CommandResult("StatsResult", await lagReport(this[SCOPE]));
  }

  /** Always throws: it is now `printSecondaryReplicationInfo`. */
  printSlaveReplicationInfo(): never {
    throw new MongoshDeprecatedError("printSlaveReplicationInfo() is gone. Use printSecondaryReplicationInfo()");
  }

  /** Allows reads from a secondary, for the whole connection. */
  setSecondaryOk(): void {
    this.getMongo().setSecondaryOk();
  }

  /** The old shell's name for `setSecondaryOk`. */
  setSlaveOk(isAllowed?: boolean): void {
    this.getMongo().setSlaveOk(isAllowed);
  }

  /** Reports on the shards, the routers, the balancer and each sharded collection of the cluster. */
  async printShardingStatus(verbose: boolean = false): Promise<CommandResult<Document>> {
    const { shardingStatus } = await import("../sharding/status.ts");
    return new CommandResult("StatsResult", await shardingStatus(this, Boolean(verbose)));
  }

  /** Returns a cursor over the faults in the sharding metadata of its collections. */
  checkMetadataConsistency(options?: Document): RunCommandCursor {
    return new RunCommandCursor(this[SCOPE], this.getName(), { checkMetadataConsistency: 1, ...options });
  }

  // For old scripts

  /** Gives the message of the last write's error, or null. A failed write throws, so nothing needs this. */
  async getLastError(w?: number | string, wtimeout?: number): Promise<string | null> {
    return (await lastError(this, "getLastError", { w, wtimeout })).err || null;
  }

  /** Gives the reply to `getLastError`, even if that is a refusal, as it is from MongoDB 5.1 on. */
  async getLastErrorObj(w?: number | string, wtimeout?: number, j?: boolean): Promise<Document> {
    return await lastError(this, "getLastErrorObj", { w, wtimeout, j });
  }

  /** Throws: MongoDB 4.2 removed it. */
  cloneDatabase(): never {
    removed("cloneDatabase");
  }

  /** Throws: MongoDB 4.2 removed it. */
  cloneCollection(): never {
    removed("cloneCollection");
  }

  /** Throws: MongoDB 4.2 removed it. */
  copyDatabase(): never {
    removed("copyDatabase");
  }

  /** On the database that `connect()` gave, closes the connection. Any other only borrows it, and does nothing. */
  async [Symbol.asyncDispose](): Promise<void> {}

  /** @ignore */
  get [DRIVER](): Db {
    return this[SCOPE].driverDb(this.#name);
  }

  /** @ignore */
  override get [INTERNAL](): DatabaseInternals {
    // The commands of `show` must not join, or abort, the user's transaction.
    const database = new Database(this[SCOPE].outsideTransaction, this.#name);
    return {
      readTopic: async (...args) => await (await import("../show/readers.ts")).readTopic(database, ...args),
      explainCall: async (...args) => await (await import("../show/explain-call.ts")).explainCall(database, ...args),
    };
  }

  /** @ignore */
  override [DESCRIBE](): string {
    return this.#name;
  }
}
