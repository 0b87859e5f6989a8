// Checks for values that the bson package would silently change on their way to the server, or refuse with an unclear
// error.
import { types } from "node:util";
import type { Long } from "bson";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { formOf, type Spelling } from "../../base/stored/form.ts";
import { warnOnce } from "../warnings.ts";

/** The most bytes that MongoDB takes in one document. */
export const LARGEST_DOCUMENT = 16 * 1024 * 1024;

/** The options of `asStored` for a value that is being sent to the server. */
export const FOR_SERVER: Spelling = { warn: warnOnce };

/** The keys of Extended JSON, less `$regex`, which is a query operator too. */
const WRAPPER_KEYS: ReadonlySet<string> = new Set(
  `$oid $date $numberInt $numberLong $numberDouble $numberDecimal $binary $uuid $timestamp $regularExpression
  $minKey $maxKey $symbol $code $dbPointer $undefined`.split(/\s+/),
);

/** The least bytes of an array: a type, an index and a zero for each item. */
export function leastArraySize(length: number): number {
  let size = 3 * length;
  for (let power = 10; power < length; power *= 10) size += length - power;
  return size;
}

/** The error for a document that is too large, perhaps on account of an array with `length` items. */
export function tooLarge(length = 0): RangeError {
  return new RangeError(
    leastArraySize(length) > LARGEST_DOCUMENT
      ? `An array of length ${length} is too large: MongoDB takes at most 16 MiB, and stores each gap of a sparse ` +
        "array as null. For large numbers as keys, use an object"
      : "A document is too large: MongoDB takes at most 16 MiB. Split the data up",
  );
}

/** The bson package would store an invalid date as the first instant of 1970. */
export function checkedDate(date: Date): Date {
  if (!Number.isNaN(date.getTime())) return date;
  throw new MongoshInvalidInputError("Cannot send an Invalid Date to the server: check the text that it was made from");
}

/** The bson package would keep only the low 64 bits. */
export function checkedBigInt(integer: bigint): bigint {
  if (BigInt.asIntN(64, integer) === integer) return integer;
  throw new MongoshInvalidInputError(
    `Cannot send ${integer} to the server, as it does not fit a 64-bit integer: use Decimal128("${integer}")`,
  );
}

/** Warns that an unsigned Long of 2^63 or more is stored as a negative one. It is no error: it may be a bit mask. */
export function warnIfSignChanges(long: Long): void {
  if (!long.unsigned || long.high >= 0) return;
  warnOnce(
    "unsigned Long",
    `BSON has no unsigned integers, so ${long.toString()} is sent as ${long.toSigned().toString()}: ` +
      "use Decimal128 to keep the number, or .toSigned() to send its bits",
  );
}

/** Warns of a lone surrogate, which UTF-8 cannot encode. */
export function warnIfIllFormed(text: string): void {
  if (text.isWellFormed()) return;
  warnOnce(
    "lone surrogate",
    "A string holds half of a surrogate pair, as when slice() cuts an emoji in two, and is sent with \ufffd in its " +
      "place: cut [...text] instead, or call text.toWellFormed() to accept that",
  );
}

/**
 * Warns of a key such as `$oid`, which suggests unparsed Extended JSON, unless the document was read from the server.
 */
export function warnIfExtendedJson(document: object, key: string): void {
  if (key.charCodeAt(0) !== 0x24 || !WRAPPER_KEYS.has(key) || formOf(document) !== undefined) return;
  warnOnce(
    "Extended JSON",
    `{ ${key}: … } is Extended JSON, but is sent as a sub-document, and not as the value that it stands for: ` +
      "pass the data through EJSON.deserialize() first, or read its text with EJSON.parse()",
  );
}

/** The flags of a pattern for the server. The bson package would drop `s` and `u`, and send `g` as the server's `s`. */
export function serverFlags(pattern: RegExp): string {
  // `g` and `d` change only what JavaScript reports of a match, but these change what matches.
  const lost = /[vy]/.exec(pattern.flags)?.[0];
  if (lost !== undefined) {
    warnOnce(
      `flag ${lost}`,
      `The server has no flag "${lost}", so ${pattern} is sent without it: ` +
        (lost === "y" ? "use ^ to match at the start" : 'use "u", and write the pattern without set operations'),
    );
  }
  return pattern.flags.replace(/[^imsu]/g, "");
}

/** The entries of a `Map` that stands for a document. */
export function checkedEntries(map: Map<unknown, unknown>): Map<string, unknown> {
  for (const key of map.keys()) {
    if (typeof key === "string") continue;
    throw new TypeError(`A Map's keys become the names of fields, but one is of type ${typeof key}: use String(key)`);
  }
  return map as Map<string, unknown>;
}

/** A `{}` of another realm, or an object whose only ancestor is an empty one. */
function isBare(value: object): boolean {
  const parent = Object.getPrototypeOf(value);
  return Object.getPrototypeOf(parent) === null && Object.keys(parent).length === 0;
}

function adviceFor(value: object): string {
  if (value instanceof Promise) return "await it first";
  if (value instanceof ArrayBuffer) return "wrap it in Buffer.from()";
  return Symbol.iterator in value ? "make an array of it, with [...value]" : "copy its content into a plain object";
}

/**
 * An Error's message is not enumerable, and so is not stored. This only warns, so that `insertOne({ error })` in a
 * catch block does not throw again.
 */
function warnIfMessageIsLost(error: Error): void {
  const keys = Object.keys(error);
  if (keys.includes("message") || keys.includes("errorResponse")) return;
  warnOnce(
    "Error",
    "An Error is sent without its name, message and stack, which are no fields of its own: " +
      "store { ...error, name: error.name, message: error.message }",
  );
}

/**
 * BSON sees only the own fields of an instance of a class. This throws if that would lose all its content, since `{}`
 * as a filter matches every document, and warns if it would lose a part or its shape.
 */
export function checkInstance(value: object, isArgument: boolean): void {
  if (value instanceof Error && !isArgument) return warnIfMessageIsLost(value);
  const kind = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] ?? value.constructor?.name;
  if (types.isTypedArray(value) && value.length > 0) {
    if (leastArraySize(value.length) > LARGEST_DOCUMENT) throw tooLarge();
    return warnOnce(
      "typed array",
      `A ${kind} is sent as a document with numbered fields: use Array.from(value) for an array, or ` +
        "Buffer.from(value.buffer) for its bytes",
    );
  }
  const isContainer = value instanceof Promise || types.isSet(value) || types.isMap(value);
  if (!isContainer && (Object.keys(value).length > 0 || isBare(value))) return;
  throw new MongoshInvalidInputError(
    `Cannot send this ${kind || "object"} to the server, where it would arrive as {}: ${adviceFor(value)}`,
  );
}
