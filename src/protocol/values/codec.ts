// Turns values into what structured cloning carries without loss, and back.
//
// Plain objects, dates and primitives stand for themselves. Everything else becomes an array that starts with a tag.
import type * as Bson from "bson";
import { Buffer } from "node:buffer";
import process from "node:process";
import { types } from "node:util";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { asStored, formOf, type Spelling, StoredDocument, StoredType, StoredValue } from "../../base/stored/form.ts";
import { FarDate } from "../../bson/dates.ts";
import { setField } from "../../bson/references.ts";
import {
  checkedBigInt,
  checkedDate,
  checkedEntries,
  checkInstance,
  FOR_SERVER,
  LARGEST_DOCUMENT,
  leastArraySize,
  serverFlags,
  tooLarge,
  warnIfExtendedJson,
  warnIfIllFormed,
  warnIfSignChanges,
} from "../../bson/encoding/storable.ts";
import { Verbatim } from "../../bson/encoding/verbatim.ts";
import type { Reference } from "../references.ts";
import { CommandResult, RawDocument } from "../results.ts";
import { bsonFromParts, type BsonLibrary, bsonToParts } from "./bson-parts.ts";
import { bareResult, instanceFromParts, type InstanceParts, instanceToParts, isBareResult } from "./instances.ts";
import { documentForScript, forDriver, storedBehind, unwrapParts, valueForScript } from "./stored-values.ts";

enum Tag {
  Array,
  Bson,
  Bytes,
  Map,
  Set,
  Reference,
  Instance,
  Report,
  Raw,
  Result,
  FarDate,
  StoredValue,
  StoredDocument,
  PackedArray,
}

/** Well past the 200 levels that a server accepts, and short of the call stack's end. */
const DEEPEST = 1000;
/** A longer list of arguments, such as the operations of a bulk write, is serialized this many at a time. */
const PACK_LENGTH = 2000;
const FOR_SANDBOX: Spelling = { isComplete: true };

/** What differs between the two threads. */
export interface Side {
  /** Each thread has its own instance of the bson package. */
  bson: BsonLibrary;
  referenceOf(value: object): Reference | undefined;
  resolve(reference: Reference): unknown;
  /** Only what the host sends keeps its class. The host never builds a class because a message names it. */
  isHost: boolean;
  decodeRaw?(bytes: Uint8Array): unknown;
  /**
   * Throws after Ctrl+C. If it is given, long lists are serialized in parts, since one long clone cannot be
   * interrupted.
   */
  checkInterrupt?(): void;
}

type Fields = Record<string, unknown>;

/** It takes a while to load, and few scripts need it. */
const v8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

/** The encoding of one value. A getter or `toBSON` within it may start another. */
class Encoding {
  readonly #side: Side;
  /** The object that is being encoded at each depth. */
  readonly #path: object[] = [];
  /** A lower bound on the BSON size of the outermost document so far. Undefined outside a document. */
  #size: number | undefined;
  #objectCount = 0;

  constructor(side: Side) {
    this.#side = side;
  }

