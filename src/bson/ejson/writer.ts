// Writes Extended JSON straight from the values, with no tree in between, and with every digit of 64-bit integers.
import { types } from "node:util";
import type { Double, Int32, Long, ObjectId } from "bson";
import { asStored, type Spelling, StoredType, StoredValue } from "../../base/stored/form.ts";
import { type BsonValue, longDigits } from "../../inspect/bson-text.ts";
import { FarDate } from "../dates.ts";
import { isoText } from "../../inspect/dates.ts";
import { BareNumber, BSONError, bsonWrapper, regExpWrapper, storedWrapper } from "./wrappers.ts";
import { encode, TextBuffer } from "./text-buffer.ts";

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
  /** Takes numbers as a Map's keys, as the results and errors of `Mongo.bulkWrite()` have them. */
  numberKeys?: boolean;
  /** Makes relaxed output keep the stored types and key order, as canonical output does: a whole double is `2.0`. */
  keepsTypes?: boolean;
}

const SPELLING: Spelling = {};
const YEAR_10000 = 253402300800000;
const MOST_CACHED_KEYS = 2000;
const PIECE_SIZE = 64 * 1024;
const [QUOTE, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = encode('",[]{}');

/** The key of a wrapper such as `{"$oid":"…"}`, and all that comes before its text on one line. */
interface Wrapper {
  key: string;
  opening: Uint8Array;
}

const [INT, LONG, DOUBLE, DECIMAL, OID, DATE] = [
  "$numberInt",
  "$numberLong",
  "$numberDouble",
  "$numberDecimal",
  "$oid",
  "$date",
]
  .map((key): Wrapper => ({ key, opening: encode(`{"${key}":"`) }));

/** Whether a JavaScript number holds exactly this integer, and prints it with the same digits. */
export function fitsNumber(digits: string): boolean {
  return digits.length < 16 || (String(Number(digits)) === digits && BigInt(Number(digits)) === BigInt(digits));
}

/**
 * Whether JavaScript prints a number as a 64-bit integer that it is not: 2^62 ends in 7904, but prints with 8000.
 * A reader that keeps every digit would take it for that integer.
 */
function printsAsOtherInteger(value: number): boolean {
  const size = Math.abs(value);
  return size > 2 ** 53 && size < 2 ** 63 && !fitsNumber(`${value}`);
}

/** `2.0`. `toFixed` is slow, but only it gives the exact digits of a large number. */
function wholeDigits(value: number): string {
  return Number.isSafeInteger(value) ? `${value}.0` : value.toFixed(1);
}

/** Writes any number of values with the same options. */
export class EjsonWriter {
  readonly #options: EjsonOptions;
  readonly #relaxed: boolean;
  readonly #legacy: boolean;
  readonly #keepsTypes: boolean;
  readonly #labels = new Map<string, Uint8Array>();
  readonly #lineBreaks: Uint8Array[] = [];
  readonly #ancestors: object[] = [];
  readonly #out = new TextBuffer();
  #emit: (piece: string) => void = () => {};

  constructor(options: EjsonOptions) {
    this.#options = options;
    this.#relaxed = options.relaxed;
    this.#legacy = options.legacy ?? false;
    this.#keepsTypes = !this.#legacy && (options.keepsTypes || !options.relaxed);
  }

  /** The text of a value that sits `level` deep, or undefined for what JSON leaves out, such as a function. */
  write(value: unknown, level = 0): string | undefined {
    let text = "";
    return this.stream(value, (piece) => text += piece, level) ? text : undefined;
  }

  /** Like `write`, but hands the text over in pieces, and tells whether there was any. */
  stream(value: unknown, emit: (piece: string) => void, level = 0): boolean {
    // An earlier call that threw may have left content in these.
    this.#ancestors.length = this.#out.length = 0;
    this.#emit = emit;
    if (!this.#value(value, level)) return false;
    emit(this.#out.take());
    return true;
  }

  #value(value: unknown, level: number): boolean {
    if (typeof value === "string") this.#out.addJsonString(value);
    else if (typeof value === "number") this.#number(value, level);
    else if (typeof value === "boolean") this.#out.addAscii(value ? "true" : "false");
    else if (typeof value === "object" && value !== null) return this.#object(value, level);
    else if (value === null || (value === undefined && !this.#options.ignoreUndefined)) this.#out.addAscii("null");
    else if (typeof value === "bigint") this.#bigint(value, level);
    // MinKey and MaxKey may be written without a call.
    else if (typeof value === "function" && "toBSON" in value) this.#value((value.toBSON as () => unknown)(), level);
    else return false;
    return true;
  }

  #lineBreak(level: number): void {
    const { gap } = this.#options;
    if (gap) this.#out.addEncoded(this.#lineBreaks[level] ??= encode("\n" + gap.repeat(level)));
  }

  /** Writes the `{` or `,` before a field, a line break if there is indentation, and the field's name. */
  #field(before: number, key: string, level: number): void {
    let label = this.#labels.get(key);
    if (label === undefined) {
      if (this.#labels.size >= MOST_CACHED_KEYS) this.#labels.clear();
      this.#labels.set(key, label = encode(JSON.stringify(key) + (this.#options.gap ? ": " : ":")));
    }
    this.#out.addCode(before);
    this.#lineBreak(level + 1);
    this.#out.addEncoded(label);
  }

  #close(mark: number, level: number): void {
    this.#lineBreak(level);
    this.#out.addCode(mark);
  }

  /** `{ "key": "ascii" }` */
  #wrap({ key, opening }: Wrapper, ascii: string, level: number): void {
    if (this.#options.gap) {
      this.#field(OPEN_OBJECT, key, level);
      this.#out.addCode(QUOTE);
    } else this.#out.addEncoded(opening);
    this.#out.addAscii(ascii);
    this.#out.addCode(QUOTE);
    this.#close(CLOSE_OBJECT, level);
  }

  #bareNumber(value: number): void {
    this.#out.addAscii(printsAsOtherInteger(value) ? value.toExponential() : `${value}`);
  }

  #number(value: number, level: number): void {
    if (this.#keepsTypes && Object.is(value, -0)) return this.#double(value, level);
    if (this.#relaxed && Number.isFinite(value)) return this.#bareNumber(value);
    if (Object.is(value, -0)) return this.#wrap(DOUBLE, "-0.0", level);
    if ((value | 0) === value) return this.#wrap(INT, `${value}`, level);
    const isLong = Number.isInteger(value) && Math.abs(value) < 2 ** 63 && !printsAsOtherInteger(value);
    this.#wrap(isLong ? LONG : DOUBLE, `${value}`, level);
  }

  #double(value: number, level: number): void {
    const isBare = Number.isFinite(value) && (this.#legacy || this.#relaxed);
    if (isBare && !this.#keepsTypes) return this.#bareNumber(value);
    const digits = Object.is(value, -0) ? "-0.0" : Number.isInteger(value) ? wholeDigits(value) : `${value}`;
    if (isBare) this.#out.addAscii(digits);
    else this.#wrap(DOUBLE, digits, level);
  }

  #storedValue(stored: StoredValue, level: number): boolean {
    const { type, value } = stored;
    const wrapper = storedWrapper(stored);
    if (wrapper !== undefined) this.#container(wrapper, level);
    else if (type === StoredType.Double) this.#double(Number(value), level);
    else if (type === StoredType.Long) this.#long(`${BigInt(value as number)}`, level);
    else if (typeof value === "string") this.#out.addJsonString(value);
    else this.#asItIs(value as object, level, stored);
    return true;
  }

  #bigint(value: bigint, level: number): void {
    if (BigInt.asIntN(64, value) === value) return this.#long(String(value), level);
    throw new BSONError(`${value} does not fit a 64-bit integer: use Decimal128("${value}")`);
  }

  #long(digits: string, level: number): void {
    if (this.#relaxed && (!this.#options.wrapLargeIntegers || fitsNumber(digits))) this.#out.addAscii(digits);
    else this.#wrap(LONG, digits, level);
  }

  #date(date: Date, level: number): void {
    const time = date instanceof FarDate ? date.milliseconds : date.getTime();
    const isOrdinary = this.#relaxed && time >= 0 && time < YEAR_10000;
    const isText = this.#legacy ? !isOrdinary && typeof time === "number" : isOrdinary;
    if (isText) {
      const text = isoText(Number(time));
      return this.#wrap(DATE, Number(time) % 1000 === 0 ? `${text.slice(0, -5)}Z` : text, level);
    }
    this.#field(OPEN_OBJECT, "$date", level);
    if (this.#legacy) this.#out.addAscii(`${time}`);
    else this.#wrap(LONG, `${time}`, level + 1);
    this.#close(CLOSE_OBJECT, level);
  }

  #bson(value: BsonValue, level: number): void {
    const type = value._bsontype;
    if (type === "ObjectId") this.#wrap(OID, (value as ObjectId).toHexString(), level);
    else if (type === "Long") this.#long(longDigits(value as Long), level);
    else if (type === "Decimal128") this.#wrap(DECIMAL, value.toString(), level);
    else if (type === "Double") this.#double((value as Double).value, level);
    else if (type !== "Int32") this.#container(bsonWrapper(value, this.#legacy), level, value);
    else if (this.#legacy) this.#out.addAscii(`${(value as Int32).value}`);
    else this.#number((value as Int32).value, level);
  }

  #object(value: object, level: number): boolean {
    return this.#asItIs(this.#keepsTypes ? asStored(value, SPELLING) : value, level, value);
  }

  /**
   * Writes an object without looking up its stored form. `source` is the script's original, by which cycles are
   * detected.
   */
  #asItIs(value: object, level: number, source: object): boolean {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === Array.prototype || prototype === null) {
      return this.#container(value, level, source);
    }
    if ("_bsontype" in prototype) this.#bson(value as BsonValue, level);
    else if (value instanceof Date || types.isDate(value)) this.#date(value, level);
    else if (value instanceof StoredValue) return this.#storedValue(value, level);
    else if (value instanceof BareNumber) this.#out.addAscii(`${value.value}`);
    else if (types.isRegExp(value)) this.#container(regExpWrapper(value, this.#legacy), level);
    else if (types.isBoxedPrimitive(value)) return this.#value(value.valueOf(), level);
    else return this.#container(contentOf(value), level, source);
    return true;
  }

  #container(value: object, level: number, source = value): boolean {
    if (this.#ancestors.includes(source)) throw new BSONError("Cannot write a circular structure as Extended JSON");
    this.#ancestors.push(source);
    const isWritten = Array.isArray(value) ? this.#array(value, level) : this.#document(value, level);
    this.#ancestors.pop();
    return isWritten;
  }

  #array(array: unknown[], level: number): boolean {
    const out = this.#out;
    out.addCode(OPEN_ARRAY);
    for (let index = 0; index < array.length; index++) {
      if (out.length > PIECE_SIZE) this.#emit(out.take());
      if (index > 0) out.addCode(COMMA);
      this.#lineBreak(level + 1);
      if (!this.#value(array[index], level + 1)) out.addAscii("null");
    }
    if (array.length > 0) this.#lineBreak(level);
    out.addCode(CLOSE_ARRAY);
    return true;
  }

  #document(given: object, level: number): boolean {
    const document = this.#options.numberKeys && given instanceof Map ? withTextKeys(given) : given;
    const isMap = document instanceof Map;
    const keys = isMap ? keysOfMap(document) : Object.keys(document);
    const fields = document as Record<string, unknown>;
    const shown = keys.includes("toJSON") && typeof fields.toJSON === "function" ? fields.toJSON() : document;
    if (shown !== document) return this.#value(shown, level);
    let before = OPEN_OBJECT;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      const start = this.#out.length;
      this.#field(before, key, level);
      if (this.#value(isMap ? document.get(key) : fields[key], level + 1)) before = COMMA;
      else this.#out.length = start;
    }
    if (before === COMMA) this.#close(CLOSE_OBJECT, level);
    else this.#out.addAscii("{}");
    return true;
  }
}

/** What is written for an instance: its own fields, unless it has none and keeps its content elsewhere. */
function contentOf(instance: object): object {
  // A Map of another realm is no instance of this one's.
  if (types.isMap(instance)) return new Map(instance);
  if (ArrayBuffer.isView(instance) || Object.keys(instance).length > 0) return instance;
  if (Symbol.asyncIterator in instance) {
    throw new BSONError("A cursor or stream cannot be written as Extended JSON: call toArray() on it first");
  }
  const { toJSON } = instance as { toJSON?: unknown };
  return typeof toJSON === "function" ? { toJSON: toJSON.bind(instance) } : instance;
}

function withTextKeys(map: Map<unknown, unknown>): Map<unknown, unknown> {
  const entries = Array.from(map, ([key, value]) => [typeof key === "number" ? `${key}` : key, value] as const);
  const renamed = new Map(entries);
  // With both 1 and "1", one would be lost.
  return renamed.size === map.size ? renamed : map;
}

function keysOfMap(map: Map<unknown, unknown>): string[] {
  return Array.from(map.keys(), (key) => {
    if (typeof key === "string") return key;
    throw new BSONError(`A Map's keys must be strings, but one is ${String(key)}`);
  });
}
