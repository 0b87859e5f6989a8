// Encodes a script's documents once, into the bytes that the server gets. Rare types are left to the bson package.
import { BSON, BSONType, calculateObjectSize, Double, Int32, Long, ObjectId, serialize } from "bson";
import { asStored, StoredDocument, StoredType, StoredValue } from "../../base/stored/form.ts";
import { FarDate } from "../dates.ts";
import {
  FOR_SERVER,
  LARGEST_DOCUMENT,
  leastArraySize,
  tooLarge,
  warnIfExtendedJson,
  warnIfIllFormed,
} from "./storable.ts";
import { ONLY_FIELD_TYPE_AT, ONLY_FIELD_VALUE_AT, Verbatim } from "./verbatim.ts";

type Fields = Record<string, unknown>;

/** Turns a value that is not plain data into what the bson package can serialize, or throws if it cannot. */
export type Simplify = (value: unknown, depth: number) => unknown;

/** Values nested deeper than this go to `Simplify`, which detects cycles. */
const DEEPEST = 200;
/** For longer strings, `TextEncoder` copies faster than a loop does. */
const LONGEST_LOOP = 64;
/** Room for the largest value of fixed size, and for the bytes around a string or a document. */
const SLACK = 32;
/** A document over 16 MiB but under this size is still encoded, so that scripts get the driver's own error for it. */
const MOST_ENCODED = 2 * LARGEST_DOCUMENT;

const utf8 = new TextEncoder();
const { getPrototypeOf, prototype: PLAIN } = Object;
const { hasOwnProperty } = PLAIN;

/** The bson package has this method too, which writes an id without making a buffer for it. */
type WritableId = ObjectId & { serializeInto(bytes: Uint8Array, offset: number): number };

/** Whether a value is a plain object that is stored as its own fields: it has no `toBSON`, and is no BSON value. */
export function isPlainDocument(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && getPrototypeOf(value) === PLAIN &&
    (value as Fields).toBSON === undefined && (value as Fields)._bsontype === undefined;
}

function serializeAsOnlyField(value: unknown): Uint8Array {
  try {
    return serialize({ "": value }, { ignoreUndefined: false });
  } catch (error) {
    // The bson package has a buffer of 17 MiB, and says no more than that an offset is past its end.
    const size = error instanceof RangeError ? calculateObjectSize({ "": value }) : 0;
    if (size <= LARGEST_DOCUMENT) throw error;
    throw new RangeError(`A value of ${size} bytes is too large: MongoDB takes at most 16 MiB. Split the data up`);
  }
}

/**
 * A copy for which `calculateObjectSize` gives the stored size: a whole double counts 8 bytes, say. A cycle is left in,
 * for the bson package to report.
 */
function sizedAsStored(value: unknown, ancestors: Set<object>): unknown {
  if (typeof value !== "object" || value === null || ancestors.has(value) || ancestors.size > DEEPEST) return value;
  if (value instanceof FarDate) return new Date(0);
  const stored = value instanceof StoredValue ? value : asStored(value, {});
  if (stored instanceof StoredValue) return stored.bytes ? new Verbatim(BSON, stored) : new Double(0);
  const sized = (part: unknown): unknown => sizedAsStored(part, ancestors);
  let copy: unknown = stored;
  ancestors.add(value);
  if (Array.isArray(stored)) {
    if (leastArraySize(stored.length) > MOST_ENCODED && stored.includes(undefined)) throw tooLarge(stored.length);
    copy = stored.map(sized);
  } else if (stored instanceof Map || isPlainDocument(stored)) {
    copy = new Map(
      Array.from(stored instanceof Map ? stored : Object.entries(stored), ([key, part]) => [key, sized(part)]),
    );
  }
  ancestors.delete(value);
  return copy;
}

/** The bytes that a document would take, also if that is more than MongoDB allows. */
export function storedSize(document: object, serializeFunctions = false): number {
  return calculateObjectSize(sizedAsStored(document, new Set()) as Fields, { serializeFunctions });
}

/** Encodes documents one after another into one buffer. As the driver does, it stores `undefined` as null. */
export class DocumentEncoder {
  bytes: Uint8Array<ArrayBuffer> = new Uint8Array(1024);
  length = 0;
  #view = new DataView(this.bytes.buffer);
  readonly #simplify: Simplify;
  /** The document that is being added, and where it starts. */
  #added: Fields = {};
  #addedAt = 0;

  constructor(simplify: Simplify) {
    this.#simplify = simplify;
  }

  /** Adds a document, with a new `_id` if it has none, and gives its `_id`. The document itself is not changed. */
  add(document: Fields): unknown {
    this.#added = document;
    const start = this.#addedAt = this.length;
    const stored = asStored(document, FOR_SERVER) as Fields | StoredDocument;
    const given = hasOwnProperty.call(document, "_id") ? document._id : undefined;
    const id = given === undefined ? new ObjectId() : given;
    this.#open();
    if (given !== undefined) this.#fields(stored, document, 1);
    else if (stored instanceof StoredDocument) this.#fields(stored.set("_id", id), document, 1);
    else if (hasOwnProperty.call(document, "_id")) this.#fields({ ...stored, _id: id }, document, 1);
    else {
      this.#fields(stored, document, 1);
      this.#element("_id", id, 2);
    }
    this.#close(start);
    return id;
  }

