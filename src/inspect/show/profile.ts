// The view of `show profile`.
import { formatValue, type PrintStyle } from "../format.ts";
import { visibleText } from "../visible-text.ts";

type Fields = Record<string, unknown>;

export interface Profile {
  count: number;
  /** The latest entries. */
  result?: Fields[];
}

function profileEntry({ op, ns, millis, ts, ...rest }: Fields, style: PrintStyle): string {
  const details = Object.entries(rest).map(([name, value]) => {
    if (value === true) return name;
    return `${name}:${typeof value === "object" ? formatValue(value, style) : visibleText(value)}`;
  });
  return `${op}\t${visibleText(ns)} ${millis}ms ${String(ts).slice(0, 24)}\n${details.join(" ")}`;
}

export function draw({ count, result = [] }: Profile, style: PrintStyle): string {
  if (count > 0) return result.map((entry) => profileEntry(entry, style)).join("\n");
  return "db.system.profile is empty.\n" +
    "Use db.setProfilingLevel(2) will enable profiling.\n" +
    "Use db.getCollection('system.profile').find() to show raw profile entries.";
}
