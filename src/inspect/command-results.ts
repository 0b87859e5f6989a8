// The printed forms of the results that have one, such as that of `sh.status()`. `show` adds those of its topics.
import { inspect, type InspectOptions } from "node:util";
import { paint } from "../base/style.ts";
import { formatValue, type PrintStyle } from "./format.ts";
import { NO_LIMITS, NODE_HOOK } from "./hooks.ts";
import { visibleLines, visibleText } from "./visible-text.ts";

/** Lays out the `value` of one type of `CommandResult`. */
type PrintedForm = (value: never, style: PrintStyle) => string;

const forms = new Map<string, PrintedForm>([["StatsResult", formatStats], ["ListCommandsResult", formatCommands]]);

export function hasPrintedForm(type: string): boolean {
  return forms.has(type);
}

export function setPrintedForm(type: string, form: PrintedForm): void {
  forms.set(type, form);
}

export function formatCommandResult(type: string, value: unknown, style: PrintStyle): string {
  return (forms.get(type) ?? formatValue)(value as never, style);
}

/** Undefined unless stdout is a terminal that knows its size. */
export function screenSize(): { columns: number; rows: number } | undefined {
  try {
    const size = Deno.stdout.isTerminal() ? Deno.consoleSize() : undefined;
    return size?.columns && size.rows ? size : undefined;
  } catch {
    return undefined;
  }
}

/** The fields that hold what the server sent. Those are laid out on their own, as everywhere. */
const FROM_SERVER = ["shardingVersion", "shards", "shardedDataDistribution", "database", "shardKey", "min", "max"];

function printedAs(value: unknown, options: InspectOptions): object {
  return { [NODE_HOOK]: () => inspect(value, options) };
}

/** A copy without the marks of server values, so that it is wrapped by its place in the whole. */
function laidOut(field: string, value: unknown, options: InspectOptions): unknown {
  if (typeof value !== "object" || value === null || FROM_SERVER.includes(field)) return value;
  if (Array.isArray(value)) {
    if (field !== "chunks") return value.map((item) => laidOut("", item, options));
    return value.map((chunk) => printedAs(chunk, { ...options, compact: true, breakLength: Infinity }));
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, laidOut(name, part, options)]));
}

/** Named sections with a rule between them: statistics of collections, the oplog or the shards. */
function formatStats(sections: Record<string, unknown>, style: PrintStyle): string {
  const options = { ...style, ...NO_LIMITS, breakLength: 80 };
  const isOfShards = "shardingVersion" in sections || "Totals" in sections;
  const textOf = (name: string, value: unknown): string =>
    formatValue(
      isOfShards || typeof value !== "object" ? printedAs(laidOut(name, value, options), options) : value,
      style,
    );
  return Object.entries(sections)
    .map(([name, value]) => `${paint(["bold", "yellow"], visibleText(name), style)}\n${textOf(name, value)}`)
    .join("\n---\n");
}

function formatCommands(described: Record<string, Record<string, unknown>>, style: PrintStyle): string {
  return Object.entries(described).map(([name, command]) => {
    const flags = Object.keys(command).filter((flag) => command[flag] === true).map((flag) => ` ${visibleText(flag)}`);
    const versions = [["API Versions", command.apiVersions], ["Deprecated API Versions", command.deprecatedApiVersions]]
      .filter(([, list]) => Array.isArray(list) && list.length > 0)
      .map(([label, list]) => `${label} ${visibleText((list as string[]).join(", "))}`);
    const title = `${paint(["bold", "yellow"], visibleText(name), style)}: ${flags.join("")}`;
    return [title, ...command.help ? [visibleLines(command.help)] : [], ...versions].join("\n");
  }).join("\n\n");
}
