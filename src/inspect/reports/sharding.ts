import type { Report } from "./report.ts";

export const SHARDING_REPORTS: Record<string, Report> = {};
