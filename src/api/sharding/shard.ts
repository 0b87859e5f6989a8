import { type Document, MongoServerError } from "mongodb";
import type { CommandResult } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import type { Database } from "../database/database.ts";
import { optionalFields } from "../documents.ts";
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

/** `sh`: the administration of a sharded cluster, through a mongos. */
export class Shard extends ApiObject {
  readonly [SCOPE]: Scope;
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this[SCOPE] = database[SCOPE];
    this.#database = database;
  }

  /** Reports on the shards, the routers, the balancer and each sharded collection. */
  async status(verbose: boolean = false): Promise<CommandResult<Document>> {
    return await this.#database.printShardingStatus(verbose);
  }

  /** Adds a replica set to the cluster, given as `name/host:port`. */
  async addShard(address: string): Promise<Document> {
    requireType("addShard", "address", address, "string");
    return await this.#run({ addShard: address });
  }

  /** Lists the shards. */
  async listShards(): Promise<Document[]> {
    return (await this.#run({ listShards: 1 })).shards ?? [];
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
    return await this.#run({ shardDrainingStatus: shard ?? 1 });
  }

  /** Tells how far the config servers are in giving up their data. */
  async getTransitionToDedicatedConfigServerStatus(): Promise<Document> {
    return await this.#run({ getTransitionToDedicatedConfigServerStatus: 1 });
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
    return this.#database.getSiblingDB("admin").checkMetadataConsistency(options);
  }

  // Which shards hold a collection's data

  /** Creates a database in the cluster, on a chosen primary shard if one is given. */
  async enableSharding(database: string, primaryShard?: string): Promise<Document> {
    requireType("enableSharding", "database", database, "string");
    if (primaryShard === undefined) return await this.#run({ enableSharding: database });
    requireType("enableSharding", "primaryShard", primaryShard, "string");
    return await this.#run({ enableSharding: database, primaryShard });
  }

  /** Shards a collection by a key. */
  async shardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.#run({ shardCollection: namespace, ...keyFields("shardCollection", namespace, key, rest) });
  }

  /** Changes a collection's shard key, or spreads it anew. */
  async reshardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.#run({ reshardCollection: namespace, ...keyFields("reshardCollection", namespace, key, rest) });
  }

  /** Shards a collection, and spreads it at once instead of waiting for the balancer. */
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

  /** Blocks writes, so that a resharding can finish now. */
  async commitReshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("commitReshardCollection", namespace);
  }

  /** Gives up a resharding. */
  async abortReshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortReshardCollection", namespace);
  }

  /** Moves an unsharded collection to another shard. */
  async moveCollection(namespace: string, toShard: string): Promise<Document> {
    return await this.#move("moveCollection", namespace, toShard);
  }

  /** Gives up a `moveCollection`. */
  async abortMoveCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortMoveCollection", namespace);
  }

  /** Gathers a sharded collection on one shard. */
  async unshardCollection(namespace: string, toShard: string): Promise<Document> {
    return await this.#move("unshardCollection", namespace, toShard);
  }

  /** Gives up an `unshardCollection`. */
  async abortUnshardCollection(namespace: string): Promise<Document> {
    return await this.#runOn("abortUnshardCollection", namespace);
  }

  /** Splits a chunk at a value of the shard key. */
  async splitAt(namespace: string, middle: Document): Promise<Document> {
    requireType("splitAt", "namespace", namespace, "string");
    requireType("splitAt", "middle", middle, "object");
    return await this.#run({ split: namespace, middle });
  }

  /** Halves the chunk that holds a value of the shard key. */
  async splitFind(namespace: string, query: Document): Promise<Document> {
    requireType("splitFind", "namespace", namespace, "string");
    requireType("splitFind", "query", query, "object");
    return await this.#run({ split: namespace, find: query });
  }

  /** Moves the chunk that holds a value of the shard key. */
  async moveChunk(namespace: string, query: Document, toShard: string): Promise<Document> {
    requireType("moveChunk", "namespace", namespace, "string");
    requireType("moveChunk", "query", query, "object");
    requireType("moveChunk", "toShard", toShard, "string");
    return await this.#run({ moveChunk: namespace, find: query, to: toShard });
  }

  /** Moves a range of the shard key. The server chooses a bound that is left out. */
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

  /** Puts a shard in a zone. */
  async addShardToZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("addShardToZone", shard, zone);
  }

  /** Takes a shard out of a zone. */
  async removeShardFromZone(shard: string, zone: string): Promise<Document> {
    return await this.#changeZone("removeShardFromZone", shard, zone);
  }

  /** Gives a range of the shard key to a zone, or with null to none. */
  async updateZoneKeyRange(namespace: string, min: Document, max: Document, zone: string | null): Promise<Document> {
    return await this.#assignRange("updateZoneKeyRange", namespace, min, max, zone);
  }

  /** Takes a range of the shard key from its zone. */
  async removeRangeFromZone(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeRangeFromZone", namespace, min, max, null);
  }

  /** The older name of `addShardToZone`. */
  async addShardTag(shard: string, zone: string): Promise<Document> {
    return await this.addShardToZone(shard, zone);
  }

  /** The older name of `removeShardFromZone`. */
  async removeShardTag(shard: string, zone: string): Promise<Document> {
    return await this.removeShardFromZone(shard, zone);
  }

  /** The older name of `updateZoneKeyRange`. */
  async addTagRange(namespace: string, min: Document, max: Document, zone: string): Promise<Document> {
    return await this.#assignRange("addTagRange", namespace, min, max, zone);
  }

  /** The older name of `removeRangeFromZone`. */
  async removeTagRange(namespace: string, min: Document, max: Document): Promise<Document> {
    return await this.#assignRange("removeTagRange", namespace, min, max, null);
  }

  // Background work: balancing, migrations, splitting and merging

  /** Tells whether the balancer is enabled. */
  async getBalancerState(): Promise<boolean> {
    return isBalancerEnabled(await this.#readSetting("balancer"));
  }

  /** Starts or stops the balancer. */
  async setBalancerState(enabled: boolean): Promise<Document> {
    requireType("setBalancerState", "enabled", enabled, "boolean");
    return await (enabled ? this.startBalancer() : this.stopBalancer());
  }

  /** Enables the balancer. */
  async startBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("startBalancer", "timeoutMS", timeoutMS, "number");
    return await this.#run({ balancerStart: 1, maxTimeMS: timeoutMS });
  }

  /** Disables the balancer, and waits for its current round to end. */
  async stopBalancer(timeoutMS: number = BALANCER_TIMEOUT_MS): Promise<Document> {
    requireType("stopBalancer", "timeoutMS", timeoutMS, "number");
    return await this.#run({ balancerStop: 1, maxTimeMS: timeoutMS });
  }

  /** Gives the balancer's mode, and whether it is in a round. */
  async isBalancerRunning(): Promise<Document> {
    return await this.#run({ balancerStatus: 1 });
  }

  /** Tells whether a collection is balanced, and if not, why. */
  async balancerCollectionStatus(namespace: string): Promise<Document> {
    requireType("balancerCollectionStatus", "namespace", namespace, "string");
    return await this.#run({ balancerCollectionStatus: namespace });
  }

  /** Lets the balancer move a collection's chunks. */
  async enableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("enableBalancing", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $set: { noBalance: false } });
  }

  /** Keeps the balancer away from a collection. */
  async disableBalancing(namespace: string): Promise<UpdateResult> {
    requireType("disableBalancing", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $set: { noBalance: true } });
  }

  /** Lets a collection's chunks migrate. */
  async enableMigrations(namespace: string): Promise<Document> {
    requireType("enableMigrations", "namespace", namespace, "string");
    return await this.#run({ setAllowMigrations: namespace, allowMigrations: true });
  }

  /** Forbids all migrations of a collection's chunks, manual ones too. */
  async disableMigrations(namespace: string): Promise<Document> {
    requireType("disableMigrations", "namespace", namespace, "string");
    return await this.#run({ setAllowMigrations: namespace, allowMigrations: false });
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
    return await this.#switchSetting("automerge", true);
  }

  /** Keeps the cluster from merging chunks. */
  async stopAutoMerger(): Promise<UpdateResult> {
    return await this.#switchSetting("automerge", false);
  }

  /** Tells whether the cluster merges neighbouring chunks. */
  async isAutoMergerEnabled(): Promise<boolean> {
    return isSwitchedOn(await this.#readSetting("automerge"));
  }

  /** Lets a collection's chunks be merged. */
  async enableAutoMerger(namespace: string): Promise<UpdateResult> {
    requireType("enableAutoMerger", "namespace", namespace, "string");
    return await this.#updateRecord(namespace, { $unset: { enableAutoMerge: 1 } });
  }

  /** Keeps a collection's chunks from being merged. */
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
        `Warning: Nothing was changed, as "${namespace}" is no sharded collection. sh.status() lists those that are`,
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
    this[SCOPE].context.warn("DeprecationWarning: From MongoDB 6.0.3 on, the autosplit setting has no effect");
    return await this.#switchSetting("autosplit", enabled);
  }
}
