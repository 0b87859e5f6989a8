import type { Document } from "mongodb";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
import { isServerError, selfReportOptions, ServerCode } from "../commands.ts";
import { RunCommandCursor } from "../sharding/run-command-cursor.ts";
import { CollectionBase } from "./collection-base.ts";

/** The methods of `Collection` that concern shards. */
export abstract class CollectionSharding extends CollectionBase {
  /** Reports how its data, documents and chunks are spread over the shards. */
  async getShardDistribution(): Promise<CommandResult<Document>> {
    const { shardDistribution } = await import("../sharding/distribution.ts");
    return new CommandResult("StatsResult", await shardDistribution(this.driver, this[SCOPE].driverDb("config")));
  }

  /** Tells which shards hold it, and whether it is sharded. */
  async getShardLocation(): Promise<{ shards: string[]; sharded: boolean }> {
    const scope = this[SCOPE];
    const { recordNames } = await import("../sharding/config-database.ts");
    const [name, buckets] = recordNames(this.getFullName());
    const found = await scope.driverDb(this.getDB().getName()).aggregate([
      { $listClusterCatalog: { shards: true } },
      { $match: { ns: { $in: [name, buckets] } } },
      { $project: { _id: 0, ns: 1, shards: 1, sharded: 1 } },
    ], selfReportOptions(scope)).toArray().catch((error) => {
      if (isServerError(error, ServerCode.UnknownStage)) error.message += ". It needs MongoDB 8.0.10 or later";
      throw error;
    });
    // The entry of a time series itself is that of a view, which lies on the primary shard.
    const location = found.find(({ ns }) => ns === buckets) ?? found[0];
    if (location === undefined) throw new MongoshRuntimeError(`The cluster has no collection ${name}`);
    return { shards: location.shards?.toSorted() ?? [], sharded: location.sharded };
  }

  /** Gives the version of its routing table. */
  async getShardVersion(): Promise<Document> {
    return await this.getDB().adminCommand({ getShardVersion: this.getFullName() });
  }

  /** Measures how well a key would serve as its shard key. */
  async analyzeShardKey(key: Document, options?: Document): Promise<Document> {
    requireArguments("analyzeShardKey", { key });
    return await this.getDB().adminCommand({ analyzeShardKey: this.getFullName(), key, ...options });
  }

  /** Starts or stops the sampling of queries that `analyzeShardKey` draws on. */
  async configureQueryAnalyzer(options: Document): Promise<Document> {
    return await this.getDB().adminCommand({ configureQueryAnalyzer: this.getFullName(), ...options });
  }

  /** Returns a cursor over the faults in its sharding metadata. */
  checkMetadataConsistency(options?: Document): RunCommandCursor {
    const command = { checkMetadataConsistency: this.getName(), ...options };
    return new RunCommandCursor(this[SCOPE], this.getDB().getName(), command);
  }
}
