// The parts of `util.inspect`'s text that hold no other value.
import { inspect } from "node:util";
import { quote } from "../quote.ts";

/** Thrown at the first value that is not plain. It is no Error, since a stack trace is slow to make. */
export const DECLINED = Symbol("declined");

const BARE_KEY = /^[a-zA-Z_][a-zA-Z_0-9]*$/;
const MOST_CACHED_KEYS = 2000;
const labels = new Map<string, string>();
const lineBreaks: string[] = [];

/** A new line and its indentation. */
export function lineBreak(indentation: number): string {
  return lineBreaks[indentation] ??= "\n" + " ".repeat(indentation);
}

/** The note that stands for what a limit left out. */
export function more(count: number, noun: string): string {
  return `... ${count} more ${noun}${count > 1 ? "s" : ""}`;
}

/** Colours text as `util.inspect.styles` says, if colours are on. */
export function stylize(text: string, style: keyof typeof inspect.styles, colors: boolean): string {
  if (!colors) return text;
  const colour = inspect.styles[style];
  if (typeof colour === "function") throw DECLINED;
  const codes = inspect.colors[colour as keyof typeof inspect.colors];
  return codes === undefined ? text : `\x1b[${codes[0]}m${text}\x1b[${codes[1]}m`;
}

/** A field's name and its colon. */
export function labelText(key: string, colors: boolean): string {
  if (colors && !BARE_KEY.test(key)) return `${stylize(quote(key), "string", colors)}: `;
  let label = labels.get(key);
  if (label === undefined) {
    label = `${key === "__proto__" ? "['__proto__']" : BARE_KEY.test(key) ? key : quote(key)}: `;
    if (labels.size >= MOST_CACHED_KEYS) labels.clear();
    labels.set(key, label);
  }
  return label;
}

/** The text of a string. One that is longer than `room` is split at its line ends. */
export function stringText(text: string, longest: number, room: number, indentation: number, colors: boolean): string {
  let note = "";
  if (text.length > longest) {
    note = more(text.length - longest, "character");
    text = text.slice(0, longest);
  }
  if (text.length <= 16 || text.length <= room - 4 || !text.includes("\n")) {
    return stylize(quote(text), "string", colors) + note;
  }
  const lines = text.split(/(?<=\n)/).map((line) => stylize(quote(line), "string", colors));
  return lines.join(" +" + lineBreak(indentation + 2)) + note;
}

/** The text of null, or of a primitive other than a string. */
export function scalarText(value: unknown, colors: boolean): string {
  switch (typeof value) {
    case "number":
      return stylize(value === 0 && 1 / value < 0 ? "-0" : `${value}`, "number", colors);
    case "boolean":
      return stylize(value ? "true" : "false", "boolean", colors);
    case "bigint":
      return stylize(`${value}n`, "bigint", colors);
    case "symbol":
      return stylize(value.toString(), "symbol", colors);
    case "undefined":
      return stylize("undefined", "undefined", colors);
    case "object":
      return stylize("null", "null", colors);
    default:
      throw DECLINED;
  }
}
