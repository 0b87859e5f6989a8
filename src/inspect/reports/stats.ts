import { inspect, type InspectOptions } from "node:util";
import { paint } from "../../base/style.ts";
import { formatValue, type PrintStyle } from "../format.ts";
import { NO_LIMITS, NODE_HOOK } from "../hooks.ts";
import { visibleText } from "../visible-text.ts";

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

/** Named sections with a rule between them: statistics of collections, the oplog or the shards. */
export function statsReport(sections: Record<string, unknown>, style: PrintStyle): string {
  const options = { ...style, ...NO_LIMITS, breakLength: 80 };
  const isOfShards = "shardingVersion" in sections || "Totals" in sections;
  const textOf = (name: string, value: unknown): string =>
    formatValue(
      isOfShards || typeof value !== "object" ? printedAs(laidOut(name, value, options), options) : value,
      style,
    );
  return Object.entries(sections)
    .map(([name, value]) => `${paint(["bold", "yellow"], visibleText(name), style)}\n${textOf(name, value)}`)
    .join("\n---\n");
}
