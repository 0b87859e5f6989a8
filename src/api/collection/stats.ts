// Measures a collection with $collStats, and adds up what that says of each shard, as the collStats command did.
import { type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf, isNumeric } from "../../base/value-kinds.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { optionalFields, requireDocument, requireType } from "../arguments/checks.ts";
import { sendRead } from "../commands.ts";
import type { AnyCollection } from "./collection.ts";
import { type IndexKeys, keyEntries } from "./indexes.ts";
import { SHARDED } from "../sharding/config-database.ts";

/** One document of `$collStats`. Only a sharded cluster names the shard. */
interface ShardStats {
  shard?: string;
  storageStats: Document;
}

const FROM_FIRST_SHARD = ["userFlags", "capped", "max", "wiredTiger", "indexDetails"];
const SUMMED = ["size", "count", "numOrphanDocs", "storageSize", "totalIndexSize", "totalSize"];
const IN_BYTES = ["size", "storageSize", "freeStorageSize", "totalIndexSize", "totalSize", "maxSize"];

function pick(document: Document, names: string[]): Document {
  return Object.fromEntries(Object.entries(document).filter(([name]) => names.includes(name)));
}

/** Sums the numbers field by field. Any other value is that of the first document that has the field. */
function sumFields(documents: Document[]): Document {
  const sums = new Map<string, unknown>();
  for (const [name, value] of documents.flatMap((document) => Object.entries(document))) {
    if (isNumeric(value)) sums.set(name, Number(sums.get(name) ?? 0) + Number(value));
    else if (!sums.has(name)) sums.set(name, value);
  }
  return Object.fromEntries(sums);
}

function weightedMean(documents: Document[], mean: string, weight: string): number {
  let [total, weights] = [0, 0];
  for (const document of documents) {
    total += Number(document[mean] ?? 0) * Number(document[weight] ?? 0);
    weights += Number(document[weight] ?? 0);
  }
  return weights > 0 ? total / weights : 0;
}

function largest(documents: Document[], name: string): number {
  return Math.max(0, ...documents.map((document) => Number(document[name] ?? 0)));
}

function mergeTimeSeries(series: Document[]): Document {
  const { avgBucketSize: _, bucketsNs, ...counters } = sumFields(series);
  if ("avgNumMeasurementsPerCommit" in counters) {
    counters.avgNumMeasurementsPerCommit = Math.floor(counters.numMeasurementsCommitted / counters.numCommits) || 0;
  }
  return { ...counters, avgBucketSize: weightedMean(series, "avgBucketSize", "bucketCount"), bucketsNs };
}

function scaled(stats: Document, scale: number): Document {
  const divide = (sizes: Document): Document =>
    Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, Number(size) / scale]));
  const indexSizes = divide(stats.indexSizes ?? {});
  return { ...stats, ...divide(pick(stats, IN_BYTES)), indexSizes, scaleFactor: scale };
}

/** Sizes are divided by `scale`, but for the averages, which stay in bytes. */
function mergeStats(ns: string, parts: ShardStats[], sharded: boolean, scale: number): Document {
  const all = parts.map(({ storageStats }) => storageStats);
  const [first = {}] = all;
  const series = all.flatMap(({ timeseries }) => timeseries ?? []);
  const shards = parts.flatMap(({ shard, storageStats }) => shard ? [[shard, scaled(storageStats, scale)]] : []);
  return scaled({
    ok: 1,
    ...pick(first, FROM_FIRST_SHARD),
    ...shards.length > 0 && { shards: Object.fromEntries(shards) },
    sharded,
    ...sumFields(all.map((stats) => pick(stats, SUMMED))),
    ...series.length > 0 && { timeseries: mergeTimeSeries(series) },
    indexSizes: sumFields(all.map(({ indexSizes }) => indexSizes ?? {})),
    avgObjSize: weightedMean(all, "avgObjSize", "count"),
    ...first.capped && { maxSize: largest(all, "maxSize") },
    ns,
    nindexes: largest(all, "nindexes"),
  }, scale);
}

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
  return mergeStats(collection.getFullName(), parts, await isShardedCollection(collection, parts), options.scale);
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

/**
 * The name of the index whose details are wanted. Undefined means all indexes, also if `indexDetailsKey` matches none.
 */
async function indexToDetail(
  collection: AnyCollection,
  { indexDetailsKey, indexDetailsName }: StatsOptions,
): Promise<string | undefined> {
  if (indexDetailsKey === undefined) return indexDetailsName;
  const textOf = (keys: IndexKeys): string => JSON.stringify(keyEntries(keys).flat().map(String));
  return (await collection.getIndexes()).find(({ key }) => textOf(key) === textOf(indexDetailsKey))?.name;
}

async function isShardedCollection(collection: AnyCollection, parts: ShardStats[]): Promise<boolean> {
  const names = [parts[0]?.storageStats.timeseries?.bucketsNs ?? [], collection.getFullName()].flat();
  const filter: Document = { _id: { $in: names }, ...SHARDED };
  try {
    return await collection[SCOPE].driverDb("config").collection("collections").findOne(filter) !== null;
  } catch (error) {
    if (!(error instanceof MongoServerError)) throw error;
  }
  // Few users may read the config database. Fall back on the `collStats` command, which needs no further rights.
  if (parts.length > 1 || parts[0]?.shard === undefined) return parts.length > 1;
  const old = await sendRead(collection[SCOPE], collection.getDB().getName(), { collStats: collection.getName() })
    .catch((error) => {
      if (!(error instanceof MongoServerError)) throw error;
    });
  return old?.sharded === true;
}
