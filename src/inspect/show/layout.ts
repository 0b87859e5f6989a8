// Fits the views of `show` to the screen. Text is cut and measured while it is plain, and painted last.
import stringWidth from "string-width";
import { type Look, paint } from "../../base/style.ts";
import type { PrintStyle } from "../format.ts";
import { visibleText } from "../visible-text.ts";

export type { Look };

/** A style for a screen of some width, which is `Infinity` in a file or a pipe. */
export interface ScreenStyle extends PrintStyle {
  columns: number;
}

/** A piece of text in one look. */
export type Span = string | [look: Look, text: string];

export interface Column {
  title: string;
  isNumeric?: boolean;
  /** It is cut down to this width before another column is left out. */
  shrinksTo?: number;
  /** Columns that have this are left out while the screen is too narrow, the highest first. */
  dropRank?: number;
}

const GUTTER = 2;
const EIGHTHS = " ▏▎▍▌▋▊▉";
const graphemes = new Intl.Segmenter();

const textOf = (span: Span): string => visibleText(typeof span === "string" ? span : span[1]);

export function widthOf(spans: Span[]): number {
  return stringWidth(spans.map(textOf).join(""));
}

/** The longest start of a text that is no wider than `width`. */
export function startOf(text: string, width: number): string {
  let used = 0;
  for (const { segment, index } of graphemes.segment(text)) {
    if ((used += stringWidth(segment)) > width) return text.slice(0, index);
  }
  return text;
}

/** Paints spans, with an ellipsis for what does not fit, and with nothing left that a terminal would act on. */
export function line(spans: Span[], style: ScreenStyle, width: number = style.columns): string {
  const isCut = widthOf(spans) > width;
  let room = isCut ? width - 1 : Infinity;
  let painted = "";
  for (const span of spans) {
    const whole = textOf(span);
    const text = isCut ? startOf(whole, room) : whole;
    painted += typeof span === "string" || text === "" ? text : paint(span[0], text, style);
    if (text !== whole) break;
    room -= stringWidth(text);
  }
  return isCut ? `${painted}…` : painted;
}

/** Breaks a sentence between its words. */
export function wrapped(text: string, look: Look | undefined, style: ScreenStyle): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widthOf([longer]) <= style.columns) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((each) => line([look ? [look, each] : each], style));
}

/** The width of each column; 0 for one that is empty or has to go. */
function fit(columns: Column[], rows: Span[][][], room: number): number[] {
  const widths = columns.map(({ title }, at) => {
    const widest = rows.reduce((width, row) => Math.max(width, widthOf(row[at])), 0);
    return widest && Math.max(widest, title.length);
  });
  const least = (at: number): number => Math.min(widths[at], columns[at].shrinksTo ?? Infinity);
  const total = (widthAt: (at: number) => number): number =>
    widths.reduce((sum, width, at) => sum + (width && widthAt(at) + GUTTER), -GUTTER);
  const dispensable = columns.filter(({ dropRank }) => dropRank).sort((one, other) => other.dropRank! - one.dropRank!);
  for (const column of dispensable) if (total(least) > room) widths[columns.indexOf(column)] = 0;
  // On a screen that is too narrow even so, a row that wraps would be worse than one that is cut further.
  const barest = (at: number): number => columns[at].shrinksTo ? columns[at].title.length : widths[at];
  for (const floor of [least, barest]) {
    for (let excess = total((at) => widths[at]) - room; excess > 0; excess--) {
      const slack = widths.map((width, at) => width - floor(at));
      if (Math.max(...slack) <= 0) break;
      widths[slack.indexOf(Math.max(...slack))]--;
    }
  }
  return widths;
}

/** The header, then one line for each row. */
export function table(columns: Column[], rows: Span[][][], style: ScreenStyle): string[] {
  const widths = fit(columns, rows, style.columns);
  const header = columns.map(({ title }): Span[] => [["gray", title]]);
  return [header, ...rows].map((row) =>
    row.flatMap((cell, at) => {
      if (widths[at] === 0) return [];
      const text = line(cell, style, widths[at]);
      const padding = " ".repeat(Math.max(widths[at] - stringWidth(text), 0));
      return columns[at].isNumeric ? padding + text : text + padding;
    }).join(" ".repeat(GUTTER)).trimEnd()
  );
}

/** Anything above nothing can be seen. */
export function bar(share: number, width: number): string {
  const eighths = share > 0 ? Math.max(Math.round(share * width * 8), 1) : 0;
  return ("█".repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8]).trimEnd();
}

/** Never rounds up to all, or down to none. */
export function percent(share: number): string {
  const whole = Math.round(share * 100);
  return whole === 100 && share < 1 ? ">99%" : whole === 0 && share > 0 ? "<1%" : `${whole}%`;
}

export function duration(micros: number): string {
  const short = (value: number): number => Number(value.toPrecision(3));
  if (micros < 999.5) return `${Math.round(micros)} µs`;
  if (micros < 999_500) return `${short(micros / 1e3)} ms`;
  if (micros < 60e6) return `${short(micros / 1e6)} s`;
  const seconds = Math.floor(micros / 1e6);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return hours > 0 ? `${hours} h ${minutes} min` : `${minutes} min ${seconds % 60} s`;
}
