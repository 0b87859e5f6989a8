import type { Document } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import type { UpdateResult } from "../results.ts";
import { isBalancerEnabled, isSwitchedOn } from "./config-database.ts";
import { ShardBase } from "./shard-base.ts";

const BALANCER_TIMEOUT_MS = 60_000;

/** The methods of `sh` that switch the cluster's background work: balancing, migrations, splitting and merging. */
export abstract class ShardBalancing extends ShardBase {
  /** Tells whether the balancer is enabled. */
  async getBalancerState(): Promise<boolean> {
    return isBalancerEnabled(await this.readSetting("balancer"));
  }

  /** Starts or stops the balancer. */
  async setBalancerState(enabled: boolean): Promise<Document> {
    requireType("setBalancerState", "enabled", enabled, "boolean");
    return await (enabled ? this.startBalancer() : this.stopBalancer());
  }

  /** Enables the balancer. */
  async startBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("startBalancer", "timeoutMS", timeoutMS, "number");
    return await this.run({ balancerStart: 1, maxTimeMS: timeoutMS });
  }

  /** Disables the balancer, and waits for its current round to end. */
  async stopBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("stopBalancer", "timeoutMS", timeoutMS, "number");
    return await this.run({ balancerStop: 1, maxTimeMS: timeoutMS });
  }

  /** Gives the balancer's mode, and whether it is in a round. */
  async isBalancerRunning(): Promise<Document> {
    return await this.run({ balancerStatus: 1 });
  }

  /** Tells whether a collection is balanced, and if not, why. */
  async balancerCollectionStatus(namespace: string): Promise<Document> {
    requireType("balancerCollectionStatus", "namespace", namespace, "string");
    return await this.run({ balancerCollectionStatus: namespace });
  }

  /** Lets the balancer move a collection's chunks. */
  async enableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("enableBalancing", "namespace", namespace, "string");
    return await this.updateRecord(namespace, { $set: { noBalance: false } });
  }

  /** Keeps the balancer away from a collection. */
  async disableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("disableBalancing", "namespace", namespace, "string");
    return await this.updateRecord(namespace, { $set: { noBalance: true } });
  }

  /** Lets a collection's chunks migrate. */
  async enableMigrations(namespace: string): Promise<Document> {
    requireType("enableMigrations", "namespace", namespace, "string");
    return await this.run({ setAllowMigrations: namespace, allowMigrations: true });
  }

  /** Forbids all migrations of a collection's chunks, manual ones too. */
  async disableMigrations(namespace: string): Promise<Document> {
    requireType("disableMigrations", "namespace", namespace, "string");
    return await this.run({ setAllowMigrations: namespace, allowMigrations: false });
  }

  /** Has servers before 6.0.3 split the chunks that grow large. */
  async enableAutoSplit(): Promise<UpdateResult> {
    return await this.#setAutoSplit(true);
  }

  /** Keeps servers before 6.0.3 from splitting chunks. */
  async disableAutoSplit(): Promise<UpdateResult> {
    return await this.#setAutoSplit(false);
  }

  /** Has the cluster merge neighbouring chunks. */
  async startAutoMerger(): Promise<UpdateResult> {
    return await this.switchSetting("automerge", true);
  }

  /** Keeps the cluster from merging chunks. */
  async stopAutoMerger(): Promise<UpdateResult> {
    return await this.switchSetting("automerge", false);
  }

  /** Tells whether the cluster merges neighbouring chunks. */
  async isAutoMergerEnabled(): Promise<boolean> {
    return isSwitchedOn(await this.readSetting("automerge"));
  }

  /** Lets a collection's chunks be merged. */
  async enableAutoMerger(namespace: string): Promise<UpdateResult> {
    requireType("enableAutoMerger", "namespace", namespace, "string");
    return await this.updateRecord(namespace, { $unset: { enableAutoMerge: 1 } });
  }

  /** Keeps a collection's chunks from being merged. */
  async disableAutoMerger(namespace: string): Promise<UpdateResult> {
    requireType("disableAutoMerger", "namespace", namespace, "string");
    return await this.updateRecord(namespace, { $set: { enableAutoMerge: false } });
  }

  async #setAutoSplit(enabled: boolean): Promise<UpdateResult> {
    this[SCOPE].context.warn("DeprecationWarning: From MongoDB 6.0.3 on, the autosplit setting has no effect");
    return await this.switchSetting("autosplit", enabled);
  }
}