  #reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    // Memory that is never written to costs nothing, and each move costs a copy.
    const larger = new Uint8Array((this.length + count) * (this.length < 1 << 26 ? 4 : 1.5));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
    this.#view = new DataView(larger.buffer);
  }

  /** Starts a document, or an array of `length` items. */
  #open(length = 0): number {
    if (this.length - this.#addedAt + leastArraySize(length) > MOST_ENCODED) {
      // If a cycle is what made the document so large, this throws an error that says so.
      this.#simplify(this.#added, 2);
      throw tooLarge(length);
    }
    this.#reserve(SLACK);
    return (this.length += 4) - 4;
  }

  #close(start: number): void {
    this.#reserve(1);
    this.bytes[this.length++] = 0;
    this.#view.setInt32(start, this.length - start, true);
  }

  #int32(value: number): void {
    this.#view.setInt32(this.length, value, true);
    this.length += 4;
  }

  #double(value: number): number {
    this.#view.setFloat64(this.length, value, true);
    this.length += 8;
    return BSONType.double;
  }

  /**
   * Writes a zero-terminated string, and reserves `SLACK` after it. Returns true if it is short ASCII without a zero
   * byte.
   */
  #text(text: string): boolean {
    const count = text.length;
    this.#reserve(count * 3 + SLACK);
    const { bytes, length: start } = this;
    let index = 0;
    if (count <= LONGEST_LOOP) {
      for (let code; index < count && (code = text.charCodeAt(index)) < 0x80 && code !== 0; index++) {
        bytes[start + index] = code;
      }
    }
    const isSimple = index === count;
    if (!isSimple) warnIfIllFormed(text);
    const end = start + (isSimple ? count : utf8.encodeInto(text, bytes.subarray(start)).written);
    bytes[end] = 0;
    this.length = end + 1;
    return isSimple;
  }

  #element(key: string, value: unknown, depth: number): void {
    const typeAt = this.length++;
    // A name cannot hold a zero byte: let the bson package throw its usual error.
    if (!this.#text(key) && key.includes("\0")) serialize({ [key]: null });
    const type = this.#value(value, depth);
    this.bytes[typeAt] = type;
  }

  /** Writes a value, and gives its type. */
  #value(value: unknown, depth: number): number {
    if (typeof value === "string") {
      const start = (this.length += 4) - 4;
      this.#text(value);
      this.#view.setInt32(start, this.length - start - 4, true);
      return BSONType.string;
    }
    if (typeof value === "number") {
      if ((value | 0) !== value || Object.is(value, -0)) return this.#double(value);
      this.#int32(value);
      return BSONType.int;
    }
    if (typeof value === "boolean") {
      this.bytes[this.length++] = value ? 1 : 0;
      return BSONType.bool;
    }
    if (value === null || value === undefined) return BSONType.null;
    if (typeof value !== "object" || depth > DEEPEST) return this.#rareValue(value, depth);
    const stored = asStored(value, FOR_SERVER);
    if (Array.isArray(stored)) return this.#array(stored, depth);
    if (!isPlainDocument(stored) && !(stored instanceof StoredDocument)) return this.#instance(stored, depth);
    const start = this.#open();
    this.#fields(stored, value, depth);
    this.#close(start);
    return BSONType.object;
  }

  #array(items: unknown[], depth: number): number {
    const start = this.#open(items.length);
    for (let index = 0; index < items.length; index++) this.#element(`${index}`, items[index], depth + 1);
    this.#close(start);
    return BSONType.array;
  }

  /** Writes `fields`, which is what `asStored` returned for `source`. */
  #fields(fields: Fields | StoredDocument, source: object, depth: number): void {
    if (fields instanceof StoredDocument) return fields.forEach((value, key) => this.#element(key, value, depth + 1));
    for (const key in fields) {
      if (!hasOwnProperty.call(fields, key)) continue;
      warnIfExtendedJson(source, key);
      this.#element(key, fields[key], depth + 1);
    }
  }

  #storedValue({ type, value, bytes }: StoredValue, depth: number): number {
    if (bytes !== undefined) this.#bytes(bytes);
    else if (type === StoredType.Double) this.#double(value as number);
    else this.#instance(Long.fromNumber(value as number), depth);
    return type;
  }

  #bytes(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  #instance(value: object, depth: number): number {
    if (value instanceof ObjectId) {
      this.length += (value as WritableId).serializeInto(this.bytes, this.length);
      return BSONType.objectId;
    }
    if (value instanceof StoredValue) return this.#storedValue(value, depth);
    if (value instanceof FarDate) {
      this.#view.setBigInt64(this.length, value.milliseconds, true);
      this.length += 8;
      return BSONType.date;
    }
    if (value instanceof Date && !("toBSON" in value) && !Number.isNaN(value.getTime())) {
      const time = value.getTime();
      this.#int32(time | 0);
      this.#int32(Math.floor(time / 2 ** 32));
      return BSONType.date;
    }
    // A Timestamp is an unsigned Long too.
    if (value instanceof Long && !value.unsigned) {
      this.#int32(value.low);
      this.#int32(value.high);
      return BSONType.long;
    }
    if (value instanceof Double) return this.#double(value.value);
    if (!(value instanceof Int32)) return this.#rareValue(value, depth);
    this.#int32(value.value);
    return BSONType.int;
  }

  #rareValue(value: unknown, depth: number): number {
    const wrapped = serializeAsOnlyField(this.#simplify(value, depth));
    this.#bytes(wrapped.subarray(ONLY_FIELD_VALUE_AT, -1));
    return wrapped[ONLY_FIELD_TYPE_AT];
  }
}
