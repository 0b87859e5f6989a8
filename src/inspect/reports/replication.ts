import { inspect } from "node:util";
import type { PrintStyle } from "../format.ts";
import { DATABASE_REPORTS } from "./database.ts";
import type { Report } from "./report.ts";

/** Laid out as other statistics are, but that its values may be strings, which are shown in quotes. */
function withQuotedStrings(sections: Record<string, unknown>, style: PrintStyle): string {
  const quoted = Object.entries(sections)
    .map(([name, value]) => [name, typeof value === "string" ? inspect(value, { colors: style.colors }) : value]);
  return DATABASE_REPORTS.StatsResult(Object.fromEntries(quoted) as never, style);
}

export const REPLICATION_REPORTS: Record<string, Report> = { ReplicationResult: withQuotedStrings };
