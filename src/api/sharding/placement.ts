import { type Document, MongoServerError } from "mongodb";
import { requireType } from "../arguments.ts";
import { optionalFields } from "../documents.ts";
import { ShardZones } from "./zones.ts";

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

/** The methods of `sh` that decide which shards hold a collection's data. */
export abstract class ShardPlacement extends ShardZones {
  /** Creates a database in the cluster, on a chosen primary shard if one is given. */
  async enableSharding(database: string, primaryShard?: string): Promise<Document> {
    requireType("enableSharding", "database", database, "string");
    if (primaryShard === undefined) return await this.run({ enableSharding: database });
    requireType("enableSharding", "primaryShard", primaryShard, "string");
    return await this.run({ enableSharding: database, primaryShard });
  }

  /** Shards a collection by a key. */
  async shardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.run({ shardCollection: namespace, ...keyFields("shardCollection", namespace, key, rest) });
  }

  /** Changes a collection's shard key, or spreads it anew. */
  async reshardCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    return await this.run({ reshardCollection: namespace, ...keyFields("reshardCollection", namespace, key, rest) });
  }

  /** Shards a collection, and spreads it at once instead of waiting for the balancer. */
  async shardAndDistributeCollection(namespace: string, key: Document, ...rest: ShardKeyOptions): Promise<Document> {
    const fields = keyFields("shardAndDistributeCollection", namespace, key, rest);
    await this.run({ shardCollection: namespace, ...fields });
    const { numInitialChunks, collation } = fields;
    try {
      return await this.run({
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
    return await this.run({ split: namespace, middle });
  }

  /** Halves the chunk that holds a value of the shard key. */
  async splitFind(namespace: string, query: Document): Promise<Document> {
    requireType("splitFind", "namespace", namespace, "string");
    requireType("splitFind", "query", query, "object");
    return await this.run({ split: namespace, find: query });
  }

  /** Moves the chunk that holds a value of the shard key. */
  async moveChunk(namespace: string, query: Document, toShard: string): Promise<Document> {
    requireType("moveChunk", "namespace", namespace, "string");
    requireType("moveChunk", "query", query, "object");
    requireType("moveChunk", "toShard", toShard, "string");
    return await this.run({ moveChunk: namespace, find: query, to: toShard });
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

  async #move(command: string, namespace: string, toShard: string, fields?: Document): Promise<Document> {
    requireType(command, "namespace", namespace, "string");
    requireType(command, "toShard", toShard, "string");
    return await this.run({ [command]: namespace, toShard, ...fields });
  }

  async #runOn(command: string, namespace: string): Promise<Document> {
    requireType(command, "namespace", namespace, "string");
    return await this.run({ [command]: namespace });
  }
}
