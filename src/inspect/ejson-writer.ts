// Writes Extended JSON straight from the values, with no tree in between, and with every digit of 64-bit integers.
import type { Binary, BSONRegExp, BSONSymbol, Code, DBRef, Double, Int32, Long, Timestamp } from "bson";
import { type BsonValue, longDigits } from "./bson-text.ts";
import { FarDate, isoText } from "./dates.ts";

/** How the text is written. */
export interface EjsonOptions {
  relaxed: boolean;
  /** What each level is indented by. With none, the text is one line. */
  gap?: string;
  /** The first version of Extended JSON. */
  legacy?: boolean;
  /** Leaves out undefined fields, which are null otherwise. */
  ignoreUndefined?: boolean;
  /** Keeps `$numberLong` around integers that `JSON.parse` would round, also in relaxed mode. */
  wrapLargeIntegers?: boolean;
}

/** Has the name of the library's error, which scripts match on; the library itself is not loaded here. */
class BSONError extends Error {
  override name = "BSONError";
}

// deno-lint-ignore no-control-regex
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;
const YEAR_10000 = 253402300800000;
const MOST_CACHED_KEYS = 2000;

function jsonString(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** Whether a JavaScript number holds exactly this integer, and prints it with the same digits. */
export function fitsNumber(digits: string): boolean {
  return digits.length < 16 || (String(Number(digits)) === digits && BigInt(Number(digits)) === BigInt(digits));
}

/** Writes any number of values with the same options. */
export class EjsonWriter {
  readonly #options: EjsonOptions;
  readonly #relaxed: boolean;
  readonly #colon: string;
  readonly #labels = new Map<string, string>();
  readonly #lineBreaks: string[] = [];
  readonly #ancestors: object[] = [];

  constructor(options: EjsonOptions) {
    this.#options = options;
    this.#relaxed = options.relaxed;
    this.#colon = options.gap ? ": " : ":";
  }

  /** The text of a value that sits `level` deep, or undefined for what JSON leaves out, such as a function. */
  write(value: unknown, level = 0): string | undefined {
    switch (typeof value) {
      case "string":
        return jsonString(value);
      case "number":
        return this.#number(value, level);
      case "boolean":
        return value ? "true" : "false";
      case "object":
        return value === null ? "null" : this.#object(value, level);
      case "undefined":
        return this.#options.ignoreUndefined ? undefined : "null";
      case "bigint":
        if (BigInt.asIntN(64, value) === value) return this.#long(String(value), level);
        throw new BSONError(`${value} does not fit a 64-bit integer: use Decimal128("${value}")`);
      case "function":
        // MinKey and MaxKey may be written without a call.
        return "toBSON" in value ? this.write((value.toBSON as () => unknown)(), level) : undefined;
    }
  }

  #lineBreak(level: number): string {
    return this.#lineBreaks[level] ??= this.#options.gap ? "\n" + this.#options.gap.repeat(level) : "";
  }

  #wrap(key: string, text: string | undefined, level: number): string {
    return "{" + this.#lineBreak(level + 1) + this.#label(key) + text + this.#lineBreak(level) + "}";
  }

  #label(key: string): string {
    let label = this.#labels.get(key);
    if (label === undefined) {
      if (this.#labels.size >= MOST_CACHED_KEYS) this.#labels.clear();
      this.#labels.set(key, label = [jsonString(key), this.#colon].join(""));
    }
    return label;
  }

  #number(value: number, level: number): string {
    if (this.#relaxed && Number.isFinite(value)) return `${value}`;
    if (Object.is(value, -0)) return this.#wrap("$numberDouble", '"-0.0"', level);
    const isInteger = Number.isInteger(value) && Math.abs(value) < 2 ** 63;
    return this.#wrap(
      !isInteger ? "$numberDouble" : (value | 0) === value ? "$numberInt" : "$numberLong",
      `"${value}"`,
      level,
    );
  }

  #long(digits: string, level: number): string {
    const isBare = this.#relaxed && (!this.#options.wrapLargeIntegers || fitsNumber(digits));
    return isBare ? digits : this.#wrap("$numberLong", `"${digits}"`, level);
  }

  #date(date: Date, level: number): string {
    const time = date instanceof FarDate ? date.milliseconds : date.getTime();
    const isOrdinary = this.#relaxed && time >= 0 && time < YEAR_10000;
    if (this.#options.legacy && isOrdinary) return this.#wrap("$date", `${time}`, level);
    if (!this.#options.legacy && !isOrdinary) {
      return this.#wrap("$date", this.#wrap("$numberLong", `"${time}"`, level + 1), level);
    }
    const text = isOrdinary ? isoText(Number(time)) : date.toISOString();
    return this.#wrap("$date", Number(time) % 1000 === 0 ? `"${text.slice(0, -5)}Z"` : `"${text}"`, level);
  }

  #object(value: object, level: number): string | undefined {
    const prototype = Object.getPrototypeOf(value);
    if (prototype !== Object.prototype && prototype !== Array.prototype) {
      if (prototype !== null && "_bsontype" in prototype) return this.#bson(value as BsonValue, level);
      const kind = value instanceof Date ? "[object Date]" : Object.prototype.toString.call(value);
      if (kind === "[object Date]") return this.#date(value as Date, level);
      if (kind === "[object RegExp]") return this.#nativeRegExp(value as RegExp, level);
    }
    if (this.#ancestors.includes(value)) throw new BSONError("Cannot write a circular structure as Extended JSON");
    this.#ancestors.push(value);
    try {
      if (Array.isArray(value)) return this.#array(value, level);
      return this.#document(value instanceof Map ? mapFields(value) : value as Record<string, unknown>, level, value);
    } finally {
      this.#ancestors.pop();
    }
  }

  #array(array: unknown[], level: number): string {
    if (array.length === 0) return "[]";
    const next = this.#lineBreak(level + 1);
    const items = new Array<string>(array.length);
    for (let index = 0; index < array.length; index++) items[index] = this.write(array[index], level + 1) ?? "null";
    return "[" + next + items.join("," + next) + this.#lineBreak(level) + "]";
  }

  #document(fields: Record<string, unknown>, level: number, source: object): string | undefined {
    const next = this.#lineBreak(level + 1);
    const entries: string[] = [];
    for (const key of source instanceof Map ? source.keys() : Object.keys(fields)) {
      const value = fields[key];
      if (typeof value === "function" && key === "toJSON") return this.write(value.call(fields), level);
      const text = this.write(value, level + 1);
      if (text !== undefined) entries.push(this.#label(key) + text);
    }
    return entries.length === 0 ? "{}" : "{" + next + entries.join("," + next) + this.#lineBreak(level) + "}";
  }

  /** Writes a wrapper whose fields are already JSON. */
  #literal(wrapper: object, level: number): string {
    return JSON.stringify(wrapper, null, this.#options.gap).replaceAll("\n", this.#lineBreak(level));
  }

  #nativeRegExp({ source, flags }: RegExp, level: number): string {
    const unknown = /[^imsu]/.exec(flags);
    if (unknown) {
      throw new BSONError(`BSON has no regular expression flag "${unknown[0]}": leave it out of /${source}/`);
    }
    return this.#regExp(source, flags, level);
  }

  #regExp(pattern: string, options: string, level: number): string {
    const legacy = { $regex: pattern, $options: options };
    return this.#literal(this.#options.legacy ? legacy : { $regularExpression: { pattern, options } }, level);
  }

  #bson(value: BsonValue, level: number): string | undefined {
    const { legacy } = this.#options;
    switch (value._bsontype) {
      case "ObjectId":
        return this.#wrap("$oid", `"${value.toString()}"`, level);
      case "Long":
        return this.#long(longDigits(value as Long), level);
      case "Decimal128":
        return this.#wrap("$numberDecimal", `"${value.toString()}"`, level);
      case "Int32":
        return legacy ? `${(value as Int32).value}` : this.#number((value as Int32).value, level);
      case "Double": {
        const number = (value as Double).value;
        if (Number.isFinite(number) && (legacy || this.#relaxed)) return `${number}`;
        const digits = Object.is(number, -0) ? "-0.0" : Number.isInteger(number) ? number.toFixed(1) : `${number}`;
        return this.#wrap("$numberDouble", `"${digits}"`, level);
      }
      case "Binary": {
        const base64 = (value as Binary).toString("base64");
        const subType = (value as Binary).sub_type.toString(16).padStart(2, "0");
        return this.#literal(legacy ? { $binary: base64, $type: subType } : { $binary: { base64, subType } }, level);
      }
      case "Timestamp":
        return this.#literal({ $timestamp: { t: (value as Timestamp).t, i: (value as Timestamp).i } }, level);
      case "BSONRegExp":
        return this.#regExp((value as BSONRegExp).pattern, (value as BSONRegExp).options, level);
      case "BSONSymbol":
        return this.#literal({ $symbol: (value as BSONSymbol).value }, level);
      case "MinKey":
        return this.#wrap("$minKey", "1", level);
      case "MaxKey":
        return this.#wrap("$maxKey", "1", level);
      case "Code": {
        const { code, scope } = value as Code;
        return this.write(scope ? { $code: code, $scope: scope } : { $code: code }, level);
      }
      case "DBRef": {
        const { collection, oid, db, fields } = value as DBRef;
        return this.write({ $ref: collection, $id: oid, ...(db ? { $db: db } : {}), ...fields }, level);
      }
      default:
        throw new BSONError(`Cannot write the unknown BSON type ${String(value._bsontype)} as Extended JSON`);
    }
  }
}

function mapFields(map: Map<unknown, unknown>): Record<string, unknown> {
  const fields: Record<string, unknown> = Object.create(null);
  for (const [key, value] of map) {
    if (typeof key !== "string") throw new BSONError(`A Map's keys must be strings, but one is ${String(key)}`);
    fields[key] = value;
  }
  return fields;
}
