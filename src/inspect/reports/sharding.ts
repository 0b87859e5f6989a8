import { inspect, type InspectOptions } from "node:util";
import type { PrintStyle } from "../format.ts";
import { NO_LIMITS, NODE_HOOK } from "../hooks.ts";
import { DATABASE_REPORTS } from "./database.ts";
import type { Report } from "./report.ts";

/** The fields that hold what the server sent. Those are laid out on their own, as everywhere. */
const FROM_SERVER = ["shardingVersion", "shards", "shardedDataDistribution", "database", "shardKey", "min", "max"];

function printedAs(value: unknown, options: InspectOptions): object {
  return { [NODE_HOOK]: () => inspect(value, options) };
}

/** A copy without the marks of server values, so that it is wrapped by its place in the report. */
function laidOut(field: string, value: unknown, options: InspectOptions): unknown {
  if (typeof value !== "object" || value === null || FROM_SERVER.includes(field)) return value;
  if (Array.isArray(value)) {
    if (field !== "chunks") return value.map((item) => laidOut("", item, options));
    return value.map((chunk) => printedAs(chunk, { ...options, compact: true, breakLength: Infinity }));
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, laidOut(name, part, options)]));
}

function stats(sections: Record<string, unknown>, style: PrintStyle): string {
  if (!("shardingVersion" in sections || "Totals" in sections)) {
    return DATABASE_REPORTS.StatsResult(sections as never, style);
  }
  const options = { ...style, ...NO_LIMITS, breakLength: 80 };
  const shown = Object.entries(sections).map((
    [name, value],
  ) => [name, printedAs(laidOut(name, value, options), options)]);
  return DATABASE_REPORTS.StatsResult(Object.fromEntries(shown) as never, style);
}

/** `sh.status()` and `getShardDistribution()` share their type with other statistics, so this extends that report. */
export const SHARDING_REPORTS: Record<string, Report> = { StatsResult: stats };
