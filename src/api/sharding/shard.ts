import type { Document } from "mongodb";
import type { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import { ShardPlacement } from "./placement.ts";
import type { RunCommandCursor } from "./run-command-cursor.ts";

/** `sh`: the administration of a sharded cluster, through a mongos. */
export class Shard extends ShardPlacement {
  /** Reports on the shards, the routers, the balancer and each sharded collection. */
  async status(verbose: boolean = false): Promise<CommandResult<Document>> {
    return await this.database.printShardingStatus(verbose);
  }

  /** Adds a replica set to the cluster, given as `name/host:port`. */
  async addShard(address: string): Promise<Document> {
    requireType("addShard", "address", address, "string");
    return await this.run({ addShard: address });
  }

  /** Lists the shards. */
  async listShards(): Promise<Document[]> {
    return (await this.run({ listShards: 1 })).shards ?? [];
  }

  /** Tells whether the config servers also hold data as a shard. */
  async isConfigShardEnabled(): Promise<{ enabled: boolean; host?: string; tags?: string[] }> {
    const shard = (await this.listShards()).find(({ _id }) => _id === "config");
    if (shard === undefined) return { enabled: false };
    return { enabled: true, host: shard.host, ...shard.tags && { tags: shard.tags } };
  }

  /** Tells how far the draining of a shard has come. */
  async shardDrainingStatus(shard?: string): Promise<Document> {
    if (shard !== undefined) requireType("shardDrainingStatus", "shard", shard, "string");
    return await this.run({ shardDrainingStatus: shard ?? 1 });
  }

  /** Tells how far the config servers are in giving up their data. */
  async getTransitionToDedicatedConfigServerStatus(): Promise<Document> {
    return await this.run({ getTransitionToDedicatedConfigServerStatus: 1 });
  }

  /** Returns a cursor over the sharded collections, with the documents that each shard owns and has orphaned. */
  async getShardedDataDistribution(options: Document = {}): Promise<AggregationCursor> {
    const scope = this[SCOPE];
    const cursor = await startAggregation(scope, scope.driverDb("admin"), [[{ $shardedDataDistribution: options }]]);
    try {
      await cursor.hasNext();
      return cursor;
    } catch (error) {
      if (isServerError(error, ServerCode.UnknownStage)) {
        error.message += ". It needs a mongos of version 6.0.3 or later";
      }
      throw error;
    }
  }

  /** Returns a cursor over the faults in the whole cluster's sharding metadata. */
  checkMetadataConsistency(options?: Document): RunCommandCursor {
    return this.database.getSiblingDB("admin").checkMetadataConsistency(options);
  }
}
