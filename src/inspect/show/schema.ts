// The view of `show schema`, and its data, which users get as it is with --json.
import { counted } from "../../base/counts.ts";
import { bar, type Column, line, percent, type ScreenStyle, type Span, table } from "./layout.ts";

export interface TypeShare {
  /** As `$type` spells it. */
  type: string;
  count: number;
  /** Of an object. */
  fields?: FieldShare[];
  /** Of an array: the types of its elements, and its least and greatest length. */
  elements?: TypeShare[];
  lengths?: [number, number];
}

export interface FieldShare {
  name: string;
  count: number;
  types: TypeShare[];
}

export interface SchemaSummary {
  namespace: string;
  sampled: number;
  /** Whether the sample is the whole collection. */
  isWhole: boolean;
  fields: FieldShare[];
}

const COLUMNS: Column[] = [
  { title: "Field", shrinksTo: 24 },
  { title: "Present", isNumeric: true },
  { title: "", dropRank: 1 },
  { title: "Types", shrinksTo: 34 },
];
const BAR_WIDTH = 10;

/** An object that is used as a map has as many fields as it has keys. The rarest are left out. */
const MOST_FIELDS = 100;

function typesText(types: TypeShare[]): string {
  const total = types.reduce((sum, { count }) => sum + count, 0);
  return types.map(({ type, count, elements, lengths }) => {
    const size = lengths ? `[${[...new Set(lengths)].join("–")}]` : "";
    const content = !elements?.length
      ? ""
      : elements.length > 1
      ? ` of (${typesText(elements)})`
      : ` of ${typesText(elements)}`;
    return `${type}${size}${content}${types.length > 1 ? ` ${percent(count / total)}` : ""}`;
  }).join(", ");
}

/** The rows for what lies within a field. Those within the elements of an array start with `[].`. */
function innerRows(types: TypeShare[], indent: string, prefix: string): Span[][][] {
  return types.flatMap(({ fields, elements, count }) =>
    fields ? fieldRows(fields, count, indent, prefix) : innerRows(elements ?? [], indent, `${prefix}[]`)
  );
}

function fieldRows(fields: FieldShare[], total: number, indent: string, prefix = ""): Span[][][] {
  const shown = new Set(fields.toSorted((one, other) => other.count - one.count).slice(0, MOST_FIELDS));
  const rows = fields.filter((field) => shown.has(field)).flatMap(({ name, count, types }): Span[][][] => {
    const isMixed = types.filter(({ type }) => type !== "null").length > 1;
    return [
      [
        [["gray", indent + (prefix && `${prefix}.`)], [
          "bold",
          /^\s|\s$|^$|\./.test(name) ? JSON.stringify(name) : name,
        ]],
        [percent(count / total)],
        [["green", bar(count / total, BAR_WIDTH)]],
        [isMixed ? ["yellow", typesText(types)] : typesText(types)],
      ],
      ...innerRows(types, `${indent}  `, ""),
    ];
  });
  const hidden = fields.length - shown.size;
  return hidden > 0 ? [...rows, [[["gray", `${indent}… ${counted(hidden, "more field")}`]], [], [], []]] : rows;
}

export function draw({ namespace, sampled, isWhole, fields }: SchemaSummary, style: ScreenStyle): string {
  if (sampled === 0) return line([["bold", namespace], " has no documents."], style);
  const source = `${isWhole ? "its" : "a sample of"} ${counted(sampled, "document")}`;
  const title = line(["Schema of ", ["bold", namespace], ["gray", ` (from ${source})`]], style);
  return [title, "", ...table(COLUMNS, fieldRows(fields, sampled, ""), style)].join("\n");
}
