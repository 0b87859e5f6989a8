import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { CommandResult } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { sendRead } from "../commands.ts";
import type { Database } from "../database/database.ts";
import { optionalFields, requireDocument } from "../documents.ts";
import {
  type MemberConfig,
  reconfigure,
  reconfigureInTwoSteps,
  type ReplicaSetConfig,
  withMember,
  withoutMember,
} from "./reconfiguring.ts";

const DEFAULT_STEP_DOWN_SECONDS = 60;

/** The helpers behind `rs`, which act on the server that a database's connection leads to. */
export class ReplicaSet extends ApiObject {
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this.#database = database;
  }

  /** Starts a replica set; without a configuration, one of this server alone. */
  async initiate(config: Partial<ReplicaSetConfig> = {}): Promise<Document> {
    return await this.#database.adminCommand({ replSetInitiate: config });
  }

  /** Reports the state of each member. */
  async status(): Promise<Document> {
    return await sendRead(this.#database[SCOPE], "admin", { replSetGetStatus: 1 });
  }

  /** Gives the configuration. */
  async conf(): Promise<ReplicaSetConfig> {
    return (await sendRead(this.#database[SCOPE], "admin", { replSetGetConfig: 1 })).config;
  }

  /** Gives the configuration, as `conf` does. */
  async config(): Promise<ReplicaSetConfig> {
    return await this.conf();
  }

  /** Tells the server's role, and which members it knows. */
  async hello(): Promise<Document> {
    return await this.#database.getSiblingDB("admin").hello();
  }

  /** The older form of `hello`. */
  async isMaster(): Promise<Document> {
    return await this.#database.getSiblingDB("admin").isMaster();
  }

  /** Replaces the configuration, and raises its version. */
  async reconfig(config: ReplicaSetConfig, options?: Document): Promise<Document> {
    requireDocument("reconfig", "config", config);
    return await reconfigure(this.#database, () => config, optionalFields("reconfig", "options", options));
  }

  /** Replaces the configuration of a primary-secondary-arbiter set with one in which a member gains a vote. */
  async reconfigForPSASet(index: number, config: ReplicaSetConfig, options?: Document): Promise<Document> {
    requireType("reconfigForPSASet", "index", index, "number");
    requireDocument("reconfigForPSASet", "config", config);
    const given = optionalFields("reconfigForPSASet", "options", options);
    return await reconfigureInTwoSteps(this.#database, index, config, given);
  }

  /** Adds a member, given as `host:port` or as its part of the configuration. */
  async add(member: string | MemberConfig, isArbiter: boolean = false): Promise<Document> {
    requireType("add", "member", member ?? undefined, "string", "object");
    requireType("add", "isArbiter", isArbiter, "boolean");
    if (isArbiter && typeof member !== "string") {
      throw new MongoshInvalidInputError('Name an arbiter as "host:port", or add a document with arbiterOnly: true');
    }
    const added = typeof member === "string" ? { host: member, ...isArbiter && { arbiterOnly: true } } : member;
    return await reconfigure(this.#database, (config) => withMember(config, added));
  }

  /** Adds an arbiter. */
  async addArb(host: string): Promise<Document> {
    requireType("addArb", "host", host, "string");
    return await this.add(host, true);
  }

  /** Removes a member. */
  async remove(host: string): Promise<Document> {
    requireType("remove", "host", host, "string");
    return await reconfigure(this.#database, (config) => withoutMember(config, host));
  }

  /** Makes the primary a secondary, which does not stand for election for some seconds. */
  async stepDown(seconds: number = DEFAULT_STEP_DOWN_SECONDS, catchUpSeconds?: number): Promise<Document> {
    requireType("stepDown", "seconds", seconds, "number");
    const command: Document = { replSetStepDown: seconds };
    if (catchUpSeconds !== undefined) {
      requireType("stepDown", "catchUpSeconds", catchUpSeconds, "number");
      command.secondaryCatchUpPeriodSecs = catchUpSeconds;
    }
    return await this.#database.adminCommand(command);
  }

  /** Keeps a secondary from standing for election for some seconds; 0 lets it stand again. */
  async freeze(seconds: number): Promise<Document> {
    requireType("freeze", "seconds", seconds, "number");
    return await this.#database.adminCommand({ replSetFreeze: seconds });
  }

  /** Makes a secondary copy from another member, for the time being. */
  async syncFrom(host: string): Promise<Document> {
    requireType("syncFrom", "host", host, "string");
    return await this.#database.adminCommand({ replSetSyncFrom: host });
  }

  /** Reports the size of the oplog and the time that it covers. */
  async printReplicationInfo(): Promise<CommandResult> {
    return await this.#database.printReplicationInfo();
  }

  /** Reports how far each secondary is behind. */
  async printSecondaryReplicationInfo(): Promise<CommandResult> {
    return await this.#database.printSecondaryReplicationInfo();
  }

  /** Always throws: it is now `printSecondaryReplicationInfo`. */
  printSlaveReplicationInfo(): never {
    return this.#database.printSlaveReplicationInfo();
  }

  /** Allows reads from a secondary. */
  secondaryOk(): void {
    this.#database.getMongo().setSecondaryOk();
  }

  /** The old shell's name for `secondaryOk`. */
  slaveOk(isAllowed?: boolean): void {
    this.#database.getMongo().setSlaveOk(isAllowed);
  }

  override [DESCRIBE](): string {
    return `ReplicaSet class connected to ${this.#database.getMongo().getURI()} via db ${this.#database.getName()}`;
  }
}
