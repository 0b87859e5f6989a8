// Reads the many shapes of an explanation into one tree.
import type { Document } from "bson";

export interface Work {
  returned?: number;
  keys?: number;
  documents?: number;
}

export interface PlanNode extends Work {
  name: string;
  /** The index, collection or shard that it works on. */
  subject?: string;
  /** What makes it slow on much data. */
  warning?: string;
  details: [label: string, value: unknown][];
  children: PlanNode[];
}

/** A tree, with the totals of all its work. They are missing if the query was not run. */
export interface Plan extends Work {
  root: PlanNode;
  namespace?: string;
  milliseconds?: number;
  rejectedPlans: number;
  isSlotBased: boolean;
  /** The stage that counts or writes, in place of returning documents. */
  outcome?: Document;
}

const CHILD_FIELDS = ["inputStage", "inputStages", "outerStage", "innerStage", "thenStage", "elseStage"];
const DETAIL_LABELS = {
  indexBounds: "bounds",
  filter: "filter",
  sortPattern: "by",
  limitAmount: "limit",
  skipAmount: "skip",
  transformBy: "fields",
  strategy: "strategy",
};
const SCAN = "collection scan";

const numberIn = (value: unknown): number | undefined => value == null ? undefined : Number(value);

function sum(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? known.reduce((one, other) => one + other) : undefined;
}

function inputsOf(stage: Document): Document[] {
  return CHILD_FIELDS.flatMap((field) => stage[field] ?? []);
}

function flattened(stage: Document): Document[] {
  return [stage, ...inputsOf(stage).flatMap(flattened)];
}

function sortWarning(stages: Document[]): string {
  return stages.some(({ usedDisk, spills }) => usedDisk || Number(spills) > 0) ? "sort on disk" : "in-memory sort";
}

function warningOf(stage: Document, measured: Document[]): string | undefined {
  if (stage.stage === "SORT") return sortWarning(measured);
  const scansOther = stage.stage === "EQ_LOOKUP" && /^(NestedLoop|Hash)Join$/.test(stage.strategy);
  return stage.stage === "COLLSCAN" || scansOther ? SCAN : undefined;
}

/** The slot-based engine runs stages of its own, each with the id of the planner's stage that it is a part of. */
function slotWork(slots: Document[]): Work {
  const reads = (name: RegExp): (number | undefined)[] =>
    slots.filter(({ stage }) => name.test(stage)).map((slot) => numberIn(slot.keysExamined ?? slot.numReads));
  return {
    returned: numberIn(slots[0]?.nReturned),
    keys: sum(reads(/^ix(seek|scan)/)),
    documents: sum(reads(/^(seek|scan|fetch|columnscan)$/)),
  };
}

/** After a run, `skipAmount` may be what was still to skip. A stage that returned something has skipped it all. */
function withWholeSkip(stage: Document): Document {
  if (stage.stage !== "SKIP" || !(Number(stage.nReturned) > 0)) return stage;
  const skipped = Number(stage.inputStage?.nReturned) - Number(stage.nReturned);
  return skipped > Number(stage.skipAmount) ? { ...stage, skipAmount: skipped } : stage;
}

function stageNode(stage: Document, allSlots?: Document[]): PlanNode {
  const slots = allSlots?.filter(({ planNodeId }) => Number(planNodeId) === Number(stage.planNodeId));
  const { nReturned, keysExamined, docsExamined } = stage;
  const settings = withWholeSkip(stage);
  return {
    name: String(stage.stage),
    subject: [stage.foreignCollection, stage.indexName].filter(Boolean).join(" ") || undefined,
    warning: warningOf(stage, slots ?? [stage]),
    ...slots
      ? slotWork(slots)
      : { returned: numberIn(nReturned), keys: numberIn(keysExamined), documents: numberIn(docsExamined) },
    details: Object.entries(DETAIL_LABELS).flatMap(([field, label]) =>
      settings[field] === undefined ? [] : [[label, settings[field]]]
    ),
    children: inputsOf(stage).map((input) => stageNode(input, allSlots)),
  };
}

function joined(root: PlanNode, parts: Plan[]): Plan {
  const times = parts.flatMap(({ milliseconds }) => milliseconds ?? []);
  return {
    root,
    returned: root.returned,
    namespace: parts.find(({ namespace }) => namespace)?.namespace,
    keys: sum(parts.map(({ keys }) => keys)),
    documents: sum(parts.map(({ documents }) => documents)),
    milliseconds: times.length > 0 ? Math.max(...times) : undefined,
    rejectedPlans: sum(parts.map(({ rejectedPlans }) => rejectedPlans)) ?? 0,
    isSlotBased: parts.some(({ isSlotBased }) => isSlotBased),
  };
}

