// Reads Extended JSON with every digit of 64-bit integers, and refuses wrappers whose contents would be changed.
// As the decoder does, it has each object remember what the text says and JavaScript cannot: see base/stored/form.ts.
import * as bson from "bson";
import {
  formOf,
  remember,
  rememberOwn,
  StoredType,
  StoredValue,
  takeFormOfFields,
  takeFormOfItems,
} from "../../base/stored/form.ts";
import { parseInOrder } from "./key-order.ts";
import { fitsNumber } from "./writer.ts";
import { excerpt } from "../helpers/arguments.ts";
import { base64Bytes } from "../helpers/binaries.ts";
import { dateAt, isRealDay } from "../dates.ts";
import { decimalParts } from "../helpers/numbers.ts";
import { ONLY_FIELD_VALUE_AT } from "../encoding/verbatim.ts";
import { asReference, setField } from "../references.ts";

const { BSONError, Long } = bson;

/** The options of `EJSON.parse`. */
export interface ReadOptions {
  relaxed: boolean;
  legacy: boolean;
  useBigInt64: boolean;
}

/** Gives undefined where the object turns out to be an ordinary document. */
type WrapperReader = (wrapper: bson.Document, options: ReadOptions) => unknown;

/** For the numbers inside a wrapper, which may be wrapped themselves. */
const AS_PRIMITIVES: ReadOptions = { relaxed: true, legacy: false, useBigInt64: true };

function refusal(key: string, value: unknown, wanted: string): Error {
  const given = typeof value === "string" ? excerpt(value) : typeof value === "object" ? "an object" : String(value);
  return new BSONError(`${key} needs ${wanted}, but got ${given}`);
}

function lostField(field: string, place: string): Error {
  return new BSONError(`The field ${excerpt(field)} would be lost ${place}: move it out of that object`);
}

/** The object inside a wrapper, which may have no other fields than `names`. */
function partsOf(key: string, inner: unknown, names: string[]): bson.Document {
  if (typeof inner !== "object" || Array.isArray(inner)) throw refusal(key, inner, `{ ${names.join(", ")} }`);
  const stray = Object.keys(inner!).find((name) => !names.includes(name));
  if (stray === undefined) return inner!;
  throw lostField(stray, `inside ${key}, which has only ${names.join(" and ")}`);
}

function readInteger(key: string, value: unknown, bits: number): bigint {
  const integer = /^[+-]?\d{1,20}$/.test(String(value)) ? BigInt(String(value)) : undefined;
  if (integer !== undefined && BigInt.asIntN(bits, integer) === integer) return integer;
  throw refusal(key, value, `the digits of a ${bits}-bit integer`);
}

function int64(integer: bigint, { relaxed, useBigInt64 }: ReadOptions): StoredValue {
  const isPlain = relaxed && fitsNumber(String(integer));
  return new StoredValue(StoredType.Long, useBigInt64 ? integer : isPlain ? Number(integer) : Long.fromBigInt(integer));
}

function double(number: number, isPlain: boolean): StoredValue {
  return new StoredValue(StoredType.Double, isPlain ? number : new bson.Double(number));
}

function readDate({ $date }: bson.Document): Date {
  if ($date.$numberLong === "NaN") return new Date(NaN);
  if (typeof $date !== "string") {
    const time = revive($date, AS_PRIMITIVES);
    return time instanceof Date ? time : dateAt(readInteger("$date", time, 64));
  }
  const day = /^(\d{4}|[+-]\d{6})-(\d\d?)-(\d\d?)/.exec($date);
  // JavaScript finds a date in almost any text: "item 1" is in January 2001.
  const isReal = day ? isRealDay(+day[1], +day[2], +day[3]) : /\d{4}/.test($date);
  const date = new Date($date);
  if (isReal && !Number.isNaN(date.getTime())) return date;
  throw refusal("$date", $date, "a real date in ISO 8601 form");
}

