// The view of `show plan`.
import type { Document } from "bson";
import { counted, grouped } from "../../base/counts.ts";
import { formatValue } from "../format.ts";
import { type Column, line, type ScreenStyle, type Span, startOf, table, widthOf, wrapped } from "./layout.ts";
import { isExplanation, type Plan, type PlanNode, planOf, skippedBy } from "./plan-tree.ts";

const COLUMNS: Column[] = [
  { title: "Stage", shrinksTo: 20 },
  { title: "Returned", isNumeric: true },
  { title: "Keys", isNumeric: true },
  { title: "Documents", isNumeric: true },
];

const VERBS = { count: "counted", delete: "would delete", modify: "would modify", match: "matched" };

/** From this many examined for each result, and this many in all, the waste is pointed out. */
const WASTEFUL = { ratio: 10, examined: 100 };
/** The stages that return few documents by design. */
const GROUPING = /^(GROUP|\$(group|bucketAuto|facet|sample))$/;
/** Otherwise a misspelt name looks like a perfect plan. */
const EOF_NOTE = "EOF means that the collection does not exist, or that no document could match.";
/** A filter tells which index to make, so it goes on in further lines. One with a long `$in` has to end somewhere. */
const MOST_DETAIL_LINES = 4;

interface Detail {
  /** The tree's lines to its left. */
  margin: string;
  label: string;
  text: string;
}

interface Row {
  cells: Span[][];
  /** What is below it, and may run on under the numbers. */
  details: Detail[];
}

function detailText(label: string, value: unknown): string {
  // Those of a COUNT_SCAN are two keys, and not ranges by field.
  if (label === "bounds" && Object.values(value as Document).every(Array.isArray)) {
    const byField = Object.entries(value as Document).map(([field, ranges]) => `${field} ${ranges.join(" ")}`);
    return byField.join(", ");
  }
  // A line break within a string is printed as an escape, so these are all layout.
  return formatValue(value, { depth: Infinity, compact: 3, colors: false }).replace(/\n\s*/g, " ");
}

function detailLines({ margin, label, text }: Detail, style: ScreenStyle): string[] {
  const room = style.columns - widthOf([margin, label]);
  const pieces: string[] = [];
  let rest = text;
  while (room > 1 && pieces.length < MOST_DETAIL_LINES - 1 && widthOf([rest]) > room) {
    const start = startOf(rest, room);
    const end = start.lastIndexOf(" ") + 1 || start.length;
    pieces.push(rest.slice(0, end).trimEnd());
    rest = rest.slice(end);
  }
  return [...pieces, ...rest ? [rest] : []]
    .map((piece, at) => line([["gray", margin + (at === 0 ? label : " ".repeat(label.length))], piece], style));
}

function rowsOf(node: PlanNode, branch: string, trunk: string): Row[] {
  const { name, subject, warning, children, returned, keys, documents } = node;
  const title: Span[] = [["gray", branch], [warning ? ["bold", "yellow"] : "bold", name]];
  // The warning comes first, so that a long name cannot push it off the screen.
  if (warning) title.push(["yellow", ` ◀ ${warning}${subject ? " of" : ""}`]);
  if (subject) title.push(["cyan", ` ${subject}`]);
  const numbers = [returned, keys, documents].map((count) => count === undefined ? [] : [grouped(count)]);
  const details = node.details.map(([label, value]) => [label, detailText(label, value)])
    .filter(([, text]) => !["", "{}", "[]"].includes(text))
    .map(([label, text]) => ({ margin: `${trunk}${children.length ? "│" : " "} `, label: label && `${label} `, text }));
  return [
    { cells: [title, ...numbers], details },
    ...children.flatMap((child, at) =>
      at === children.length - 1
        ? rowsOf(child, `${trunk}└─ `, `${trunk}   `)
        : rowsOf(child, `${trunk}├─ `, `${trunk}│  `)
    ),
  ];
}

/** What came of the work, in words and as the number to hold against what was examined. */
function resultOf({ returned, sent, effect }: Plan): [text: string, count?: number] {
  if (effect !== undefined) {
    const { kind, count, matched, isUpsert, isOfBuckets } = effect;
    const amount = isOfBuckets ? counted(count, "bucket") : grouped(count);
    return [`${VERBS[kind]} ${amount}${isUpsert ? " and insert 1" : ""}`, matched];
  }
  if (sent !== undefined) return [`sent ${grouped(sent)} to the merge`, sent];
  return returned === undefined ? [""] : [`returned ${grouped(returned)}`, returned];
}

function summary(plan: Plan, style: ScreenStyle): string[] {
  const { keys, documents, milliseconds } = plan;
  if (keys === undefined || documents === undefined) {
    const reason = plan.returned === undefined ? "The query was not run" : "No stage searched a collection";
    return wrapped(`${reason}, so there are no counts.`, "gray", style);
  }
  const [result, count] = resultOf(plan);
  const work = `Examined ${counted(keys, "key")} and ${counted(documents, "document")}`;
  const time = milliseconds === undefined ? "" : `in ${grouped(milliseconds)} ms`;
  const lines = wrapped(`${[work, result, time].filter(Boolean).join(", ")}.`, undefined, style);
  const examined = Math.max(keys, documents);
  // No index spares the documents that are skipped.
  const isWasteful = count !== undefined && !hasStage(plan.root, GROUPING) && examined >= WASTEFUL.examined &&
    examined >= (count + skippedBy(plan.root)) * WASTEFUL.ratio;
  if (isWasteful) {
    const waste = count === 0 ? "All that was for no result" : `That is ${grouped(examined / count)} for each result`;
    lines.push(...wrapped(`${waste}: an index that fits the query may help.`, "yellow", style));
  }
  if (plan.effect && plan.effect.kind !== "count") lines.push(...wrapped("Nothing was written.", "gray", style));
  return lines;
}

function hasStage({ name, children }: PlanNode, wanted: RegExp): boolean {
  return wanted.test(name) || children.some((child) => hasStage(child, wanted));
}

function notesIn({ note, children }: PlanNode): string[] {
  return [...note ? [note] : [], ...children.flatMap(notesIn)];
}

export function draw(explanation: Document, style: ScreenStyle): string {
  if (!isExplanation(explanation)) return formatValue(explanation, style);
  const plan = planOf(explanation);
  const rows = rowsOf(plan.root, "", "");
  const [header, ...stages] = table(COLUMNS, rows.map(({ cells }) => cells), style);
  const notes = [
    plan.isSlotBased && "slot-based engine",
    plan.rejectedPlans && counted(plan.rejectedPlans, "rejected plan"),
  ]
    .filter(Boolean).join(", ");
  const title: Span[] = plan.namespace ? ["Plan on ", ["bold", String(plan.namespace)]] : ["Plan"];
  return [
    line([...title, ["gray", notes && ` (${notes})`]], style),
    "",
    header,
    ...rows.flatMap(({ details }, at) => [stages[at], ...details.flatMap((detail) => detailLines(detail, style))]),
    "",
    ...summary(plan, style),
    ...[...new Set(notesIn(plan.root))].flatMap((note) => wrapped(note, "gray", style)),
    ...hasStage(plan.root, /^EOF$/) ? wrapped(EOF_NOTE, "yellow", style) : [],
  ].join("\n");
}