function above(name: string, subject: string | undefined, plan: Plan): Plan {
  return { ...plan, root: { name, subject, returned: plan.returned, details: [], children: [plan.root] } };
}

function outcomeIn(stage: Document | undefined): Document | undefined {
  return ["nWouldDelete", "nWouldModify", "nCounted"].some((field) => stage?.[field] !== undefined) ? stage : undefined;
}

function queryPlan(planner: Document, stats: Document | undefined): Plan {
  const { winningPlan: winner, rejectedPlans = [], namespace } = planner;
  const measured = stats?.executionStages;
  const totals = {
    returned: numberIn(stats?.nReturned),
    keys: numberIn(stats?.totalKeysExamined),
    documents: numberIn(stats?.totalDocsExamined),
    milliseconds: numberIn(stats?.executionTimeMillis),
  };
  if (Array.isArray(winner.shards)) {
    const parts = winner.shards.map((shard: Document) => {
      const own = measured?.shards?.find(({ shardName }: Document) => shardName === shard.shardName);
      return above("shard", shard.shardName, queryPlan(shard, own));
    });
    const root = { ...stageNode(measured ?? winner), children: parts.map(({ root }: Plan) => root) };
    return { ...joined(root, parts), ...totals };
  }
  const isSlotBased = winner.queryPlan !== undefined;
  const root = isSlotBased
    ? stageNode(winner.queryPlan, measured && flattened(measured))
    : stageNode(measured ?? winner);
  return { root, namespace, ...totals, rejectedPlans: rejectedPlans.length, isSlotBased, outcome: outcomeIn(measured) };
}

function pipelineStage(stage: Document): Plan {
  const name = Object.keys(stage).find((key) => key.startsWith("$")) ?? "stage";
  const spec = stage[name];
  if (spec?.queryPlanner) return above(name, undefined, queryPlan(spec.queryPlanner, spec.executionStats));
  const parts = name === "$facet"
    ? Object.entries<Document[]>(spec).map(([facet, stages]) => pipelinePlan(stages, "facet", facet))
    : name === "$unionWith" && Array.isArray(spec.pipeline)
    ? spec.pipeline.map(pipelineStage)
    : [];
  const root: PlanNode = {
    name,
    subject: name === "$unionWith" ? spec.coll : /^\$(graphL|l)ookup$/.test(name) ? spec.from : undefined,
    warning: name === "$sort" ? sortWarning([stage]) : Number(stage.collectionScans) > 0 ? SCAN : undefined,
    returned: numberIn(stage.nReturned),
    keys: numberIn(stage.totalKeysExamined),
    documents: numberIn(stage.totalDocsExamined),
    details: parts.length > 0 ? [] : [["", spec?.sortKey ?? spec], ["indexes", stage.indexesUsed ?? []]],
    children: parts.map(({ root }: Plan) => root),
  };
  const { keys, documents } = root;
  const milliseconds = numberIn(stage.executionTimeMillisEstimate);
  return joined(root, [...parts, { root, keys, documents, milliseconds, rejectedPlans: 0, isSlotBased: false }]);
}

/** The stages are listed side by side, in the order in which documents pass them. */
function pipelinePlan(stages: Document[], name = "pipeline", subject?: string): Plan {
  const parts = stages.map(pipelineStage);
  const children = parts.map(({ root }) => root);
  return joined({ name, subject, returned: parts.at(-1)?.returned, details: [], children }, parts);
}

function shardedPipeline({ shards, splitPipeline, mergeType }: Document): Plan {
  const parts = Object.entries<Document>(shards).map(([name, own]) => above("shard", name, planOf(own)));
  const merging: Document[] = (splitPipeline?.mergerPart ?? []).filter((stage: Document) => !stage.$mergeCursors);
  const children = parts.map(({ root }) => root);
  if (merging.length > 0) children.push(pipelinePlan(merging, "merge", mergeType && `on ${mergeType}`).root);
  // The server does not run the merging stages for an explanation.
  const returned = merging.length > 0 ? undefined : sum(parts.map((part) => part.returned));
  return joined({ name: "sharded pipeline", returned, details: [], children }, parts);
}

/** Whether a value is what `explain` gives. */
export function isExplanation(value: unknown): value is Document {
  const { queryPlanner, stages, shards, splitPipeline } = Object(value);
  return Boolean(queryPlanner?.winningPlan) || Array.isArray(stages) ||
    (Boolean(shards) && splitPipeline !== undefined);
}

export function planOf(explanation: Document): Plan {
  if (Array.isArray(explanation.stages)) return pipelinePlan(explanation.stages);
  return explanation.queryPlanner
    ? queryPlan(explanation.queryPlanner, explanation.executionStats)
    : shardedPipeline(explanation);
}
