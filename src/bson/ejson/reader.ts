// Reads Extended JSON with every digit of 64-bit integers, and refuses wrappers whose contents would be changed.
import * as bson from "bson";
import { fitsNumber } from "./writer.ts";
import { excerpt } from "../helpers/arguments.ts";
import { base64Bytes } from "../helpers/binaries.ts";
import { dateAt, isRealDay } from "../dates.ts";
import { decimalParts } from "../helpers/numbers.ts";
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

function int64(integer: bigint, { relaxed, useBigInt64 }: ReadOptions): unknown {
  if (useBigInt64) return integer;
  return relaxed && fitsNumber(String(integer)) ? Number(integer) : Long.fromBigInt(integer);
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
    return relaxed ? Number(digits) : new bson.Double(Number(digits));
  },
  $minKey: () => new bson.MinKey(),
  $maxKey: () => new bson.MaxKey(),
  $undefined: ({ $undefined }) => $undefined ? null : undefined,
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
  $dbPointer({ $dbPointer }, options) {
    const pointer = revive($dbPointer, options);
    if (pointer instanceof bson.DBRef) return pointer;
    throw refusal("$dbPointer", $dbPointer, "{ $ref, $id }");
  },
}));

const COMPANIONS: Record<string, string> = { $binary: "$type", $regex: "$options", $code: "$scope" };

function strayKey(wrapper: bson.Document, key: string): string | undefined {
  return Object.keys(wrapper).find((other) => other !== key && other !== COMPANIONS[key]);
}

function reviveNumber(number: number, options: ReadOptions): unknown {
  if (options.relaxed || options.legacy) return number;
  if (!Number.isInteger(number) || Object.is(number, -0) || Math.abs(number) >= 2 ** 63) return new bson.Double(number);
  return (number | 0) === number ? new bson.Int32(number) : int64(BigInt(number), options);
}

function revive(value: unknown, options: ReadOptions): unknown {
  if (typeof value === "number") return reviveNumber(value, options);
  if (typeof value === "bigint") return int64(value, options);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => revive(item, options));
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
  for (const key of keys) setField(document, key, revive(document[key], options));
  return asReference(bson, document) ?? document;
}

/** Parses JSON, and hands the digits of each 64-bit integer that a number would change to `keep`. */
export function parseKeepingDigits(json: string, keep: (digits: string) => unknown): unknown {
  // A reviver makes parsing several times slower, and most text has no such integer.
  if (!/(?:^|[\s:,[-])\d{16}/.test(json)) return JSON.parse(json);
  return JSON.parse(json, (_key: string, value: unknown, context?: { source?: string }) => {
    const digits = context?.source ?? "";
    if (typeof value !== "number" || !/^-?\d{16,19}$/.test(digits) || fitsNumber(digits)) return value;
    return BigInt.asIntN(64, BigInt(digits)) === BigInt(digits) ? keep(digits) : value;
  });
}

/** The value that Extended JSON text stands for. */
export function readEjson(json: string, options: ReadOptions): unknown {
  return revive(parseKeepingDigits(json, BigInt), options);
}
