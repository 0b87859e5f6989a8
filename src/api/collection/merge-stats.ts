// Adds up what $collStats says about each shard into one report, as the collStats command of a mongos did.
import type { Document } from "mongodb";
import { bsonTypeOf } from "../../base/value-kinds.ts";

/** One document of `$collStats`. Only a sharded cluster names the shard. */
export interface ShardStats {
  shard?: string;
  storageStats: Document;
}

const FROM_FIRST_SHARD = ["userFlags", "capped", "max", "wiredTiger", "indexDetails"];
const SUMMED = ["size", "count", "numOrphanDocs", "storageSize", "totalIndexSize", "totalSize"];
const IN_BYTES = ["size", "storageSize", "freeStorageSize", "totalIndexSize", "totalSize", "maxSize"];

function pick(document: Document, names: string[]): Document {
  return Object.fromEntries(Object.entries(document).filter(([name]) => names.includes(name)));
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || bsonTypeOf(value) === "Long";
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
export function mergeStats(ns: string, parts: ShardStats[], sharded: boolean, scale: number): Document {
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
