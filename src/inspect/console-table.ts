// The table of `console.table`, laid out as Node's is. Deno's own takes seconds over a long list, and cannot be stopped.
import { inspect, types } from "node:util";
import stringWidth from "string-width";
import { allowInterrupt } from "./interrupt.ts";

type Cells = (string | undefined)[];
type Column = [heading: string, cells: Cells];

/** What one cell costs, in the units of `allowInterrupt`. */
const CELL_WORK = 8;

function cellOf(value: unknown, colors: boolean): string {
  allowInterrupt(CELL_WORK);
  const isWide = typeof value === "object" && value !== null && !Array.isArray(value) && Object.keys(value).length > 2;
  return inspect(value, { depth: isWide ? -1 : 0, maxArrayLength: 3, breakLength: Infinity, colors });
}

function columnsOf(data: object, wanted: string[] | undefined, text: (value: unknown) => string): Column[] {
  if (types.isMap(data) || types.isSet(data)) {
    const keys: Column[] = types.isMap(data) ? [["Key", Array.from(data.keys(), text)]] : [];
    const index = Array.from({ length: data.size }, (_, at) => text(at));
    return [["(iteration index)", index], ...keys, ["Values", Array.from(data.values(), text)]];
  }
  const fields: Record<string, Cells> = Object.create(null);
  const primitives: Cells = [];
  const index = Object.keys(data);
  for (const [at, key] of index.entries()) {
    const row = Reflect.get(data, key);
    const isObject = Object(row) === row;
    if (!isObject && wanted === undefined) primitives[at] = text(row);
    for (const name of wanted ?? (isObject ? Object.keys(row) : [])) {
      (fields[name] ??= [])[at] = isObject && Object.hasOwn(row, name) ? text(row[name]) : "";
    }
  }
  const values: Column[] = primitives.length > 0 ? [["Values", primitives]] : [];
  return [["(index)", index], ...Object.entries(fields), ...values];
}

function widthOf(cell = ""): number {
  allowInterrupt(CELL_WORK);
  return stringWidth(cell);
}

/** `wanted` are the fields to show, if not all. */
export function formatConsoleTable(data: object, wanted: string[] | undefined, colors: boolean): string {
  const columns = columnsOf(data, wanted, (value) => cellOf(value, colors))
    .map(([heading, cells]) => [heading, ...cells]);
  const widths = columns.map((cells) => cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), 0));
  const rule = (left: string, middle: string, right: string): string =>
    left + widths.map((width) => "─".repeat(width + 2)).join(middle) + right;
  const lines = columns[0].map((_, row) => {
    const padded = columns.map(({ [row]: cell = "" }, at) => cell + " ".repeat(widths[at] - widthOf(cell)));
    return `│ ${padded.join(" │ ")} │`;
  });
  return [rule("┌", "┬", "┐"), lines[0], rule("├", "┼", "┤"), ...lines.slice(1), rule("└", "┴", "┘")].join("\n");
}
