import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { CommandResult } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { optionalFields, requireDocument, requireType } from "../arguments/checks.ts";
import { sendRead } from "../commands.ts";
import type { Database } from "../database/database.ts";
import {
  type MemberConfig,
  reconfigure,
  reconfigureInTwoSteps,
  type ReplicaSetConfig,
  withMember,
  withoutMember,
} from "./reconfiguring.ts";

const DEFAULT_STEP_DOWN_SECONDS = 60;

/**
 * `rs`: the administration of the replica set that a database's connection leads to.
 * Only scripts can call it, so its methods are described once, in src/catalog/methods/replica-set.ts.
 */
export class ReplicaSet extends ApiObject {
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this.#database = database;
  }

  async initiate(config: Partial<ReplicaSetConfig> = {}): Promise<Document> {
    return await this.#database.adminCommand({ replSetInitiate: config });
  }

  async status(): Promise<Document> {
    return await sendRead(this.#database[SCOPE], "admin", { replSetGetStatus: 1 });
  }

  async conf(): Promise<ReplicaSetConfig> {
    return (await sendRead(this.#database[SCOPE], "admin", { replSetGetConfig: 1 })).config;
  }

  async config(): Promise<ReplicaSetConfig> {
    return await this.conf();
  }

  async hello(): Promise<Document> {
    return await this.#database.getSiblingDB("admin").hello();
  }

  async isMaster(): Promise<Document> {
    return await this.#database.getSiblingDB("admin").isMaster();
  }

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

  async add(member: string | MemberConfig, isArbiter: boolean = false): Promise<Document> {
    requireType("add", "member", member ?? undefined, "string", "object");
    requireType("add", "isArbiter", isArbiter, "boolean");
    if (isArbiter && typeof member !== "string") {
      throw new MongoshInvalidInputError('Name an arbiter as "host:port", or add a document with arbiterOnly: true');
    }
    const added = typeof member === "string" ? { host: member, ...isArbiter && { arbiterOnly: true } } : member;
    return await reconfigure(this.#database, (config) => withMember(config, added));
  }

  async addArb(host: string): Promise<Document> {
    requireType("addArb", "host", host, "string");
    return await this.add(host, true);
  }

  async remove(host: string): Promise<Document> {
    requireType("remove", "host", host, "string");
    return await reconfigure(this.#database, (config) => withoutMember(config, host));
  }

  async stepDown(seconds: number = DEFAULT_STEP_DOWN_SECONDS, catchUpSeconds?: number): Promise<Document> {
    requireType("stepDown", "seconds", seconds, "number");
    const command: Document = { replSetStepDown: seconds };
    if (catchUpSeconds !== undefined) {
      requireType("stepDown", "catchUpSeconds", catchUpSeconds, "number");
      command.secondaryCatchUpPeriodSecs = catchUpSeconds;
    }
    return await this.#database.adminCommand(command);
  }

  async freeze(seconds: number): Promise<Document> {
    requireType("freeze", "seconds", seconds, "number");
    return await this.#database.adminCommand({ replSetFreeze: seconds });
  }

  async syncFrom(host: string): Promise<Document> {
    requireType("syncFrom", "host", host, "string");
    return await this.#database.adminCommand({ replSetSyncFrom: host });
  }

  async printReplicationInfo(): Promise<CommandResult> {
    return await this.#database.printReplicationInfo();
  }

  async printSecondaryReplicationInfo(): Promise<CommandResult> {
    return await this.#database.printSecondaryReplicationInfo();
  }

  printSlaveReplicationInfo(): never {
    return this.#database.printSlaveReplicationInfo();
  }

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