  value(value: unknown, depth: number): unknown {
    if (typeof value === "object") return value && this.#object(value, depth);
    if (typeof value === "function") return this.#function(value, depth);
    if (typeof value === "symbol") throw new MongoshInvalidInputError(`BSON has no type for ${String(value)}`);
    if (this.#side.isHost) return value;
    if (typeof value === "string" && this.#size !== undefined) warnIfIllFormed(value);
    return typeof value === "bigint" ? checkedBigInt(value) : value;
  }

  #object(value: object, depth: number): unknown {
    const side = this.#side;
    this.#path[depth] = value;
    if (depth > DEEPEST) throw this.#cycle(depth) ?? this.#tooDeep();
    if ((++this.#objectCount & 1023) === 0) side.checkInterrupt?.();
    const stored = side.isHost ? storedBehind(value) ?? asStored(value, FOR_SANDBOX) : asStored(value, FOR_SERVER);
    if (stored instanceof StoredValue) return this.#storedValue(stored, depth);
    if (stored instanceof StoredDocument) {
      return this.#entries([Tag.StoredDocument, formOf(value)?.repeatedKey], stored, depth);
    }
    return this.#asItIs(stored, depth);
  }

  #asItIs(value: object, depth: number): unknown {
    if (Array.isArray(value)) return this.#array(value, depth);
    const reference = this.#side.referenceOf(value);
    if (reference !== undefined) return [Tag.Reference, reference];
    if (value instanceof FarDate) return [Tag.FarDate, value.milliseconds];
    const { toBSON, _bsontype } = value as Fields;
    const stored = typeof toBSON === "function" && _bsontype === undefined ? toBSON.call(value) : value;
    if (stored !== value) return this.value(stored, depth + 1);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return this.#fields(value, depth);
    if ("_bsontype" in value) return this.#bson(value as Bson.BSONValue, depth);
    return this.#side.isHost ? this.#forSandbox(value, depth) : this.#forServer(value, depth);
  }

  #cycle(depth: number): Error | undefined {
    const path = this.#path.slice(0, depth + 1).filter(Boolean);
    if (new Set(path).size < path.length) {
      return new this.#side.bson.BSONError("Cannot convert circular structure to BSON");
    }
  }

  #tooDeep(): Error {
    return new this.#side.bson.BSONError(
      `A value is nested too deep, by more than ${DEEPEST} levels: MongoDB stores at most 180. Flatten the data`,
    );
  }

  /** Stops a document that cannot fit before it fills the heap, as a sparse array would. */
  #grow(bytes: number, depth: number, arrayLength?: number): void {
    if ((this.#size! += bytes) > LARGEST_DOCUMENT && !this.#side.isHost) {
      throw this.#cycle(depth) ?? tooLarge(arrayLength);
    }
  }

  /** A function is code for the server, unless it stands for a value, as `MinKey` does. */
  #function(value: object, depth: number): unknown {
    const { toBSON } = value as Fields;
    return this.value(typeof toBSON === "function" ? toBSON.call(value) : new this.#side.bson.Code(`${value}`), depth);
  }

  #storedValue({ type, value, bytes }: StoredValue, depth: number): unknown[] {
    const plain = typeof value === "object" && value !== null ? this.#asItIs(value, depth) : value;
    return bytes === undefined ? [Tag.StoredValue, type, plain] : [Tag.StoredValue, type, plain, bufferOf(bytes)];
  }

  #array(items: unknown[], depth: number): unknown[] {
    const size = leastArraySize(items.length);
    if (this.#size !== undefined) this.#grow(size, depth, items.length);
    else if (items.length > PACK_LENGTH && !this.#side.isHost) {
      // Outside a document, a long array may be a list of documents. One with holes is a sparse array instead.
      if (size > LARGEST_DOCUMENT && items.includes(undefined)) throw tooLarge(items.length);
      if (this.#side.checkInterrupt !== undefined) return this.#packedArray(items, depth);
    }
    return this.#list(Tag.Array, items, depth);
  }

  #packedArray(items: unknown[], depth: number): unknown[] {
    const wire: unknown[] = [Tag.PackedArray];
    for (let start = 0; start < items.length; start += PACK_LENGTH) {
      wire.push(bufferOf(v8().serialize(this.#list(Tag.Array, items.slice(start, start + PACK_LENGTH), depth))));
    }
    return wire;
  }

  #list(tag: Tag, items: readonly unknown[], depth: number): unknown[] {
    const wire: unknown[] = [tag];
    for (let index = 0; index < items.length; index++) wire.push(this.value(items[index], depth + 1));
    return wire;
  }

  #field(key: string, value: unknown, depth: number): unknown {
    if (!this.#side.isHost) {
      this.#grow(key.length + 2, depth);
      warnIfIllFormed(key);
      warnIfExtendedJson(this.#path[depth], key);
    }
    return this.value(value, depth + 1);
  }

  #fields(value: object, depth: number): Fields {
    const isOutermost = this.#size === undefined;
    this.#size ??= 0;
    const wire: Fields = {};
    for (const key of Object.keys(value)) setField(wire, key, this.#field(key, (value as Fields)[key], depth));
    if (isOutermost) this.#size = undefined;
    return wire;
  }

  /** Adds each key and its value to `wire`. */
  #entries(wire: unknown[], entries: Map<string, unknown>, depth: number): unknown[] {
    const isOutermost = this.#size === undefined;
    this.#size ??= 0;
    for (const [key, value] of entries) wire.push(this.value(key, depth + 1), this.#field(key, value, depth));
    if (isOutermost) this.#size = undefined;
    return wire;
  }

  #bson(value: Bson.BSONValue, depth: number): unknown {
    if (value._bsontype === "Long" && !this.#side.isHost) warnIfSignChanges(value as Bson.Long);
    return this.#list(Tag.Bson, bsonToParts(value), depth);
  }

  /**
   * `node:util`'s `types`, unlike `instanceof`, also recognizes values from another realm, such as a `node:vm` context.
   */
  #forServer(value: object, depth: number): unknown {
    if (value instanceof Date) return checkedDate(value);
    if (value instanceof Map) return this.#entries([Tag.Map], checkedEntries(value), depth);
    if (types.isUint8Array(value)) return [Tag.Bytes, bufferOf(value)];
    if (types.isRegExp(value)) {
      return this.#bson(new this.#side.bson.BSONRegExp(value.source, serverFlags(value)), depth);
    }
    if (types.isDate(value)) return checkedDate(new Date(value));
    if (types.isBoxedPrimitive(value)) return this.value(value.valueOf(), depth + 1);
    checkInstance(value, depth <= 1);
    return this.#fields(value, depth);
  }

  #forSandbox(value: object, depth: number): unknown {
    if (value instanceof Date) return value;
    if (value instanceof RegExp) return storedRegExp(value);
    if (value instanceof Uint8Array) return [Tag.Bytes, bufferOf(value)];
    if (value instanceof Map) return this.#entries([Tag.Map], value, depth);
    if (value instanceof Set) return this.#list(Tag.Set, [...value], depth);
    if (value instanceof RawDocument) return [Tag.Raw, bufferOf(value.bytes)];
    if (value instanceof CommandResult) return this.#list(Tag.Report, [value.type, value.value], depth);
    if (isBareResult(value)) return [Tag.Result, value.constructor.name, this.#fields(value, depth)];
    return [Tag.Instance, this.value(instanceToParts(value), depth + 1)];
  }
}

