// Turns values into what structured cloning carries without loss, and back.
//
// Plain objects, dates and primitives stand for themselves. Everything else becomes an array that starts with a tag.
import type * as Bson from "bson";
import { Buffer } from "node:buffer";
import { types } from "node:util";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { FarDate } from "../inspect/dates.ts";
import { bsonFromParts, type BsonLibrary, bsonToParts } from "./bson-parts.ts";
import { bareResult, instanceFromParts, type InstanceParts, instanceToParts, isBareResult } from "./instances.ts";
import { refuseOpaque } from "./opaque.ts";
import type { Reference } from "./references.ts";
import { CommandResult, RawDocument } from "./results.ts";
import {
  checkedBigInt,
  checkedDate,
  checkedEntries,
  isStorableFarDate,
  StorableFarDate,
  warnIfSignChanges,
} from "./storable.ts";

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
}

/** Well past the 200 levels that a server accepts, and short of the call stack's end. */
const DEEPEST = 1000;

/** What differs between the two threads. */
export interface Side {
  /** Each thread has its own instance of the library. */
  bson: BsonLibrary;
  referenceOf(value: object): Reference | undefined;
  resolve(reference: Reference): unknown;
  /** Only what the host sends keeps its class. The host builds no class on the sandbox's word. */
  isHost: boolean;
  decodeRaw(bytes: Uint8Array): unknown;
}

type Fields = Record<string, unknown>;

export class Codec {
  readonly #side: Side;

  constructor(side: Side) {
    this.#side = side;
  }

  encode(value: unknown, depth = 0): unknown {
    if (typeof value === "function") return this.#encodeFunction(value, depth);
    if (typeof value === "symbol") throw new MongoshInvalidInputError(`BSON has no type for ${String(value)}`);
    if (typeof value === "bigint" && !this.#side.isHost) return checkedBigInt(value);
    if (typeof value !== "object" || value === null) return value;
    if (depth > DEEPEST) throw new this.#side.bson.BSONError("Cannot convert circular structure to BSON");
    if (Array.isArray(value)) return this.#encodeList(Tag.Array, value, depth);
    const reference = this.#side.referenceOf(value);
    if (reference !== undefined) return [Tag.Reference, reference];
    if (value instanceof FarDate && (this.#side.isHost || isStorableFarDate(this.#side.bson, value))) {
      return [Tag.FarDate, value.milliseconds];
    }
    const { toBSON, _bsontype } = value as Fields;
    const stored = typeof toBSON === "function" && _bsontype === undefined ? toBSON.call(value) : value;
    if (stored !== value) return this.encode(stored, depth + 1);
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) return this.#encodeFields(value, depth);
    if ("_bsontype" in value) return this.#encodeBson(value as Bson.BSONValue, depth);
    return this.#side.isHost ? this.#encodeForSandbox(value, depth) : this.#encodeForServer(value, depth);
  }

  /** Takes over `wire`, which structured cloning has just made. */
  decode(wire: unknown): unknown {
    if (typeof wire !== "object" || wire === null || wire instanceof Date || wire instanceof RegExp) return wire;
    if (Array.isArray(wire)) return this.#decodeTagged(wire);
    const fields = wire as Fields;
    for (const key of Object.keys(fields)) {
      const field = fields[key];
      if (typeof field === "object" && field !== null) fields[key] = this.decode(field);
    }
    return fields;
  }

  /** A function is code for the server, unless it stands for a value, as `MinKey` does. */
  #encodeFunction(value: object, depth: number): unknown {
    const { toBSON } = value as Fields;
    return this.encode(typeof toBSON === "function" ? toBSON.call(value) : new this.#side.bson.Code(`${value}`), depth);
  }

  #encodeList(tag: Tag, items: readonly unknown[], depth: number): unknown[] {
    const wire: unknown[] = [tag];
    for (let index = 0; index < items.length; index++) wire.push(this.encode(items[index], depth + 1));
    return wire;
  }

  #encodeFields(value: object, depth: number): Fields {
    const wire: Fields = {};
    for (const key of Object.keys(value)) {
      const field = this.encode((value as Fields)[key], depth + 1);
      if (key !== "__proto__") wire[key] = field;
      else Object.defineProperty(wire, key, { value: field, enumerable: true, writable: true, configurable: true });
    }
    return wire;
  }

  #encodeBson(value: Bson.BSONValue, depth: number): unknown {
    if (value._bsontype === "Long" && !this.#side.isHost) warnIfSignChanges(value as Bson.Long);
    return this.#encodeList(Tag.Bson, bsonToParts(value), depth);
  }

  /** `types` also knows the values of another realm, such as a `node:vm` context. */
  #encodeForServer(value: object, depth: number): unknown {
    if (value instanceof Date) return checkedDate(value);
    if (value instanceof Map) return this.#encodeList(Tag.Map, checkedEntries(value), depth);
    if (types.isUint8Array(value)) return [Tag.Bytes, bufferOf(value)];
    if (types.isRegExp(value)) return this.encode(this.#serverRegExp(value), depth);
    if (types.isDate(value)) return checkedDate(new Date(value));
    refuseOpaque(value, depth <= 1);
    return this.#encodeFields(value, depth);
  }

  #encodeForSandbox(value: object, depth: number): unknown {
    if (value instanceof Date) return value;
    if (value instanceof RegExp) return storedRegExp(value);
    if (value instanceof Uint8Array) return [Tag.Bytes, bufferOf(value)];
    if (value instanceof Map) return this.#encodeList(Tag.Map, [...value], depth);
    if (value instanceof Set) return this.#encodeList(Tag.Set, [...value], depth);
    if (value instanceof RawDocument) return [Tag.Raw, bufferOf(value.bytes)];
    if (value instanceof CommandResult) return this.#encodeList(Tag.Report, [value.type, value.value], depth);
    if (isBareResult(value)) return [Tag.Result, value.constructor.name, this.#encodeFields(value, depth)];
    return [Tag.Instance, this.encode(instanceToParts(value), depth + 1)];
  }

  /** The library would drop the `s` and `u` flags, and send `g` as the server's `s`, which changes what matches. */
  #serverRegExp({ source, ignoreCase, multiline, dotAll, unicode }: RegExp): Bson.BSONRegExp {
    const flags = [ignoreCase && "i", multiline && "m", dotAll && "s", unicode && "u"];
    return new this.#side.bson.BSONRegExp(source, flags.filter(Boolean).join(""));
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
      case Tag.Map:
        return new Map(this.#decodeList(wire) as [unknown, unknown][]);
      case Tag.Reference:
        return side.resolve(wire[1] as Reference);
      case Tag.Raw:
        return side.decodeRaw(new Uint8Array(wire[1] as ArrayBuffer));
      case Tag.FarDate:
        return new (side.isHost ? StorableFarDate : FarDate)(BigInt(wire[1] as bigint));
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

  #decodeList(wire: unknown[]): unknown[] {
    const items: unknown[] = [];
    for (let index = 1; index < wire.length; index++) items.push(this.decode(wire[index]));
    return items;
  }
}

/** Where a read has the library decode, that takes the server's `s` flag for `g`, which would not be written back. */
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
