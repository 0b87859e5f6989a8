// Reads the many shapes of an explanation into one tree.
import type { Document } from "bson";
import { type Effect, effectIn, effectInBuckets, effectOfSearch, totalEffect } from "./plan-effect.ts";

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
  /** How many documents it passed over because it was asked to. */
  skipped?: number;
  /** What the reader must know to take the plan's figures rightly. */
  note?: string;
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
  effect?: Effect;
  /** What the shards gave to merging stages, which were not run. */
  sent?: number;
}

const CHILD_FIELDS = ["inputStage", "inputStages", "outerStage", "innerStage", "thenStage", "elseStage"];
const DETAIL_LABELS = {
  indexBounds: "bounds",
  minRecord: "from",
  maxRecord: "to",
  filter: "filter",
  eventFilter: "filter",
  residualFilter: "filter",
  sortPattern: "by",
  limitAmount: "limit",
  skipAmount: "skip",
  transformBy: "fields",
  strategy: "strategy",
};
const SCAN = "collection scan";
const NOTES = {
  buckets: "In a time series, what is examined are buckets, each of many measurements.",
  lookup: "The server does not count what a $lookup reads from other shards.",
  merge: "The merging stages were not run, so a $lookup there is not counted.",
  search: "This is the search for the document, which is then written by its _id.",
  window: "This server explains skip and limit as if each shard applied them. The mongos does, after the merge.",
};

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
  // Stages that pass on whole buckets count those, and not their measurements.
  const has = (name: string): boolean => slots.some(({ stage }) => stage === name);
  return {
    returned: has("ts_bucket_to_cellblock") && !has("block_to_row") ? undefined : numberIn(slots[0]?.nReturned),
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

/** In the slot-based engine, a skip under a limit has no count of its own. */
function skippedIn({ stage, skipAmount }: Document, given?: number, returned?: number): number | undefined {
  if (stage !== "SKIP" || given === undefined) return numberIn(skipAmount);
  return returned === undefined ? Math.min(given, Number(skipAmount)) : given - returned;
}

function stageNode(stage: Document, allSlots?: Document[]): PlanNode {
  const slots = allSlots?.filter(({ planNodeId }) => Number(planNodeId) === Number(stage.planNodeId));
  const { nReturned, keysExamined, docsExamined } = stage;
  const settings = withWholeSkip(stage);
  const work = slots
    ? slotWork(slots)
    : { returned: numberIn(nReturned), keys: numberIn(keysExamined), documents: numberIn(docsExamined) };
  const children = inputsOf(stage).map((input) => stageNode(input, allSlots));
  return {
    name: String(stage.stage),
    subject: [stage.foreignCollection, stage.indexName].filter(Boolean).join(" ") || undefined,
    warning: warningOf(stage, slots ?? [stage]),
    ...work,
    skipped: skippedIn(stage, children[0]?.returned, work.returned),
    details: Object.entries(DETAIL_LABELS).flatMap(([field, label]) =>
      settings[field] === undefined ? [] : [[label, settings[field]]]
    ),
    children,
  };
}

/** The documents that a stage, or those that feed it, passed over on request. */
export function skippedBy({ skipped, children }: PlanNode): number {
  return skipped ?? children.reduce((total, child) => total + skippedBy(child), 0);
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

function totalsIn(stats: Document | undefined): Work & Pick<Plan, "milliseconds"> {
  return {
    returned: numberIn(stats?.nReturned),
    keys: numberIn(stats?.totalKeysExamined),
    documents: numberIn(stats?.totalDocsExamined),
    milliseconds: numberIn(stats?.executionTimeMillis),
  };
}

/** The server lists them in the order of their replies. */
function byShard(parts: Plan[]): Plan[] {
  return parts.toSorted((one, other) => `${one.root.subject}`.localeCompare(`${other.root.subject}`));
}

/** What is left of so many documents by the skip and the limit of a command. */
function windowOf(total: number, { skip = 0, limit = 0 }: Document): number {
  return Math.min(Math.max(total - Number(skip), 0), Math.abs(Number(limit)) || Infinity);
}

/** Newer servers give the merging stage its skip and limit. Older ones only add up what each shard would return. */
function withWindow(plan: Plan, merge: Document, command: Document): Plan {
  const { root, effect, returned } = plan;
  const isApplied = merge.limitAmount !== undefined || merge.skipAmount !== undefined;
  if (isApplied || returned === undefined || !(Number(command.skip) || Number(command.limit))) return plan;
  if (effect?.kind === "count") {
    const skipped = sum(merge.shards.map(({ executionStages }: Document) => numberIn(executionStages.nSkipped))) ?? 0;
    const count = windowOf(effect.count + skipped, command);
    return { ...plan, effect: { ...effect, count } };
  }
  const left = windowOf(returned + skippedBy(root), command);
  const note = Number(command.skip) ? NOTES.window : undefined;
  return { ...plan, returned: left, root: { ...root, returned: left, note } };
}

/** A write of one document whose filter does not tell the shard. Its own part is run on an _id that is made up. */
function searchingWrite(winner: Document, stats: Document | undefined): Plan {
  const search = queryPlan(winner.inputStage, stats?.inputStage);
  const { returned } = search;
  return {
    ...search,
    root: { name: String(winner.stage), note: NOTES.search, details: [], children: [search.root] },
    effect: returned === undefined ? undefined : effectOfSearch(winner.shards[0].winningPlan, returned),
  };
}

function shardedQuery(winner: Document, stats: Document | undefined, command: Document): Plan {
  const measured = stats?.executionStages;
  const parts = byShard(winner.shards.map((shard: Document) => {
    const own = measured?.shards?.find(({ shardName }: Document) => shardName === shard.shardName);
    return above("shard", shard.shardName, queryPlan(shard, own));
  }));
  const root = { ...stageNode(measured ?? winner), children: parts.map(({ root }) => root) };
  const effect = totalEffect(parts.flatMap(({ effect }) => effect ?? []));
  if (effect?.kind === "count" && measured.nCounted !== undefined) effect.count = Number(measured.nCounted);
  const plan = { ...joined(root, parts), ...totalsIn(stats), effect };
  return parts.length > 1 && measured ? withWindow(plan, measured, command) : plan;
}

function queryPlan(planner: Document, stats: Document | undefined, command: Document = {}): Plan {
  const { winningPlan: winner, rejectedPlans = [], namespace } = planner;
  if (Array.isArray(winner.shards)) {
    return winner.inputStage?.winningPlan ? searchingWrite(winner, stats) : shardedQuery(winner, stats, command);
  }
  const measured = stats?.executionStages;
  const root = winner.queryPlan
    ? stageNode(winner.queryPlan, measured && flattened(measured))
    : stageNode(measured ?? winner);
  const isTimeSeries = /^[^.]+\.system\.buckets\./.test(namespace);
  if (measured && isTimeSeries) root.note = NOTES.buckets;
  return {
    root,
    namespace,
    ...totalsIn(stats),
    rejectedPlans: rejectedPlans.length,
    isSlotBased: winner.slotBasedPlan !== undefined,
    effect: isTimeSeries ? effectInBuckets(measured) : effectIn(measured),
  };
}

/** The pipelines inside a stage. On a cluster, that of `$unionWith` is a whole explanation. */
function innerPlans(name: string, spec: Document): Plan[] {
  if (name === "$facet") return Object.entries(spec).map(([facet, stages]) => pipelinePlan(stages, "facet", facet));
  if (name !== "$unionWith") return [];
  if (Array.isArray(spec.pipeline)) return spec.pipeline.map(pipelineStage);
  return isExplanation(spec.pipeline) ? [planOf(spec.pipeline)] : [];
}

function pipelineStage(stage: Document): Plan {
  const name = Object.keys(stage).find((key) => key.startsWith("$")) ?? "stage";
  const spec = stage[name];
  if (spec?.queryPlanner) return above(name, undefined, queryPlan(spec.queryPlanner, spec.executionStats));
  const parts = innerPlans(name, spec);
  const root: PlanNode = {
    name,
    subject: name === "$unionWith" ? spec.coll : /^\$(graphL|l)ookup$/.test(name) ? spec.from : undefined,
    warning: name === "$sort" ? sortWarning([stage]) : Number(stage.collectionScans) > 0 ? SCAN : undefined,
    returned: numberIn(stage.nReturned),
    keys: numberIn(stage.totalKeysExamined),
    documents: numberIn(stage.totalDocsExamined),
    skipped: name === "$skip" ? numberIn(spec) : undefined,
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

const isLookup = ({ name }: PlanNode): boolean => /^\$(graphL|l)ookup$/.test(name);

/** Takes out the zeros of a `$lookup` that has had documents to join, and has used neither an index nor a scan. */
function withRemoteLookups(node: PlanNode): PlanNode {
  const hasIndex = node.details.some(([label, value]) => label === "indexes" && (value as unknown[]).length > 0);
  return isLookup(node) && node.returned && node.keys === 0 && node.documents === 0 && !node.warning && !hasIndex
    ? { ...node, keys: undefined, documents: undefined, note: NOTES.lookup }
    : { ...node, children: node.children.map(withRemoteLookups) };
}

function shardedPipeline({ shards, splitPipeline, mergeType }: Document): Plan {
  const parts = byShard(Object.entries<Document>(shards).map(([name, own]) => above("shard", name, planOf(own))));
  const children = parts.map(({ root }) => withRemoteLookups(root));
  if (!splitPipeline && parts.length === 1) return { ...parts[0], root: children[0] };
  const sent = parts.some(({ returned }) => returned === undefined)
    ? undefined
    : sum(parts.map((part) => part.returned));
  const root: PlanNode = { name: "sharded pipeline", details: [], children };
  const merging: Document[] = (splitPipeline?.mergerPart ?? []).filter((stage: Document) => !stage.$mergeCursors);
  if (merging.length === 0) return joined({ ...root, returned: sent }, parts);
  // The server does not run the merging stages for an explanation, but for the pipeline of a $unionWith.
  const merge = pipelinePlan(merging, "merge", mergeType && `on ${mergeType}`);
  if (sent !== undefined && merge.root.children.some(isLookup)) merge.root.note = NOTES.merge;
  children.push(merge.root);
  return { ...joined(root, [...parts, merge]), sent: merge.documents === undefined ? sent : undefined };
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
    ? queryPlan(explanation.queryPlanner, explanation.executionStats, explanation.command)
    : shardedPipeline(explanation);
}
