import { type Document, MongoServerError } from "mongodb";
import { DEPRECATION } from "../../base/warnings.ts";
import type { CommandResult } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { optionalFields, requireArguments, requireType } from "../arguments/checks.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import type { Database } from "../database/database.ts";
import { UpdateResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { configDatabase, isBalancerEnabled, isMongos, isSwitchedOn, recordNames } from "./config-database.ts";
import type { RunCommandCursor } from "../cursor/run-command-cursor.ts";

/** `unique` may be left out, with the options in its place. */
export type ShardKeyOptions = [unique?: boolean, options?: Document] | [options: Document];

/** The fields that `shardCollection` and `reshardCollection` take after the namespace. */
function keyFields(method: string, namespace: string, key: Document, [unique, options]: ShardKeyOptions): Document {
  requireType(method, "namespace", namespace, "string");
  requireType(method, "key", key, "object");
  if (unique !== undefined) requireType(method, "unique", unique, "boolean", "object");
  const first = typeof unique === "boolean" ? { unique } : optionalFields(method, "unique", unique);
  return { key, ...first, ...optionalFields(method, "options", options) };
}

const BALANCER_TIMEOUT_MS = 60_000;

/**
 * `sh`: the administration of a sharded cluster, through a mongos.
 * Only scripts can call it, so its methods are described once, in src/catalog/methods/shard.ts.
 */
export class Shard extends ApiObject {
  readonly [SCOPE]: Scope;
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this[SCOPE] = database[SCOPE];
    this.#database = database;
  }

  async status(verbose: boolean = false): Promise<CommandResult<Document>> {
    return await this.#database.printShardingStatus(verbose);
  }

  async addShard(address: string): Promise<Document> {
    requireType("addShard", "address", address, "string");
    return await this.#run({ addShard: address });
  }

  async listShards(): Promise<Document[]> {
    return (await this.#run({ listShards: 1 })).shards ?? [];
  }

  async isConfigShardEnabled(): Promise<{ enabled: boolean; host?: string; tags?: string[] }> {
    const shard = (await this.listShards()).find(({ _id }) => _id === "config");
    if (shard === undefined) return { enabled: false };
    return { enabled: true, host: shard.host, ...shard.tags && { tags: shard.tags } };
  }

  async shardDrainingStatus(shard?: string): Promise<Document> {
    if (shard !== undefined) requireType("shardDrainingStatus", "shard", shard, "string");
    return await this.#run({ shardDrainingStatus: shard ?? 1 });
  }

  async getTransitionToDedicatedConfigServerStatus(): Promise<Document> {
    return await this.#run({ getTransitionToDedicatedConfigServerStatus: 1 });
  }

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

  checkMetadataConsistency(options?: Document): RunCommandCursor {
    return this.#database.getSiblingDB("admin").checkMetadataConsistency(options);
  }

  // Which shards hold a collection's data

  async enableSharding(database: string, primaryShard?: string): Promise<Document> {
    requireType("enableSharding", "database", database, "string");
    if (primaryShard === undefined) return await this.#run({ enableSharding: database });
    requireType("enableSharding", "primaryShard", primaryShard, "string");
    return await this.#run({ enableSharding: database, primaryShard });
  }

  async shardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.#run({ shardCollection: namespace, ...keyFields("shardCollection", namespace, key, rest) });
  }

  async reshardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.#run({ reshardCollection: namespace, ...keyFields("reshardCollection", namespace, key, rest) });
  }

  async shardAndDistributeCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    const fields = keyFields("shardAndDistributeCollection", namespace, key, rest);
    await this.#run({ shardCollection: namespace, ...fields });
    const { numInitialChunks, collation } = fields;
    try {
      return await this.#run({
        reshardCollection: namespace,
        key,
        forceRedistribution: true,
        ...numInitialChunks !== undefined && { numInitialChunks },
        ...collation !== undefined && { collation },
      });
    } catch (error) {
      if (error instanceof MongoServerError) error.message += `. ${namespace} is now sharded, but was not spread`;
      throw error;
    }
  }

  async commitReshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("commitReshardCollection", namespace);
  }

  async abortReshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortReshardCollection", namespace);
  }

  async moveCollection(namespace: string, toShard: string): Promise<Document> {
    return await this.#move("moveCollection", namespace, toShard);
  }

  async abortMoveCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortMoveCollection", namespace);
  }

  async unshardCollection(namespace: string, toShard: string): Promise<Document> {
    return await this.#move("unshardCollection", namespace, toShard);
  }

  async abortUnshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortUnshardCollection", namespace);
  }

  async splitAt(namespace: string, middle: Document): Promise<Document> {
    requireType("splitAt", "namespace", namespace, "string");
    requireType("splitAt", "middle", middle, "object");
    return await this.#run({ split: namespace, middle });
  }

  async splitFind(namespace: string, query: Document): Promise<Document> {
    requireType("splitFind", "namespace", namespace, "string");
    requireType("splitFind", "query", query, "object");
    return await this.#run({ split: namespace, find: query });
  }

  async moveChunk(namespace: string, query: Document, toShard: string): Promise<Document> {
    requireType("moveChunk", "namespace", namespace, "string");
    requireType("moveChunk", "query", query, "object");
    requireType("moveChunk", "toShard", toShard, "string");
    return await this.#run({ moveChunk: namespace, find: query, to: toShard });
  }

  async moveRange(
    namespace: string,
    toShard: string,
    min: Document | null = null,
    max: Document | null = null,
  ): Promise<Document> {
    requireType("moveRange", "min", min, "object");
    requireType("moveRange", "max", max, "object");
    return await this.#move("moveRange", namespace, toShard, { min, max });
  }

  // Zones

  async addShardToZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("addShardToZone", shard, zone);
  }

  async removeShardFromZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("removeShardFromZone", shard, zone);
  }

  async updateZoneKeyRange(namespace: string, min: Document, max: Document, zone: string | null): Promise<Document> {
    return await this.#assignRange("updateZoneKeyRange", namespace, min, max, zone);
  }

  async removeRangeFromZone(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeRangeFromZone", namespace, min, max, null);
  }

  async addShardTag(shard: string, zone: string): Promise<Document> {
    return await this.addShardToZone(shard, zone);
  }

  async removeShardTag(shard: string, zone: string): Promise<Document> {
    return await this.removeShardFromZone(shard, zone);
  }

  async addTagRange(namespace: string, min: Document, max: Document, zone: string): Promise<Document> {
    return await this.#assignRange("addTagRange", namespace, min, max, zone);
  }

  async removeTagRange(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeTagRange", namespace, min, max, null);
  }

  // Background work: balancing, migrations, splitting and merging

  async getBalancerState(): Promise<boolean> {
    return isBalancerEnabled(await this.#readSetting("balancer"));
  }

  async setBalancerState(enabled: boolean): Promise<Document> {
    requireType("setBalancerState", "enabled", enabled, "boolean");
    return await (enabled ? this.startBalancer() : this.stopBalancer());
  }

  async startBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("startBalancer", "timeoutMS", timeoutMS, "number");
    return await this.#run({ balancerStart: 1, maxTimeMS: timeoutMS });
  }

  async stopBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("stopBalancer", "timeoutMS", timeoutMS, "number");
    return await this.#run({ balancerStop: 1, maxTimeMS: timeoutMS });
  }

  async isBalancerRunning(): Promise<Document> {
    return await this.#run({ balancerStatus: 1 });
  }

  async balancerCollectionStatus(namespace: string): Promise<Document> {
    requireType("balancerCollectionStatus", "namespace", namespace, "string");
    return await this.#run({ balancerCollectionStatus: namespace });
  }

  async enableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("enableBalancing", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $set: { noBalance: false } });
  }

  async disableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("disableBalancing", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $set: { noBalance: true } });
  }

  async enableMigrations(namespace: string): Promise<Document> {
    requireType("enableMigrations", "namespace", namespace, "string");
    return await this.#run({ setAllowMigrations: namespace, allowMigrations: true });
  }

  async disableMigrations(namespace: string): Promise<Document> {
    requireType("disableMigrations", "namespace", namespace, "string");
    return await this.#run({ setAllowMigrations: namespace, allowMigrations: false });
  }

  async enableAutoSplit(): Promise<UpdateResult> {
    return await this.#setAutoSplit(true);
  }

  async disableAutoSplit(): Promise<UpdateResult> {
    return await this.#setAutoSplit(false);
  }

  async startAutoMerger(): Promise<UpdateResult> {
    return await this.#switchSetting("automerge", true);
  }

  async stopAutoMerger(): Promise<UpdateResult> {
    return await this.#switchSetting("automerge", false);
  }

  async isAutoMergerEnabled(): Promise<boolean> {
    return isSwitchedOn(await this.#readSetting("automerge"));
  }

  async enableAutoMerger(namespace: string): Promise<UpdateResult> {
    requireType("enableAutoMerger", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $unset: { enableAutoMerge: 1 } });
  }

  async disableAutoMerger(namespace: string): Promise<UpdateResult> {
    requireType("disableAutoMerger", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $set: { enableAutoMerge: false } });
  }

  override [DESCRIBE](): string {
    return `Shard class connected to ${this.#database.getMongo().getURI()} via db ${this.#database.getName()}`;
  }

  async #run(command: Document): Promise<Document> {
    try {
      return await this.#database.adminCommand(command);
    } catch (error) {
      if (isServerError(error, ServerCode.CommandNotFound)) {
        const isTooOld = await isMongos(this.#database);
        error.message += isTooOld ? ". It needs a newer version of MongoDB" : ". Connect to a mongos to run it";
      }
      throw error;
    }
  }

  async #readSetting(_id: string): Promise<Document | null> {
    const config = await configDatabase(this.#database);
    return await config.collection<{ _id: string }>("settings").findOne({ _id }, this[SCOPE].options());
  }

  async #switchSetting(_id: string, enabled: boolean): Promise<UpdateResult> {
    const options = { upsert: true, writeConcern: { w: "majority", wtimeoutMS: 30_000 } };
    return await this.#update("settings", _id, { $set: { enabled } }, options);
  }

  /** Changes the cluster's own record of a collection. */
  async #updateRecord(namespace: string, update: Document): Promise<UpdateResult> {
    const options = { writeConcern: { w: "majority", wtimeoutMS: 60_000 } };
    const [name, buckets] = recordNames(namespace);
    let result = await this.#update("collections", name, update, options);
    if (result.matchedCount === 0) result = await this.#update("collections", buckets, update, options);
    if (result.matchedCount === 0) {
      this[SCOPE].context.warn(
        `Nothing was changed, as "${namespace}" is no sharded collection. sh.status() lists those that are`,
      );
    }
    return result;
  }

  async #update(name: string, _id: string, update: Document, options: Document): Promise<UpdateResult> {
    const collection = (await configDatabase(this.#database)).collection<{ _id: string }>(name);
    return new UpdateResult(await collection.updateOne({ _id }, update, this[SCOPE].options(options)) as never);
  }

  async #move(command: string, namespace: string, toShard: string, fields?: Document): Promise<Document> {
    requireType(command, "namespace", namespace, "string");
    requireType(command, "toShard", toShard, "string");
    return await this.#run({ [command]: namespace, toShard, ...fields });
  }

  async #runOn(command: string, namespace: string): Promise<Document> {
    requireType(command, "namespace", namespace, "string");
    return await this.#run({ [command]: namespace });
  }

  async #changeZone(command: string, shard: string, zone: string): Promise<Document> {
    requireType(command, "shard", shard, "string");
    requireType(command, "zone", zone, "string");
    return await this.#run({ [command]: shard, zone });
  }

  async #assignRange(
    method: string,
    namespace: string,
    min: Document,
    max: Document,
    zone: string | null,
  ): Promise<Document> {
    requireType(method, "namespace", namespace, "string");
    requireType(method, "min", min, "object");
    requireType(method, "max", max, "object");
    requireArguments(method, { zone });
    return await this.#run({ updateZoneKeyRange: namespace, min, max, zone });
  }

  async #setAutoSplit(enabled: boolean): Promise<UpdateResult> {
    this[SCOPE].context.warn("From MongoDB 6.0.3 on, the autosplit setting has no effect", DEPRECATION);
    return await this.#switchSetting("autosplit", enabled);
  }
}
