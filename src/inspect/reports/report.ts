// The printed forms of the results that have one, such as that of `show dbs`.
import { formatValue, type PrintStyle } from "../format.ts";
import { DATABASE_REPORTS } from "./database.ts";
import { statsReport } from "./stats.ts";

/** Lays out the `value` of one type of `CommandResult`. */
export type Report = (value: never, style: PrintStyle) => string;

const REPORTS: Record<string, Report> = { ...DATABASE_REPORTS, StatsResult: statsReport };

/** For those that are loaded late. */
export function addReports(reports: Record<string, Report>): void {
  Object.assign(REPORTS, reports);
}

export function formatReport(type: string, value: unknown, style: PrintStyle): string {
  return Object.hasOwn(REPORTS, type) ? REPORTS[type](value as never, style) : formatValue(value, style);
}
