// Measures a collection with $collStats.
import { type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { sendRead } from "../commands.ts";
import { optionalFields, requireDocument } from "../documents.ts";
import type { AnyCollection } from "./collection.ts";
import { type IndexKeys, keyEntries } from "./indexes.ts";
import { mergeStats, type ShardStats } from "./merge-stats.ts";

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

export async function collectionStats(
  collection: AnyCollection,
  scaleOrOptions?: number | StatsOptions,
): Promise<Document> {
  const options = checkedOptions(scaleOrOptions);
  const parts = await collStats(collection, { storageStats: { scale: 1 } }, [], options.timeoutMS) as ShardStats[];
  const wanted = options.indexDetails ? await indexToDetail(collection, options) : undefined;
  for (const { storageStats } of parts) {
    if (!options.indexDetails) delete storageStats.indexDetails;
    else if (wanted !== undefined) {
      const details = Object.entries(storageStats.indexDetails ?? {});
      storageStats.indexDetails = Object.fromEntries(details.filter(([name]) => name === wanted));
    }
  }
  return mergeStats(collection.getFullName(), parts, await isSharded(collection, parts), options.scale);
}

export async function collStats(
  collection: AnyCollection,
  request: Document,
  stages: Document[],
  timeoutMS?: number,
): Promise<Document[]> {
  return await collection[DRIVER].aggregate(
    [{ $collStats: request }, ...stages],
    collection[SCOPE].options({ timeoutMS }),
  )
    .toArray();
}

export async function sumOfStats(collection: AnyCollection, ...fields: string[]): Promise<number> {
  const value = { $sum: { $add: fields.map((field) => `$storageStats.${field}`) } };
  const [total] = await collStats(collection, { storageStats: {} }, [{ $group: { _id: null, value } }]);
  return Number(total?.value ?? 0);
}

/** Undefined stands for all indexes, which is also what keys that match none give. */
async function indexToDetail(
  collection: AnyCollection,
  { indexDetailsKey, indexDetailsName }: StatsOptions,
): Promise<string | undefined> {
  if (indexDetailsKey === undefined) return indexDetailsName;
  const textOf = (keys: IndexKeys): string => JSON.stringify(keyEntries(keys).flat().map(String));
  return (await collection.getIndexes()).find(({ key }) => textOf(key) === textOf(indexDetailsKey))?.name;
}

async function isSharded(collection: AnyCollection, parts: ShardStats[]): Promise<boolean> {
  const names = [parts[0]?.storageStats.timeseries?.bucketsNs ?? [], collection.getFullName()].flat();
  const filter: Document = { _id: { $in: names }, dropped: { $ne: true }, unsplittable: { $ne: true } };
  try {
    return await collection[SCOPE].driverDb("config").collection("collections").findOne(filter) !== null;
  } catch (error) {
    if (!(error instanceof MongoServerError)) throw error;
  }
  // Few users may read the config database. The old command needs no more rights than $collStats does.
  if (parts.length > 1 || parts[0]?.shard === undefined) return parts.length > 1;
  const old = await sendRead(collection[SCOPE], collection.getDB().getName(), { collStats: collection.getName() })
    .catch((error) => {
      if (!(error instanceof MongoServerError)) throw error;
    });
  return old?.sharded === true;
}
