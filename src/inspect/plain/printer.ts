// Gives the text of Node's `util.inspect` for plain data, many times faster than Deno's, and declines everything else.
import { types } from "node:util";
import { UNCATCHABLE } from "../../base/errors.ts";
import { type ArgumentPrinter, bsonText, type BsonValue } from "../bson-text.ts";
import { groupInColumns, withoutColours } from "./columns.ts";
import { isoText, shellDateText } from "../dates.ts";
import { DENO_HOOK, hasOwnHook, indentLines, NODE_HOOK } from "../hooks.ts";
import { allowInterrupt } from "../interrupt.ts";
import { isMarked, printsWhole, wrapsInPlace } from "../mark.ts";
import { DECLINED, labelText, lineBreak, more, scalarText, stringText, stylize } from "./scalars.ts";

/** The options of `util.inspect` that the shell's own printer follows. */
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

/** `join` copies the text at every level of nesting, where `+` leaves one copy for the end. */
function joined(entries: string[], separator: string): string {
  let text = entries[0];
  for (let index = 1; index < entries.length; index++) text += separator + entries[index];
  return text;
}

/** Prints one value. Its state lasts for that one value. */
export class PlainPrinter implements ArgumentPrinter {
  /** Whether the value was declined because it holds itself. */
  metCycle = false;
  readonly #options: PlainOptions;
  readonly #ancestors: object[] = [];
  /** The level of the last object that was opened. It decides which of the objects around it may share a line. */
  #lastOpened = 0;
  #breakLength: number;
  #whole = false;

  constructor(options: PlainOptions) {
    this.#options = options;
    this.#breakLength = options.breakLength;
  }