function readBinary({ $binary, $type }: bson.Document): bson.Binary {
  const isLegacy = typeof $binary === "string";
  if (!isLegacy && $type !== undefined) throw lostField("$type", "next to $binary");
  const { base64, subType = "0" } = isLegacy
    ? { base64: $binary, subType: $type }
    : partsOf("$binary", $binary, ["base64", "subType"]);
  if (typeof base64 !== "string") throw refusal("$binary", base64, "base64 text");
  if (!/^[\da-f]{1,2}$/i.test(String(subType))) throw refusal("$binary", subType, "a subType of two hex digits");
  const bytes = base64Bytes("$binary", base64, (message) => new BSONError(message));
  const type = parseInt(subType, 16);
  return type === 4 && bytes.length === 16 ? new bson.UUID(bytes) : new bson.Binary(bytes, type);
}

function text(key: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw refusal(key, value, "a string");
}

function readTimestamp({ $timestamp }: bson.Document): bson.Timestamp {
  const parts = partsOf("$timestamp", $timestamp, ["t", "i"]);
  const [t, i] = [parts.t, parts.i].map((part) => {
    const count = revive(part, AS_PRIMITIVES);
    if (typeof count === "bigint" || Number.isInteger(count)) return Number(count);
    throw refusal("$timestamp", count, "whole numbers for t and i");
  });
  return new bson.Timestamp({ t, i });
}

function readPattern(key: string, pattern: unknown, options: unknown): bson.BSONRegExp {
  return new bson.BSONRegExp(text(key, pattern), text(key, options || ""));
}

function readCode({ $code, $scope }: bson.Document, options: ReadOptions): bson.Code {
  if ($scope != null && typeof $scope !== "object") throw refusal("$scope", $scope, "a document");
  return new bson.Code(text("$code", $code), revive($scope, options) as bson.Document);
}

function readPointer({ $dbPointer }: bson.Document, options: ReadOptions): bson.DBRef {
  const pointer = revive($dbPointer, options);
  if (!(pointer instanceof bson.DBRef)) throw refusal("$dbPointer", $dbPointer, "{ $ref, $id }");
  const { collection, oid } = pointer;
  // A pointer has room for nothing but a name and an ObjectId.
  if (!(oid instanceof bson.ObjectId) || Object.keys($dbPointer).length > 2) return pointer;
  const name = bson.serialize({ "": collection }).subarray(ONLY_FIELD_VALUE_AT, -1);
  return rememberOwn(pointer, StoredType.DbPointer, Uint8Array.of(...name, ...oid.id));
}

const WRAPPERS = new Map(Object.entries<WrapperReader>({
  $oid: ({ $oid }) => new bson.ObjectId(text("$oid", $oid)),
  $date: readDate,
  $binary: readBinary,
  $uuid: ({ $uuid }) => new bson.UUID(text("$uuid", $uuid)),
  $symbol: ({ $symbol }) => new bson.BSONSymbol(text("$symbol", $symbol)),
  $numberLong: ({ $numberLong }, options) => int64(readInteger("$numberLong", $numberLong, 64), options),
  $numberDecimal: ({ $numberDecimal }) => bson.Decimal128.fromString(text("$numberDecimal", $numberDecimal)),
  $numberInt({ $numberInt }, { relaxed }) {
    const number = Number(readInteger("$numberInt", $numberInt, 32));
    return relaxed ? number : new bson.Int32(number);
  },
  $numberDouble({ $numberDouble }, { relaxed }) {
    const digits = String($numberDouble);
    if (!/^(?:[+-]?Infinity|NaN)$/.test(digits) && !decimalParts(digits)) {
      throw refusal("$numberDouble", digits, "a number");
    }
    return double(Number(digits), relaxed);
  },
  $minKey: () => new bson.MinKey(),
  $maxKey: () => new bson.MaxKey(),
  $undefined: ({ $undefined }) =>
    $undefined ? new StoredValue(StoredType.Undefined, null, new Uint8Array()) : undefined,
  $timestamp: readTimestamp,
  $regularExpression({ $regularExpression }) {
    const { pattern, options } = partsOf("$regularExpression", $regularExpression, ["pattern", "options"]);
    return readPattern("$regularExpression", pattern, options);
  },
  // With a non-string value, or other keys than `$options`, this is the query operator `$regex` and stays a document.
  $regex: (wrapper) =>
    typeof wrapper.$regex === "string" && strayKey(wrapper, "$regex") === undefined
      ? readPattern("$regex", wrapper.$regex, wrapper.$options)
      : undefined,
  $code: readCode,
  $dbPointer: readPointer,
}));

