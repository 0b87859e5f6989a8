// The latency histograms of a collection, added up over its shards.
import type { Document } from "mongodb";
import type { LatencyHistogram, LatencySummary } from "../../inspect/show/latency.ts";
import type { Database } from "../database/database.ts";
import { existingCollection } from "./existing.ts";

const KINDS = ["reads", "writes", "commands", "transactions"];

/** The server gives only lower bounds. They double, with one more halfway between those from 2^11 to 2^21. */
function endOfBucket(from: number): number {
  if (from === 0) return 2;
  return from >= 2 ** 11 && from < 2 ** 21 ? from + 2 ** (30 - Math.clz32(from)) : from * 2;
}

export function histogramsOf(shards: Document[]): LatencyHistogram[] {
  return KINDS.map((kind) => {
    const merged: LatencyHistogram = { kind, operations: 0, totalMicros: 0, buckets: [] };
    const counts = new Map<number, number>();
    for (const { ops, latency, histogram = [] } of shards.flatMap(({ latencyStats }) => latencyStats?.[kind] ?? [])) {
      merged.operations += Number(ops);
      merged.totalMicros += Number(latency);
      for (const { micros, count } of histogram) {
        counts.set(Number(micros), (counts.get(Number(micros)) ?? 0) + Number(count));
      }
    }
    merged.buckets = [...counts].filter(([, count]) => count > 0).sort(([one], [other]) => one - other)
      .map(([fromMicros, count]) => ({ fromMicros, toMicros: endOfBucket(fromMicros), count }));
    return merged;
  });
}

export async function readLatency(database: Database, name?: unknown): Promise<LatencySummary> {
  const collection = await existingCollection(database, "latency", name);
  const shards = await collection.latencyStats({ histograms: true });
  return { namespace: collection.getFullName(), histograms: histogramsOf(shards) };
}
