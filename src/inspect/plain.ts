// Gives the text of `util.inspect` for plain documents, many times faster, and declines everything else.
import { inspect, types } from "node:util";
import { type ArgumentPrinter, bsonText, type BsonValue } from "./bson-text.ts";
import { groupInColumns, withoutColours } from "./columns.ts";
import { isoText, shellDateText } from "./dates.ts";
import { DENO_HOOK, indentLines, NO_LIMITS, NODE_HOOK } from "./hooks.ts";
import { isMarked, printsWhole } from "./mark.ts";
import { quote } from "./quote.ts";

/** The options of `util.inspect` that this printer follows. */
export interface PlainOptions {
  depth: number;
  compact: number | boolean;
  colors: boolean;
  breakLength: number;
  maxArrayLength: number;
  maxStringLength: number;
  /** Whether dates print as `ISODate(…)`. */
  shellDates: boolean;
}

/** Thrown at the first value that is not plain. It is no Error, since a stack trace is slow to make. */
const DECLINED = Symbol("declined");
const BARE_KEY = /^[a-zA-Z_][a-zA-Z_0-9]*$/;
const MOST_CACHED_KEYS = 2000;
const labels = new Map<string, string>();
const lineBreaks: string[] = [];

function lineBreak(indentation: number): string {
  return lineBreaks[indentation] ??= "\n" + " ".repeat(indentation);
}

/** `join` copies the text at every level of nesting, where `+` leaves one copy for the end. */
function joined(entries: string[], separator: string): string {
  let text = entries[0];
  for (let index = 1; index < entries.length; index++) text += separator + entries[index];
  return text;
}

function more(count: number, noun: string): string {
  return `... ${count} more ${noun}${count > 1 ? "s" : ""}`;
}

/** Symbols print, or change how their object prints, except for the two hooks of a server value. */
function hasOwnSymbols(value: object): boolean {
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length > 0 &&
    !symbols.every((symbol) =>
      (symbol === NODE_HOOK || symbol === DENO_HOOK) && isMarked(value) &&
      Object.getOwnPropertyDescriptor(value, symbol)!.get !== undefined
    );
}

function dataOf(owner: object, key: string | number): unknown {
  const property = Object.getOwnPropertyDescriptor(owner, key);
  if (property === undefined || property.writable === undefined) throw DECLINED;
  return property.value;
}

/** Prints one value. Its state lasts for that one value. */
export class PlainPrinter implements ArgumentPrinter {
  /** The level of the last object that was opened. It decides which of the objects around it may share a line. */
  lastOpened = 0;
  readonly #options: PlainOptions;
  readonly #ancestors: object[] = [];
  #inWholeBson = false;

  constructor(options: PlainOptions) {
    this.#options = options;
  }

