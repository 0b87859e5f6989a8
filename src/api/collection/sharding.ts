import type { Document } from "mongodb";
import { MongoshRuntimeError } from "../../base/errors.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments } from "../arguments.ts";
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
    const [location] = await scope.driverDb(this.getDB().getName()).aggregate<{ shards: string[]; sharded: boolean }>([
      { $listClusterCatalog: { shards: true } },
      { $match: { ns: this.getFullName() } },
      { $project: { _id: 0, shards: 1, sharded: 1 } },
    ], scope.options()).toArray();
    if (location === undefined) throw new MongoshRuntimeError(`The cluster has no collection ${this.getFullName()}`);
    return location;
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
