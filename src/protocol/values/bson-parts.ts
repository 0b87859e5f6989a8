// BSON values taken apart for the codec, and put together again with the other thread's copy of the bson package.
import type * as Bson from "bson";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { reference } from "../../bson/references.ts";

export type BsonLibrary = typeof Bson.BSON;

interface Parts<Value> {
  take(value: Value): unknown[];
  /** The parts may be forged. The bson package's constructors check them. */
  make(bson: BsonLibrary, ...parts: never[]): unknown;
}

function parts<Value>(take: Parts<Value>["take"], make: Parts<Value>["make"]): Parts<Value> {
  return { take, make };
}

const PARTS: ReadonlyMap<unknown, Parts<never>> = new Map(Object.entries({
  ObjectId: parts<Bson.ObjectId>((id) => [id.toHexString()], (bson, hex: string) => new bson.ObjectId(hex)),
  Long: parts<Bson.Long>(
    ({ low, high, unsigned }) => [low, high, unsigned],
    (bson, low: number, high: number, unsigned: boolean) => bson.Long.fromBits(low, high, unsigned),
  ),
  // Read by `high` and `low`, since a script's own bson may be older than 6, where a Timestamp has no `t` and `i`.
  Timestamp: parts<Bson.Timestamp>(
    ({ high, low }) => [high >>> 0, low >>> 0],
    (bson, t: number, i: number) => new bson.Timestamp({ t, i }),
  ),
  Int32: parts<Bson.Int32>(({ value }) => [value], (bson, value: number) => new bson.Int32(value)),
  Double: parts<Bson.Double>(({ value }) => [value], (bson, value: number) => new bson.Double(value)),
  Decimal128: parts<Bson.Decimal128>(({ bytes }) => [bytes], (bson, bytes: Uint8Array) => new bson.Decimal128(bytes)),
  Binary: parts<Bson.Binary>(
    ({ buffer, position, sub_type }) => [buffer.subarray(0, position), sub_type],
    (bson, bytes: Uint8Array, subtype: number) =>
      subtype === bson.Binary.SUBTYPE_UUID && bytes.length === 16
        ? new bson.UUID(bytes)
        : new bson.Binary(bytes, subtype),
  ),
  Code: parts<Bson.Code>(
    ({ code, scope }) => [code, scope],
    (bson, code: string, scope: Bson.Document | null) => new bson.Code(code, scope),
  ),
  DBRef: parts<Bson.DBRef>(
    ({ collection, oid, db, fields }) => [collection, oid, db, fields],
    reference,
  ),
  BSONRegExp: parts<Bson.BSONRegExp>(
    ({ pattern, options }) => [pattern, options],
    // A stored pattern may have flags that the constructor refuses, such as the old shell's `g`.
    (bson, pattern: string, options: string) =>
      typeof options === "string" && /^[a-z]*$/i.test(options)
        ? Object.assign(new bson.BSONRegExp(pattern), { options })
        : new bson.BSONRegExp(pattern, options),
  ),
  BSONSymbol: parts<Bson.BSONSymbol>(({ value }) => [value], (bson, value: string) => new bson.BSONSymbol(value)),
  MinKey: parts<Bson.MinKey>(() => [], (bson) => new bson.MinKey()),
  MaxKey: parts<Bson.MaxKey>(() => [], (bson) => new bson.MaxKey()),
}));

function partsFor(type: unknown): Parts<never> {
  const found = PARTS.get(type);
  if (found === undefined) throw new MongoshInvalidInputError(`Unknown BSON type: ${String(type)}`);
  return found;
}

export function bsonToParts(value: Bson.BSONValue): unknown[] {
  // A script may have its own copy of bson. In the oldest, `_bsontype` is an own property and the fields differ.
  if (Object.hasOwn(value, "_bsontype")) {
    throw new MongoshInvalidInputError(
      `This ${value._bsontype} is from a bson package that is too old: use bson 5 or later, or the shell's own helpers`,
    );
  }
  const type = value._bsontype as string === "ObjectID" ? "ObjectId" : value._bsontype;
  return [type, ...partsFor(type).take(value as never)];
}

export function bsonFromParts(bson: BsonLibrary, [type, ...rest]: unknown[]): unknown {
  return partsFor(type).make(bson, ...rest as never[]);
}
