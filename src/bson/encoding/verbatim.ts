// Has the bson package, and so the driver, write a value that it has no class for: undefined, a DB pointer, a far date.
//
// The package has no public way to do that. But it lets an ObjectId write its own bytes, and it sizes a value by one
// tag and writes it by another. So this value is sized as binary data and written as an ObjectId, and then corrects
// the type. The first one that is made checks that the package still works so.
import type { BSON } from "bson";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { StoredType, StoredValue } from "../../base/stored/form.ts";

type BsonPackage = typeof BSON;

const OBJECT_ID = 0x07;
/** The size and the subtype that come before binary data. */
const BINARY_HEADER = 5;
/** In `{ "": value }`, the size, the type and the empty name come before the value. */
export const ONLY_FIELD_TYPE_AT = 4;
export const ONLY_FIELD_VALUE_AT = 6;

const TAG = Symbol.for("@@mdb.bson.type");
const VERSION = Symbol.for("@@mdb.bson.version");
let isPackageChecked = false;

/**
 * Whether the bytes are exactly one value of the type. Extra bytes could add fields to a command, unseen by the guards.
 */
function isOneValue(bson: BsonPackage, type: number, bytes: Uint8Array): boolean {
  if (StoredType[type] === undefined) return false;
  const wrapped = new Uint8Array(ONLY_FIELD_VALUE_AT + bytes.length + 1);
  new DataView(wrapped.buffer).setInt32(0, wrapped.length, true);
  wrapped[ONLY_FIELD_TYPE_AT] = type;
  wrapped.set(bytes, ONLY_FIELD_VALUE_AT);
  try {
    const [[, , , , length]] = bson.onDemand.parseToElements(wrapped);
    return length === bytes.length;
  } catch {
    return false;
  }
}

/** A value that is serialized as the given bytes. */
export class Verbatim {
  /** The name of the field that holds it, if that is not an index. */
  key = "";
  readonly stored: Required<StoredValue>;
  readonly #version: unknown;

  constructor(bson: BsonPackage, { type, value, bytes }: StoredValue) {
    if (!(bytes instanceof Uint8Array) || !isOneValue(bson, type, bytes)) {
      throw new MongoshInvalidInputError("The stored bytes of a value are not BSON");
    }
    this.stored = new StoredValue(type, value, bytes) as Required<StoredValue>;
    this.#version = Reflect.get(bson.ObjectId.prototype, VERSION);
    if (!isPackageChecked) checkPackage(bson);
  }

  get _bsontype(): string {
    return "Binary";
  }

  get position(): number {
    return this.stored.bytes.length - BINARY_HEADER;
  }

  get [TAG](): string {
    return "ObjectId";
  }

  get [VERSION](): unknown {
    return this.#version;
  }

  /** Called just after the type and the field's name have been written. */
  serializeInto(buffer: Uint8Array, offset: number): number {
    const { type, bytes } = this.stored;
    let typeAt = offset;
    // Search back for the type byte, skipping each 0x07 that is part of the field's name.
    for (const _ of this.key.split(String.fromCharCode(OBJECT_ID))) typeAt = buffer.lastIndexOf(OBJECT_ID, typeAt - 1);
    buffer[typeAt] = type;
    buffer.set(bytes, offset);
    return bytes.length;
  }
}

function checkPackage(bson: BsonPackage): void {
  isPackageChecked = true;
  const probe = { a: new Verbatim(bson, new StoredValue(StoredType.Undefined, undefined, new Uint8Array())) };
  const expected = [8, 0, 0, 0, StoredType.Undefined, 0x61, 0, 0];
  isPackageChecked = false;
  if (bson.serialize(probe).join() !== expected.join() || bson.calculateObjectSize(probe) !== expected.length) {
    throw new MongoshRuntimeError("Cannot send a rare BSON type exactly with this version of bson: install dmsh again");
  }
  isPackageChecked = true;
}
