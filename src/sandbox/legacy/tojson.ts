// Values as the old `mongo` shell wrote them: text that reads back as the same value.
import type * as Bson from "bson";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { FarDate } from "../../bson/dates.ts";
import { uuidText } from "../../inspect/bson-text.ts";
import { allowInterrupt } from "../../inspect/interrupt.ts";
import { describe } from "../calls/remote.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";
import { CursorProxy } from "../proxies/cursor-reader.ts";
import { isShellFunction } from "./shell-functions.ts";

/** A value whose text is shorter than this stays on one line. */
const LINE_WIDTH = 80;

const quote = JSON.stringify;
const isBoxed = (value: object): boolean =>
  value instanceof String || value instanceof Number || value instanceof Boolean;

/** A literal, if JavaScript reads that as the same pattern. */
function patternText({ pattern, options }: Bson.BSONRegExp): string {
  try {
    if (new RegExp(pattern, options).source === pattern) return `/${pattern}/${options}`;
  } catch { /* The server's syntax is wider than JavaScript's. */ }
  return `BSONRegExp(${quote(pattern)}, ${quote(options)})`;
}

function dateText(date: Date): string {
  if (date instanceof FarDate) return `ISODate(NumberLong("${date.milliseconds}"))`;
  return Number.isNaN(date.getTime()) ? "new Date(NaN)" : `ISODate("${date.toISOString().replace(".000Z", "Z")}")`;
}

function bsonText(value: Bson.BSONValue): string {
  switch (value._bsontype) {
    case "ObjectId":
      return `ObjectId("${(value as Bson.ObjectId).toHexString()}")`;
    case "Long": {
      const long = value as Bson.Long;
      return Math.abs(long.toNumber()) < 2 ** 31
        ? `NumberLong(${long.toString()})`
        : `NumberLong("${long.toString()}")`;
    }
    case "Int32":
      return `NumberInt(${(value as Bson.Int32).value})`;
    case "Double":
      return `${(value as Bson.Double).value}`;
    case "Decimal128":
      return `NumberDecimal("${value.toString()}")`;
    case "Timestamp":
      return `Timestamp(${(value as Bson.Timestamp).high >>> 0}, ${(value as Bson.Timestamp).low >>> 0})`;
    case "Binary": {
      const binary = value as Bson.Binary;
      const uuid = uuidText(binary);
      return uuid ? `UUID("${uuid}")` : `BinData(${binary.sub_type},"${binary.toString("base64")}")`;
    }
    case "DBRef": {
      const { collection, oid, db, fields } = value as Bson.DBRef;
      const rest = Object.keys(fields).length > 0 ? [db, fields] : db ? [db] : [];
      return `DBRef(${[collection, oid, ...rest].map(tojsononeline).join(", ")})`;
    }
    case "Code": {
      const { code, scope } = value as Bson.Code;
      return `Code(${quote(code)}${scope ? `, ${tojsononeline(scope)}` : ""})`;
    }
    case "BSONRegExp":
      return patternText(value as Bson.BSONRegExp);
    case "MinKey":
      return '{ "$minKey" : 1 }';
    case "MaxKey":
      return '{ "$maxKey" : 1 }';
    default:
      return quote(value.toString());
  }
}

/** A script's function is written as its source, and the shell's as a built-in's is. */
function functionText(code: { name: string }): string {
  return isShellFunction(code) ? `function ${code.name}() { [native code] }` : String(code);
}

/** `indent` is undefined for one line. */
function write(value: unknown, indent: string | undefined, ancestors: unknown[]): string {
  allowInterrupt();
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `NumberLong("${value}")`;
  // MinKey and MaxKey may be written without a call.
  if (typeof value === "function") {
    return "toBSON" in value ? tojsononeline((value.toBSON as () => unknown)()) : functionText(value);
  }
  const proxy = ApiProxy.behind(value);
  if (CursorProxy.is(proxy)) {
    throw new MongoshInvalidInputError("tojson() cannot write a cursor: call toArray() on it first");
  }
  if (proxy !== undefined) {
    return proxy.toString === Object.prototype.toString ? write(describe(proxy), indent, []) : String(proxy);
  }
  if (typeof value !== "object" || value === null || value instanceof RegExp) return String(value);
  if (isBoxed(value)) return write(value.valueOf(), indent, ancestors);
  if (value instanceof Uint8Array) return `BinData(0,"${value.toBase64()}")`;
  if (value instanceof Date) return dateText(value);
  if (bsonTypeOf(value) !== undefined) return bsonText(value as Bson.BSONValue);
  if (value instanceof Error) return String(value);
  if (ancestors.includes(value)) {
    throw new MongoshInvalidInputError("tojson() cannot write a value that contains itself");
  }
  if (value instanceof Set) return `new Set(${write([...value], indent, [...ancestors, value])})`;
  const inner = indent === undefined ? undefined : `${indent}\t`;
  const part = (each: unknown): string => write(each, inner, [...ancestors, value]);
  const [open, close, parts] = Array.isArray(value) ? ["[", "]", Array.from(value, part)] : [
    "{",
    "}",
    (value instanceof Map ? [...value] : Object.entries(value)).map(([key, each]) =>
      `${quote(`${key}`)} : ${part(each)}`
    ),
  ];
  if (parts.length === 0) return `${open} ${close}`;
  if (inner === undefined) return `${open} ${parts.join(", ")} ${close}`;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function tojsononeline(value: unknown): string {
  return write(value, undefined, []);
}

export function tojson(value: unknown, indent?: unknown, oneLine?: unknown): string {
  // As a callback of `map`, this gets an index and the array, so only a true boolean or a string counts as an option.
  if (oneLine === true) return tojsononeline(value);
  const margin = typeof indent === "string" ? indent : "";
  const lines = write(value, margin, []);
  return lines.length < LINE_WIDTH && margin === "" && oneLine !== false ? tojsononeline(value) : lines;
}
