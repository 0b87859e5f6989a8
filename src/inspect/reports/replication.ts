import { inspect } from "node:util";
import type { PrintStyle } from "../format.ts";
import { DATABASE_REPORTS } from "./database.ts";
import type { Report } from "./report.ts";

/** The replication reports have strings among their values, and those are shown in quotes. */
function withQuotedStrings(sections: Record<string, unknown>, style: PrintStyle): string {
  const quoted = Object.entries(sections)
    .map(([name, value]) => [name, typeof value === "string" ? inspect(value, { colors: style.colors }) : value]);
  return DATABASE_REPORTS.StatsResult(Object.fromEntries(quoted) as never, style);
}

export const REPLICATION_REPORTS: Record<string, Report> = { StatsResult: withQuotedStrings };