const COMPANIONS: Record<string, string> = { $binary: "$type", $regex: "$options", $code: "$scope" };

function strayKey(wrapper: bson.Document, key: string): string | undefined {
  return Object.keys(wrapper).find((other) => other !== key && other !== COMPANIONS[key]);
}

/** `isDouble` says that the text has a decimal point or an exponent, as in `2.0`. */
function reviveNumber(number: number, options: ReadOptions, isDouble = false): unknown {
  const isInt = Object.is(number | 0, number);
  if (options.relaxed || options.legacy) return isInt && !isDouble ? number : double(number, true);
  if (isInt) return new bson.Int32(number);
  const isLong = Number.isInteger(number) && number !== 0 && Math.abs(number) < 2 ** 63;
  return isLong ? int64(BigInt(number), options) : double(number, false);
}

function revive(value: unknown, options: ReadOptions): unknown {
  const revived = reviveTyped(value, options);
  return revived instanceof StoredValue ? revived.value : revived;
}

/** Gives a `StoredValue` where there is a type for the object or array around the value to remember. */
function reviveTyped(value: unknown, options: ReadOptions): unknown {
  if (typeof value === "number") return reviveNumber(value, options);
  if (typeof value === "bigint") return int64(value, options);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Number) return reviveNumber(value.valueOf(), options, true);
  if (Array.isArray(value)) {
    const items = value.map((item) => reviveTyped(item, options));
    return items.some((item) => item instanceof StoredValue) ? remember(items, takeFormOfItems(items)) : items;
  }
  const document = value as bson.Document;
  const keys = Object.keys(document);
  for (const key of keys) {
    if (key.includes("\0")) throw new BSONError(`A field's name cannot hold a null byte, as ${excerpt(key)} does`);
    const made = key[0] === "$" && document[key] != null ? WRAPPERS.get(key)?.(document, options) : undefined;
    if (made === undefined) continue;
    const stray = keys.length > 1 ? strayKey(document, key) : undefined;
    if (stray === undefined) return made;
    throw lostField(stray, `next to ${key}`);
  }
  let hasTyped = false;
  for (const key of keys) {
    const field = reviveTyped(document[key], options);
    hasTyped ||= field instanceof StoredValue;
    setField(document, key, field);
  }
  // A `DBRef` would move `$ref` and `$id` to the front.
  if ("$ref" in document && formOf(document) === undefined) remember(document, { order: keys });
  if (hasTyped) remember(document, takeFormOfFields(document, formOf(document)));
  return asReference(bson, document) ?? document;
}

/** Whether a number's text is that of a 64-bit integer which a JavaScript number would change. */
export function isLongText(source: string): boolean {
  return /^-?\d{16,19}$/.test(source) && !fitsNumber(source) && BigInt.asIntN(64, BigInt(source)) === BigInt(source);
}

/** Gives a BigInt for an integer that needs one, and boxes a whole number that is written as a double. */
function exactNumber(key: string, number: number, source: string): unknown {
  if (isLongText(source)) return BigInt(source);
  const isInWrapper = WRAPPERS.has(key) || key === "$scope";
  return Number.isInteger(number) && /[.e]/i.test(source) && !isInWrapper ? new Number(number) : number;
}

/** Finds every number that `exactNumber` would change, and few others. */
const INEXACT_NUMBER = /(?:^|[\s:,[-])(?:\d{16}|\d+(?:\.0+|(?:\.\d+)?e[+-]?\d+)[\s,\]}])/i;

/** The value that Extended JSON text stands for. */
export function readEjson(json: string, options: ReadOptions): unknown {
  return revive(parseInOrder(json, INEXACT_NUMBER.test(json) ? exactNumber : undefined), options);
}