  /** The text of a value, or undefined if some part of it is not plain. */
  print(value: unknown): string | undefined {
    if (this.#options.compact === true) return undefined;
    try {
      return this.#value(value, 0, 0);
    } catch (error) {
      if (Object(error)[UNCATCHABLE]) throw error;
      // Whatever went wrong, from a deep stack to a broken BSON value, `util.inspect` has its own answer to it.
      return undefined;
    }
  }

  /** Prints an argument of a BSON value. */
  show(value: unknown): string {
    return this.#alone(value, 0, this.#whole || (typeof value === "object" && value !== null && printsWhole(value)));
  }

  stylize(text: string, style: "regexp" | "special" | "date"): string {
    return stylize(text, style, this.#options.colors);
  }

  /** Lays a value out as if it stood alone, with a full line to itself, as `util.inspect` does through a hook. */
  #alone(value: unknown, indentation: number, whole: boolean): string {
    const lastOpened = this.#lastOpened, breakLength = this.#breakLength, wasWhole = this.#whole;
    this.#breakLength = this.#options.breakLength + indentation;
    this.#whole = whole;
    const isObject = typeof value === "object" && value !== null;
    const text = isObject ? this.#object(value, 0, indentation) : this.#value(value, 0, indentation);
    this.#lastOpened = lastOpened;
    this.#breakLength = breakLength;
    this.#whole = wasWhole;
    return text;
  }

  #value(value: unknown, level: number, indentation: number): string {
    allowInterrupt();
    const { colors, maxStringLength } = this.#options;
    if (typeof value === "string") {
      const longest = this.#whole ? Infinity : maxStringLength;
      return stringText(value, longest, this.#breakLength - indentation, indentation, colors);
    }
    if (typeof value !== "object" || value === null) return scalarText(value, colors);
    if (!printsWhole(value)) return this.#object(value, level, indentation);
    if (!wrapsInPlace(value)) return this.#alone(value, indentation, true);
    const wasWhole = this.#whole;
    this.#whole = true;
    const text = this.#object(value, level, indentation);
    this.#whole = wasWhole;
    return text;
  }

  #object(value: object, level: number, indentation: number): string {
    if (!isMarked(value) && types.isProxy(value)) throw DECLINED;
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype) return this.#document(value, "Object", level, indentation);
    if (Array.isArray(value)) {
      if (prototype !== Array.prototype) throw DECLINED;
      return this.#array(value, level, indentation);
    }
    if (prototype === Date.prototype) return this.#date(value as Date);
    if (prototype === null) throw DECLINED;
    if ("_bsontype" in prototype) return this.#bson(value as BsonValue, indentation);
    if (prototype === RegExp.prototype && Reflect.ownKeys(value).length === 1) {
      return this.stylize(String(value), "regexp");
    }
    if (prototype === Map.prototype || prototype === Set.prototype) {
      return this.#collection(value as Set<unknown>, level, indentation);
    }
    return this.#document(value, className(value, prototype), level, indentation);
  }

  #bson(value: BsonValue, indentation: number): string {
    this.#refuseCycle(value);
    this.#ancestors.push(value);
    const text = bsonText(value, this);
    this.#ancestors.pop();
    if (text === undefined) throw DECLINED;
    const type = value._bsontype;
    const isOneLine = type === "ObjectId" || type === "Long" || type === "Decimal128";
    return isOneLine ? text : indentLines(text, indentation);
  }

  #date(date: Date): string {
    const time = date.getTime();
    if (this.#options.shellDates && !Number.isNaN(time)) return shellDateText(time);
    if (Reflect.ownKeys(date).length > 0) throw DECLINED;
    return this.stylize(Number.isNaN(time) ? "Invalid Date" : isoText(time), "date");
  }

  #refuseCycle(value: object): void {
    this.metCycle = this.#ancestors.includes(value);
    if (this.metCycle) throw DECLINED;
  }

  /** Starts on an object's entries, unless the depth limit hides them. The caller pops the object when it is done. */
  #open(value: object, level: number): boolean {
    this.#refuseCycle(value);
    if (level > this.#options.depth && !this.#whole) return false;
    this.#ancestors.push(value);
    this.#lastOpened = level;
    return true;
  }

  #shown(count: number): number {
    return this.#whole ? count : Math.min(count, Math.max(this.#options.maxArrayLength, 0));
  }

  #document(document: object, name: string, level: number, indentation: number): string {
    if (hasOwnSymbols(document)) throw DECLINED;
    const open = name === "Object" ? "{" : `${name} {`;
    const keys = Object.keys(document);
    if (keys.length === 0) return open + "}";
    if (!this.#open(document, level)) return this.stylize(`[${name}]`, "special");
    const entries = new Array<string>(keys.length);
    for (let index = 0; index < keys.length; index++) {
      const field = this.#value(dataOf(document, keys[index]), level + 1, indentation + 2);
      entries[index] = labelText(keys[index], this.#options.colors) + field;
    }
    this.#ancestors.pop();
    return this.#enclose(open, entries, "}", indentation, this.#mayShareLine(level));
  }

  #collection(collection: Map<unknown, unknown> | Set<unknown>, level: number, indentation: number): string {
    if (hasOwnSymbols(collection) || Object.keys(collection).length > 0) throw DECLINED;
    const name = collection instanceof Map ? "Map" : "Set";
    if (collection.size === 0) return `${name}(0) {}`;
    if (!this.#open(collection, level)) return this.stylize(`[${name}]`, "special");
    const shown = this.#shown(collection.size);
    const text = (value: unknown) => this.#value(value, level + 1, indentation + 2);
    const entries: string[] = [];
    for (const [key, value] of collection.entries()) {
      if (entries.length === shown) break;
      entries.push(name === "Map" ? `${text(key)} => ${text(value)}` : text(value));
    }
    this.#ancestors.pop();
    if (shown < collection.size) entries.push(more(collection.size - shown, "item"));
    return this.#enclose(`${name}(${collection.size}) {`, entries, "}", indentation, this.#mayShareLine(level));
  }

  #array(array: unknown[], level: number, indentation: number): string {
    const { compact, colors } = this.#options;
    const shown = this.#shown(array.length);
    // Listing the keys of a huge array costs more than the few entries that print.
    if (array.length > shown + 10_000 || hasOwnSymbols(array)) throw DECLINED;
    if (Object.keys(array).length !== array.length) throw DECLINED;
    if (array.length === 0) return "[]";
    if (!this.#open(array, level)) return this.stylize("[Array]", "special");
    const entries = new Array<string>(shown);
    for (let index = 0; index < shown; index++) {
      entries[index] = this.#value(dataOf(array, index), level + 1, indentation + 2);
    }
    this.#ancestors.pop();
    const endsWithNote = shown < array.length;
    if (endsWithNote) entries.push(more(array.length - shown, "item"));

    let rows = entries;
    if (entries.length > 6 && typeof compact === "number" && compact >= 1) {
      const alignRight = entries.every((_, at) => typeof array[at] === "number" || typeof array[at] === "bigint");
      rows = groupInColumns(entries, {
        room: this.#breakLength - indentation,
        compact,
        colors,
        alignRight,
        endsWithNote,
      });
    }
    return this.#enclose("[", rows, "]", indentation, rows.length === entries.length && this.#mayShareLine(level));
  }

  #mayShareLine(level: number): boolean {
    const { compact } = this.#options;
    return typeof compact === "number" && compact >= 1 && this.#lastOpened - level < compact;
  }

  #enclose(open: string, entries: string[], close: string, indentation: number, mayShareLine: boolean): string {
    if (mayShareLine && this.#fitOnLine(entries, indentation + open.length)) {
      const line = joined(entries, ", ");
      if (!line.includes("\n")) return `${open} ${line} ${close}`;
    }
    const next = lineBreak(indentation + 2);
    return open + next + joined(entries, "," + next) + lineBreak(indentation) + close;
  }

  #fitOnLine(entries: string[], start: number): boolean {
    const { colors } = this.#options;
    const breakLength = this.#breakLength;
    let length = entries.length * 2 + start + 10;
    if (length + entries.length > breakLength) return false;
    for (const entry of entries) {
      length += (colors ? withoutColours(entry) : entry).length;
      if (length > breakLength) return false;
    }
    return true;
  }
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

/** Reads a field without running a getter. */
function dataOf(owner: object, key: string | number): unknown {
  const property = Object.getOwnPropertyDescriptor(owner, key);
  if (property === undefined || property.writable === undefined) throw DECLINED;
  return property.value;
}

/** The name of the class of an instance that is nothing more than its fields. */
function className(value: object, prototype: object): string {
  if (hasOwnHook(value) || value instanceof Error || Object.prototype.toString.call(value) !== "[object Object]") {
    throw DECLINED;
  }
  const type = dataOf(prototype, "constructor");
  const isOrdinary = typeof type === "function" && type.prototype === prototype && !Object.hasOwn(value, "constructor");
  if (isOrdinary && typeof type.name === "string" && type.name !== "" && type.name !== "Object") return type.name;
  throw DECLINED;
}