export class Codec {
  readonly #side: Side;

  constructor(side: Side) {
    this.#side = side;
  }

  /** `depth` says how deep the value lies in the arguments of a call. */
  encode(value: unknown, depth = 0): unknown {
    return new Encoding(this.#side).value(value, depth);
  }

  /** Decodes in place, so `wire` must be a fresh copy, as structured cloning makes. */
  decode(wire: unknown): unknown {
    return bare(this.#decode(wire));
  }

  /** In the sandbox this may give a `StoredValue`, for the document or array around it to remember. */
  #decode(wire: unknown): unknown {
    if (typeof wire !== "object" || wire === null || wire instanceof Date || wire instanceof RegExp) return wire;
    if (Array.isArray(wire)) return this.#decodeTagged(wire);
    const fields = wire as Fields;
    let hasWrapped = false;
    for (const key of Object.keys(fields)) {
      const field = fields[key];
      if (typeof field !== "object" || field === null) continue;
      if ((fields[key] = this.#decodeField(key, field)) instanceof StoredValue) hasWrapped = true;
    }
    return hasWrapped ? unwrapParts(fields) : fields;
  }

  #decodeField(key: unknown, wire: unknown): unknown {
    const value = this.#decode(wire);
    if (value instanceof Verbatim) value.key = String(key);
    return value;
  }

  #decodeTagged(wire: unknown[]): unknown {
    const side = this.#side;
    switch (wire[0]) {
      case Tag.Array:
        return this.#decodeList(wire);
      case Tag.Bson:
        return bsonFromParts(side.bson, this.#decodeList(wire));
      case Tag.Bytes:
        return Buffer.from(wire[1] as ArrayBuffer);
      case Tag.Map: {
        const map = this.#decodeEntries(new Map(), wire, 1);
        for (const [key, value] of map) map.set(key, bare(value));
        return map;
      }
      case Tag.Reference:
        return side.resolve(wire[1] as Reference);
      case Tag.Raw:
        return side.decodeRaw?.(new Uint8Array(wire[1] as ArrayBuffer));
      case Tag.FarDate:
        return this.#decodeFarDate(BigInt(wire[1] as bigint));
      case Tag.StoredValue:
        return this.#decodeStoredValue(wire);
      case Tag.StoredDocument: {
        const fields = this.#decodeEntries(new StoredDocument(), wire, 2);
        return side.isHost ? fields : documentForScript(side.bson, fields, wire[1] as string | undefined);
      }
      case Tag.PackedArray:
        return wire.slice(1).flatMap((pack) => this.#decode(v8().deserialize(new Uint8Array(pack as ArrayBuffer))));
    }
    if (!side.isHost) {
      const items = this.#decodeList(wire);
      if (wire[0] === Tag.Set) return new Set(items);
      if (wire[0] === Tag.Report) return new CommandResult(items[0] as string, items[1]);
      if (wire[0] === Tag.Result) return bareResult(items[0] as string, items[1] as Fields);
      if (wire[0] === Tag.Instance) return instanceFromParts(items[0] as InstanceParts);
    }
    throw new MongoshInvalidInputError("A message between the shell's threads is malformed");
  }

  #decodeFarDate(milliseconds: bigint): object {
    const date = new FarDate(milliseconds);
    if (!this.#side.isHost) return date;
    const bytes = new Uint8Array(this.#side.bson.Long.fromBigInt(milliseconds).toBytesLE());
    return forDriver(this.#side.bson, new StoredValue(StoredType.Date, date, bytes));
  }

  #decodeStoredValue([, type, plain, buffer]: unknown[]): unknown {
    const bytes = buffer === undefined ? undefined : new Uint8Array(buffer as ArrayBuffer);
    const stored = new StoredValue(type as StoredType, this.decode(plain), bytes);
    return this.#side.isHost ? forDriver(this.#side.bson, stored) : valueForScript(stored);
  }

  #decodeList(wire: unknown[]): unknown[] {
    const items: unknown[] = [];
    let hasWrapped = false;
    for (let index = 1; index < wire.length; index++) {
      const item = this.#decode(wire[index]);
      if (item instanceof StoredValue) hasWrapped = true;
      items.push(item);
    }
    return hasWrapped ? unwrapParts(items) : items;
  }

  #decodeEntries<Entries extends Map<unknown, unknown>>(entries: Entries, wire: unknown[], start: number): Entries {
    for (let index = start; index < wire.length; index += 2) {
      const key = this.decode(wire[index]);
      entries.set(key, this.#decodeField(key, wire[index + 1]));
    }
    return entries;
  }
}

/** What the host would decode from a script's value, for callers that are on the driver's own thread. */
export function copyForDriver(
  side: Pick<Side, "bson" | "referenceOf" | "resolve">,
  value: unknown,
  depth = 0,
): unknown {
  const wire = new Codec({ ...side, isHost: false }).encode(value, depth);
  return new Codec({ ...side, isHost: true }).decode(wire);
}

function bare(value: unknown): unknown {
  return value instanceof StoredValue ? value.value : value;
}

/** Where the bson package has decoded a pattern, it has turned the server's `s` flag into `g`. This turns it back. */
function storedRegExp(read: RegExp): RegExp {
  return read.global && !read.dotAll ? new RegExp(read.source, read.flags.replace("g", "s")) : read;
}

/**
 * Bytes cross as a bare buffer of just their size. A view would bring along the pool that it lies in, and Deno looks
 * at each of a view's elements when a blocked thread takes the message.
 */
function bufferOf(bytes: Uint8Array): ArrayBufferLike {
  return bytes.length === bytes.buffer.byteLength ? bytes.buffer : new Uint8Array(bytes).buffer;
}
