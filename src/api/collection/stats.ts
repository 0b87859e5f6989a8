import { type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { sendRead } from "../commands.ts";
import { optionalFields, requireDocument } from "../documents.ts";
import { type IndexKeys, keyEntries } from "./index-spec.ts";
import { mergeStats, type ShardStats } from "./merge-stats.ts";
import { CollectionSearchIndexes } from "./search-indexes.ts";

/** What `stats()` reports, and in which unit. */
export interface StatsOptions {
  /** What sizes are divided by: 1024 gives KiB. */
  scale?: number;
  /** How long the call may take. */
  timeoutMS?: number;
  /** Adds the storage engine's figures for each index. */
  indexDetails?: boolean;
  /** Keeps those figures only for the index with these keys. */
  indexDetailsKey?: IndexKeys;
  /** Keeps those figures only for the index with this name. */
  indexDetailsName?: string;
}

function checkedOptions(given?: number | StatsOptions): StatsOptions & { scale: number } {
  const isScale = typeof given === "number" || bsonTypeOf(given) !== undefined;
  const options = isScale ? { scale: given as number } : optionalFields("stats", "options", given as StatsOptions);
  const { indexDetailsKey, indexDetailsName } = options;
  if (indexDetailsKey !== undefined && indexDetailsName !== undefined) {
    throw new MongoshInvalidInputError("stats() takes indexDetailsKey or indexDetailsName, but not both");
  }
  if (indexDetailsKey !== undefined) requireDocument("stats", "indexDetailsKey", indexDetailsKey);
  if (indexDetailsName !== undefined) requireType("stats", "indexDetailsName", indexDetailsName, "string");
  const scale = Number(options.scale || 1);
  if (!(scale > 0)) {
    throw new MongoshInvalidInputError(`The scale of stats() is a positive number, not ${options.scale}`);
  }
  return { ...options, scale };
}

/** The methods of `Collection` that measure it. */
export abstract class CollectionStats extends CollectionSearchIndexes {
  /** Reports counts and sizes, added up over all shards. */
  async stats(scaleOrOptions?: number | StatsOptions): Promise<Document> {
    const options = checkedOptions(scaleOrOptions);
    const parts = await this.#collStats({ storageStats: { scale: 1 } }, [], options.timeoutMS) as ShardStats[];
    const wanted = options.indexDetails ? await this.#indexToDetail(options) : undefined;
    for (const { storageStats } of parts) {
      if (!options.indexDetails) delete storageStats.indexDetails;
      else if (wanted !== undefined) {
        const details = Object.entries(storageStats.indexDetails ?? {});
        storageStats.indexDetails = Object.fromEntries(details.filter(([name]) => name === wanted));
      }
    }
    return mergeStats(this.getFullName(), parts, await this.#isSharded(parts), options.scale);
  }

  /** Gives the bytes that the documents take, uncompressed. */
  async dataSize(): Promise<number> {
    return await this.#sum("size");
  }

  /** Gives the bytes that the documents take on disk. */
  async storageSize(): Promise<number> {
    return await this.#sum("storageSize");
  }

  /** Gives the bytes that the indexes take on disk. */
  async totalIndexSize(...unexpected: never[]): Promise<number> {
    if (unexpected.length > 0) {
      throw new MongoshInvalidInputError("totalIndexSize() takes no argument. For each index, see stats().indexSizes");
    }
    return await this.#sum("totalIndexSize");
  }

  /** Gives the bytes that the documents and the indexes take on disk. */
  async totalSize(): Promise<number> {
    return await this.#sum("storageSize", "totalIndexSize");
  }

  /** Reports the count and total time of reads, writes and commands: one document for each shard. */
  async latencyStats(options?: { histograms?: boolean; timeoutMS?: number }): Promise<Document[]> {
    const { timeoutMS, ...latencyStats } = optionalFields("latencyStats", "options", options);
    return await this.#collStats({ latencyStats }, [], timeoutMS);
  }

  async #collStats(request: Document, stages: Document[], timeoutMS?: number): Promise<Document[]> {
    return await this.driver.aggregate([{ $collStats: request }, ...stages], this[SCOPE].options({ timeoutMS }))
      .toArray();
  }

  async #sum(...fields: string[]): Promise<number> {
    const value = { $sum: { $add: fields.map((field) => `$storageStats.${field}`) } };
    const [total] = await this.#collStats({ storageStats: {} }, [{ $group: { _id: null, value } }]);
    return Number(total?.value ?? 0);
  }

  /** Undefined stands for all indexes, which is also what keys that match none give. */
  async #indexToDetail({ indexDetailsKey, indexDetailsName }: StatsOptions): Promise<string | undefined> {
    if (indexDetailsKey === undefined) return indexDetailsName;
    const textOf = (keys: IndexKeys): string => JSON.stringify(keyEntries(keys).flat().map(String));
    return (await this.getIndexes()).find(({ key }) => textOf(key) === textOf(indexDetailsKey))?.name;
  }

  async #isSharded(parts: ShardStats[]): Promise<boolean> {
    const names = [parts[0]?.storageStats.timeseries?.bucketsNs ?? [], this.getFullName()].flat();
    const filter: Document = { _id: { $in: names }, dropped: { $ne: true }, unsplittable: { $ne: true } };
    try {
      return await this[SCOPE].driverDb("config").collection("collections").findOne(filter) !== null;
    } catch (error) {
      if (!(error instanceof MongoServerError)) throw error;
    }
    // Few users may read the config database. The old command needs no more rights than $collStats does.
    if (parts.length > 1 || parts[0]?.shard === undefined) return parts.length > 1;
    const old = await sendRead(this[SCOPE], this.getDB().getName(), { collStats: this.getName() }).catch((error) => {
      if (!(error instanceof MongoServerError)) throw error;
    });
    return old?.sharded === true;
  }
}
