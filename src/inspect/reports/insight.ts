// The reports that fit themselves to the screen. Measuring text is slow to load, so they are added when first used.
import type { PrintStyle } from "../format.ts";
import { latencyReport } from "./latency.ts";
import type { ScreenStyle } from "./layout.ts";
import { operationsReport } from "./ops.ts";
import { planReport } from "./plan.ts";
import type { Report } from "./report.ts";
import { schemaReport } from "./schema.ts";

/** Undefined unless stdout is a terminal that knows its size. */
export function screenSize(): { columns: number; rows: number } | undefined {
  try {
    const size = Deno.stdout.isTerminal() ? Deno.consoleSize() : undefined;
    return size?.columns && size.rows ? size : undefined;
  } catch {
    return undefined;
  }
}

function onScreen(report: (value: never, style: ScreenStyle) => string): Report {
  return (value, style: PrintStyle) => report(value, { ...style, columns: screenSize()?.columns ?? Infinity });
}

export const INSIGHT_REPORTS: Record<string, Report> = {
  ShowPlanResult: onScreen(planReport),
  ShowSchemaResult: onScreen(schemaReport),
  ShowLatencyResult: onScreen(latencyReport),
  ShowOpsResult: onScreen(operationsReport),
};
