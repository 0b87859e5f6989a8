import type { Report } from "./report.ts";

export const REPLICATION_REPORTS: Record<string, Report> = {};
