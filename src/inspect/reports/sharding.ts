import { inspect } from "node:util";
import type { PrintStyle } from "../format.ts";
import { NO_LIMITS, NODE_HOOK } from "../hooks.ts";
import { printWhole } from "../whole.ts";
import { DATABASE_REPORTS } from "./database.ts";
import type { Report } from "./report.ts";

interface ShardedDatabase {
  collections: Record<string, { chunks: unknown[] }>;
}

interface Sections {
  shardingVersion?: unknown;
  databases?: ShardedDatabase[];
}

function withChunksOnOneLine(database: ShardedDatabase, { colors }: PrintStyle): ShardedDatabase {
  const oneLine = (chunk: unknown): string =>
    inspect(chunk, { ...NO_LIMITS, colors, compact: true, breakLength: Infinity });
  const collections = Object.entries(database.collections).map(([name, collection]) => [
    name,
    { ...collection, chunks: collection.chunks.map((chunk) => ({ [NODE_HOOK]: () => oneLine(chunk) })) },
  ]);
  return { ...database, collections: Object.fromEntries(collections) };
}

function stats(sections: Sections, style: PrintStyle): string {
  const { shardingVersion, databases } = sections;
  const shown = shardingVersion !== undefined && Array.isArray(databases)
    ? { ...sections, databases: printWhole(databases.map((database) => withChunksOnOneLine(database, style))) }
    : sections;
  return DATABASE_REPORTS.StatsResult(shown as never, style);
}

/** The result of `sh.status()` has the type of other statistics, so this takes over their report to lay out chunks. */
export const SHARDING_REPORTS: Record<string, Report> = { StatsResult: stats };
