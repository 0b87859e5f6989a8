import type { Report } from "./report.ts";

export const DATABASE_REPORTS: Record<string, Report> = {};
