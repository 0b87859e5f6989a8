// The printed forms of `show` and `listCommands()`.
import { paint } from "../../base/style.ts";
import { formatValue, type PrintStyle } from "../format.ts";
import { visibleLines, visibleText } from "../visible-text.ts";
import type { Report } from "./report.ts";

type Fields = Record<string, unknown>;

const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

function visibleRows(text: unknown): string[] {
  return visibleLines(text).split("\n");
}

function widest(texts: string[]): number {
  return texts.reduce((width, text) => Math.max(width, text.length), 0);
}

function byteSize(bytes: number): string {
  if (!(bytes > 0)) return "0 B";
  const power = Math.max(0, UNITS.findLastIndex((_, index) => bytes >= 1024 ** index));
  return `${(bytes / 1024 ** power).toFixed(2)} ${UNITS[power]}`;
}

function databases(list: { name: string; sizeOnDisk?: number }[], style: PrintStyle): string {
  const names = list.map(({ name }) => visibleText(name));
  const sizes = list.map(({ sizeOnDisk }) => byteSize(Number(sizeOnDisk)));
  const width = widest(names) + 2 + widest(sizes);
  return names.map((name, row) => paint("bold", name, style) + sizes[row].padStart(width - name.length)).join("\n");
}

/** The server's own collections come last, and faint. */
function collections(list: { name: string; badge: string }[], style: PrintStyle): string {
  const rows = list.map(({ name, badge }) => ({
    name: visibleText(name),
    badge,
    isOwn: /^(system|enxcol_)\./.test(name),
  }));
  const width = widest(rows.map(({ name }) => name)) + 2;
  return rows.sort((one, other) => Number(one.isOwn) - Number(other.isOwn)).map(({ name, badge, isOwn }) => {
    const label = paint(isOwn ? "gray" : "bold", name, style);
    return badge ? label + " ".repeat(width - name.length) + badge : label;
  }).join("\n");
}

function profileEntry({ op, ns, millis, ts, ...rest }: Fields, style: PrintStyle): string {
  const details = Object.entries(rest).map(([name, value]) => {
    if (value === true) return name;
    return `${name}:${typeof value === "object" ? formatValue(value, style) : visibleText(value)}`;
  });
  return `${op}\t${visibleText(ns)} ${millis}ms ${String(ts).slice(0, 24)}\n${details.join(" ")}`;
}

function profile({ count, result = [] }: { count: number; result?: Fields[] }, style: PrintStyle): string {
  if (count > 0) return result.map((entry) => profileEntry(entry, style)).join("\n");
  return "db.system.profile is empty.\n" +
    "Use db.setProfilingLevel(2) will enable profiling.\n" +
    "Use db.getCollection('system.profile').find() to show raw profile entries.";
}

function banner(notice: { header?: string; content: string } | null, style: PrintStyle): string {
  if (notice === null) return "";
  const header = notice.header === undefined ? [] : [paint(["bold", "yellow"], visibleText(notice.header), style)];
  const lines = [...header, ...visibleRows(notice.content)].map((line) => `   ${line}`);
  return ["------", ...lines, "------\n"].join("\n");
}

function commands(described: Record<string, Fields>, style: PrintStyle): string {
  return Object.entries(described).map(([name, command]) => {
    const flags = Object.keys(command).filter((flag) => command[flag] === true).map((flag) => ` ${visibleText(flag)}`);
    const versions = [["API Versions", command.apiVersions], ["Deprecated API Versions", command.deprecatedApiVersions]]
      .filter(([, list]) => Array.isArray(list) && list.length > 0)
      .map(([label, list]) => `${label} ${visibleText((list as string[]).join(", "))}`);
    const title = `${paint(["bold", "yellow"], visibleText(name), style)}: ${flags.join("")}`;
    return [title, ...command.help ? visibleRows(command.help) : [], ...versions].join("\n");
  }).join("\n\n");
}

export const DATABASE_REPORTS: Record<string, Report> = {
  ShowDatabasesResult: databases,
  ShowCollectionsResult: collections,
  ShowProfileResult: profile,
  ShowBannerResult: banner,
  ListCommandsResult: commands,
};
