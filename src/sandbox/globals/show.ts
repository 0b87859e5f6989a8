// `show` and `every`. The parts that draw are loaded at their first use.
import { addReports } from "../../inspect/reports/report.ts";
import type { Caller, Steps } from "../caller.ts";
import { currentDatabase } from "../current-database.ts";
import { lazyModule } from "../modules/lazy.ts";
import { callHost } from "../stand-ins/remote.ts";
import type { StandIn } from "../stand-ins/stand-in.ts";

type Parts = typeof import("./insight.ts");

const DRAWN_TOPICS: readonly unknown[] = ["plan", "schema", "latency", "ops"];

const INSIGHT = import.meta.resolve("./insight.ts");
const loadInsight = lazyModule(INSIGHT, () => import("./insight.ts"));

function* loadParts(caller: Caller): Steps<Parts> {
  const parts = yield* loadInsight(caller);
  addReports(parts.INSIGHT_REPORTS);
  return parts;
}

export function* show(caller: Caller, args: unknown[], database: () => StandIn = currentDatabase): Steps {
  const [topic, ...rest] = args;
  if (topic === "plan") return yield* (yield* loadParts(caller)).showPlan(caller, ...rest);
  if (DRAWN_TOPICS.includes(topic)) yield* loadParts(caller);
  return yield callHost(caller, database(), "report", args);
}

export function* every(caller: Caller, seconds: unknown, read: unknown): Steps {
  return yield* (yield* loadParts(caller)).every(caller, seconds, read);
}