  /** The text of a value that sits `level` objects deep, or undefined if some part of it is not plain. */
  print(value: unknown, level = 0, indentation = 0): string | undefined {
    if (this.#options.compact === true) return undefined;
    try {
      return this.#value(value, level, indentation, false);
    } catch (thrown) {
      if (thrown === DECLINED || thrown instanceof RangeError) return undefined;
      throw thrown;
    }
  }

  /** Prints an argument of a BSON value, which is laid out as if it stood alone. */
  show(value: unknown): string {
    if (typeof value !== "object") return this.#value(value, 0, 0, this.#inWholeBson);
    const inner = new PlainPrinter(this.#inWholeBson ? { ...this.#options, ...NO_LIMITS } : this.#options);
    inner.#ancestors.push(...this.#ancestors);
    return inner.#value(value, 0, 0, false);
  }

  stylize(text: string, style: keyof typeof inspect.styles): string {
    if (!this.#options.colors) return text;
    const colour = inspect.styles[style];
    if (typeof colour === "function") throw DECLINED;
    const codes = inspect.colors[colour as keyof typeof inspect.colors];
    return codes === undefined ? text : `\x1b[${codes[0]}m${text}\x1b[${codes[1]}m`;
  }

  #value(value: unknown, level: number, indentation: number, inWhole: boolean): string {
    switch (typeof value) {
      case "string":
        return this.#string(value, indentation, inWhole);
      case "number":
        return this.stylize(value === 0 && 1 / value < 0 ? "-0" : `${value}`, "number");
      case "boolean":
        return this.stylize(value ? "true" : "false", "boolean");
      case "bigint":
        return this.stylize(`${value}n`, "bigint");
      case "undefined":
        return this.stylize("undefined", "undefined");
      case "object":
        return value === null ? this.stylize("null", "null") : this.#object(value, level, indentation);
      default:
        throw DECLINED;
    }
  }

  #string(text: string, indentation: number, whole: boolean): string {
    const { maxStringLength, breakLength } = this.#options;
    let note = "";
    if (text.length > maxStringLength && !whole) {
      note = more(text.length - maxStringLength, "character");
      text = text.slice(0, maxStringLength);
    }
    if (text.length <= 16 || text.length <= breakLength - indentation - 4 || !text.includes("\n")) {
      return this.stylize(quote(text), "string") + note;
    }
    const lines = text.split(/(?<=\n)/).map((line) => this.stylize(quote(line), "string"));
    return lines.join(" +" + lineBreak(indentation + 2)) + note;
  }

  #object(value: object, level: number, indentation: number): string {
    if (!isMarked(value) && types.isProxy(value)) throw DECLINED;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#document(value, level, indentation);
    if (prototype === Array.prototype && Array.isArray(value)) return this.#array(value, level, indentation);
    if (prototype === Date.prototype && types.isDate(value)) return this.#date(value);
    if (prototype === RegExp.prototype && types.isRegExp(value) && Reflect.ownKeys(value).length === 1) {
      return this.#options.colors ? inspect(value, { colors: true }) : String(value);
    }
    if (prototype === null || !("_bsontype" in prototype) || this.#ancestors.includes(value)) throw DECLINED;
    this.#inWholeBson = printsWhole(value);
    this.#ancestors.push(value);
    const text = bsonText(value as BsonValue, this);
    this.#ancestors.pop();
    if (text === undefined) throw DECLINED;
    const type = (value as BsonValue)._bsontype;
    return type === "Code" || type === "DBRef" || type === "Binary" ? indentLines(text, indentation) : text;
  }

  #date(date: Date): string {
    if (this.#options.shellDates) return shellDateText(date);
    if (Reflect.ownKeys(date).length > 0) throw DECLINED;
    return this.stylize(Number.isNaN(date.getTime()) ? "Invalid Date" : isoText(date.getTime()), "date");
  }

  #label(key: string): string {
    if (this.#options.colors && !BARE_KEY.test(key)) return `${this.stylize(quote(key), "string")}: `;
    let label = labels.get(key);
    if (label === undefined) {
      label = `${key === "__proto__" ? "['__proto__']" : BARE_KEY.test(key) ? key : quote(key)}: `;
      if (labels.size >= MOST_CACHED_KEYS) labels.clear();
      labels.set(key, label);
    }
    return label;
  }

  #document(document: object, level: number, indentation: number): string {
    if (hasOwnSymbols(document) || this.#ancestors.includes(document)) throw DECLINED;
    const keys = Object.keys(document);
    if (keys.length === 0) return "{}";
    const whole = printsWhole(document);
    if (level > this.#options.depth && !whole) return this.stylize("[Object]", "special");
    this.#ancestors.push(document);
    this.lastOpened = level;
    const entries = new Array<string>(keys.length);
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      entries[index] = this.#label(key) + this.#value(dataOf(document, key), level + 1, indentation + 2, whole);
    }
    this.#ancestors.pop();
    return this.#enclose("{", entries, "}", indentation, this.#mayShareLine(level));
  }

  #array(array: unknown[], level: number, indentation: number): string {
    const { depth, maxArrayLength, compact, breakLength, colors } = this.#options;
    const whole = printsWhole(array);
    const shown = whole ? array.length : Math.min(array.length, Math.max(maxArrayLength, 0));
    // Listing the keys of a huge array costs more than the few entries that print.
    if (array.length > shown + 10_000 || hasOwnSymbols(array) || this.#ancestors.includes(array)) throw DECLINED;
    if (Object.keys(array).length !== array.length) throw DECLINED;
    if (array.length === 0) return "[]";
    if (level > depth && !whole) return this.stylize("[Array]", "special");
    this.#ancestors.push(array);
    this.lastOpened = level;
    const entries = new Array<string>(shown);
    for (let index = 0; index < shown; index++) {
      entries[index] = this.#value(dataOf(array, index), level + 1, indentation + 2, whole);
    }
    this.#ancestors.pop();
    const endsWithNote = shown < array.length;
    if (endsWithNote) entries.push(more(array.length - shown, "item"));

    let rows: string[] | undefined = entries;
    if (entries.length > 6 && typeof compact === "number" && compact >= 1) {
      const alignRight = entries.every((_, at) => typeof array[at] === "number" || typeof array[at] === "bigint");
      rows = groupInColumns(entries, { room: breakLength - indentation, compact, colors, alignRight, endsWithNote });
      if (rows === undefined) throw DECLINED;
    }
    return this.#enclose("[", rows, "]", indentation, rows.length === entries.length && this.#mayShareLine(level));
  }

  #mayShareLine(level: number): boolean {
    const { compact } = this.#options;
    return typeof compact === "number" && compact >= 1 && this.lastOpened - level < compact;
  }

  #enclose(open: string, entries: string[], close: string, indentation: number, mayShareLine: boolean): string {
    if (mayShareLine && this.#fitOnLine(entries, indentation)) {
      const line = joined(entries, ", ");
      if (!line.includes("\n")) return `${open} ${line} ${close}`;
    }
    const next = lineBreak(indentation + 2);
    return open + next + joined(entries, "," + next) + lineBreak(indentation) + close;
  }

  #fitOnLine(entries: string[], indentation: number): boolean {
    const { breakLength, colors } = this.#options;
    let length = entries.length * 2 + indentation + 11;
    if (length + entries.length > breakLength) return false;
    for (const entry of entries) {
      length += (colors ? withoutColours(entry) : entry).length;
      if (length > breakLength) return false;
    }
    return true;
  }
}
