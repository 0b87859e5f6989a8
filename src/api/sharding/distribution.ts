// What getShardDistribution() reports. Scripts read its fields, so their names and rounding are mongosh's.
import type { Collection, Db, Document } from "mongodb";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import type { AnyCollection } from "../collection/collection.ts";
import { diagnosticOptions, isServerError, ServerCode } from "../commands.ts";
import { countChunks, recordNames, SHARDED } from "./config-database.ts";

const KIB = 1024;

function sizeText(bytes: number): string {
  const inUnitsAbove = (unit: number): number => Math.floor(Math.floor(bytes / unit) / KIB * 100) / 100;
  if (bytes < KIB) return `${Math.floor(bytes)}B`;
  if (bytes < KIB ** 2) return `${Math.floor(bytes / KIB)}KiB`;
  return bytes < KIB ** 3 ? `${inUnitsAbove(KIB)}MiB` : `${inUnitsAbove(KIB ** 2)}GiB`;
}

const ratio = (part: number, whole: number): number => whole === 0 ? 0 : part / whole;
const percent = (part: number, whole: number): number => Math.floor(ratio(part, whole) * 10_000) / 100;

interface OwnedData {
  docs: number;
  bytes: number;
  averageBytes: number;
}

/** A shard's figures less its orphans, which are copies that a migration has left behind. */
function ownedBy({ size, count, avgObjSize, numOrphanDocs, timeseries }: Document): OwnedData {
  const orphans = Number(numOrphanDocs ?? 0);
  const averageBytes = Number(avgObjSize ?? timeseries?.avgBucketSize ?? 0);
  const docs = Math.max(0, Number(count ?? timeseries?.bucketCount ?? 0) - orphans);
  // The average is rounded down, so some bytes would remain where only orphans are.
  return { docs, bytes: docs === 0 ? 0 : Number(size) - orphans * averageBytes, averageBytes };
}

export async function shardDistribution(collection: Collection, config: Db): Promise<Document> {
  const stats = await collection.aggregate([{ $collStats: { storageStats: {} } }]).toArray();
  // For a time series, it is the collection of its buckets that is sharded.
  const names = [collection.namespace, stats[0]?.storageStats.timeseries?.bucketsNs ?? collection.namespace];
  const record = await config.collection<{ _id: string }>("collections").findOne({ _id: { $in: names }, ...SHARDED });
  if (record === null) {
    throw new MongoshInvalidInputError(`Collection ${collection.collectionName} is not sharded`, "SHAPI-10001");
  }
  const [members, chunkCounts] = await Promise.all([
    config.collection("shards").find().toArray(),
    countChunks(config, record),
  ]);
  stats.sort((one, other) => one.shard < other.shard ? -1 : 1);
  const shards = stats.map(({ shard, storageStats }) => ({
    name: `Shard ${shard}`,
    host: members.find(({ _id }) => _id === shard)?.host,
    ...ownedBy(storageStats),
    chunks: chunkCounts.find((counted) => counted.shard === shard)?.nChunks ?? 0,
  }));
  const total = (field: "bytes" | "docs" | "chunks"): number => shards.reduce((sum, shard) => sum + shard[field], 0);

  const report: Document = {};
  const totals: Document = { data: sizeText(total("bytes")), docs: total("docs"), chunks: total("chunks") };
  for (const { name, host, bytes, docs, averageBytes, chunks } of shards) {
    report[`${name} at ${host}`] = {
      data: sizeText(bytes),
      docs,
      chunks,
      "estimated data per chunk": sizeText(ratio(bytes, chunks)),
      "estimated docs per chunk": Math.floor(ratio(docs, chunks)),
    };
    totals[name] = [
      `${percent(bytes, total("bytes"))} % data`,
      `${percent(docs, total("docs"))} % docs in cluster`,
      `${sizeText(averageBytes)} avg obj size on shard`,
    ];
  }
  return { ...report, Totals: totals };
}

export async function shardLocation(collection: AnyCollection): Promise<{ shards: string[]; sharded: boolean }> {
  const scope = collection[SCOPE];
  const [name, buckets] = recordNames(collection.getFullName());
  const found = await scope.driverDb(collection.getDB().getName()).aggregate([
    { $listClusterCatalog: { shards: true } },
    { $match: { ns: { $in: [name, buckets] } } },
    { $project: { _id: 0, ns: 1, shards: 1, sharded: 1 } },
  ], diagnosticOptions(scope)).toArray().catch((error) => {
    if (isServerError(error, ServerCode.UnknownStage)) error.message += ". It needs MongoDB 8.0.10 or later";
    throw error;
  });
  // The entry of a time series itself is that of a view, which lies on the primary shard.
  const location = found.find(({ ns }) => ns === buckets) ?? found[0];
  if (location === undefined) throw new MongoshRuntimeError(`The cluster has no collection ${name}`);
  return { shards: location.shards?.toSorted() ?? [], sharded: location.sharded };
}
