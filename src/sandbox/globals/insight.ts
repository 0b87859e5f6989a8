// All that ./show.ts loads late.
export { INSIGHT_REPORTS } from "../../inspect/reports/insight.ts";
export { every } from "./every.ts";
export { showPlan } from "./show-plan.ts";
