// Decodes the server's BSON without loss. The sandbox and the driver each have their own copy of the bson package.
import { Buffer } from "node:buffer";
import type { Binary, BSON, BSONRegExp, DeserializeOptions, Document, Long, ObjectId } from "bson";
import {
  ALL_LONGS,
  remember,
  rememberOwn,
  type StoredForm,
  StoredType,
  StoredValue,
  takeFormOfFields,
  takeFormOfItems,
} from "../../base/stored/form.ts";
import { DATE_LIMIT, FarDate } from "../dates.ts";
import { type Field, KeyStack, Layout } from "./layouts.ts";
import { asReference, reference, setField } from "../references.ts";
import { invalidStringCount, readKey, readString } from "./strings.ts";

/** The BSON classes of the calling thread, and its way to mark what is decoded. */
export type ValueFactory = typeof BSON & {
  /** Called on each new document, array or other container. It attaches `form`, if given: see base/stored/form.ts. */
  mark<Value extends object>(value: Value, form?: StoredForm): Value;
};

/** The bson package's constructor has this form too, which copies the id out of a larger buffer. */
type ObjectIdAt = new (bytes: Uint8Array, offset: number) => ObjectId;

/** Two views of one double. Deno runs only on little-endian machines. */
const doubleHalves = new Int32Array(2);
const doubleWhole = new Float64Array(doubleHalves.buffer);

/** The fields of a command's reply, or of its `cursor`, that hold the user's data and not the server's report. */
const DATA_IN_REPLY: ReadonlySet<string> = new Set(
  ["value", "values", "results", "keyValue", "upserted", "firstBatch", "nextBatch"],
);

const openDoubles = new KeyStack();
const openLongs = new KeyStack();
/** Numbers the documents, so that `Field.lastSeenIn` can show a key that occurs twice in one. */
let documentNumber = 0;

/** Whether the bson package would serialize these bytes as a vector (subtype 9). The server stores invalid ones too. */
function isWritableVector(bytes: Uint8Array): boolean {
  const [itemType, padding] = bytes;
  return padding === 0 && (itemType !== 0x27 || bytes.length % 4 === 2);
}

/**
 * 64-bit integers stay `Long`, and other numbers become plain ones, unless the options ask for other types. What the
 * values cannot hold is remembered beside them: see base/stored/form.ts.
 */
export class Decoder {
  readonly #make: ValueFactory;
  readonly #bytes: Uint8Array;
  readonly #options: DeserializeOptions | undefined;
  /** Whether stored types are recorded. It is off for a reply's own fields, such as `ok`. */
  #remembers = true;
  /** How many values have been returned inside a `StoredValue`. Their document or array unwraps them when it ends. */
  #wrappedCount = 0;
  at: number;

  constructor(make: ValueFactory, bytes: Uint8Array, at: number, options?: DeserializeOptions) {
    this.#make = make;
    this.#bytes = bytes;
    this.#options = options;
    this.at = at;
    // A decoder that threw may have left keys here.
    openDoubles.count = openLongs.count = 0;
  }

  #corrupt(problem: string): Error {
    return new this.#make.BSONError(`Cannot decode BSON: ${problem}`);
  }

  #int32(): number {
    const bytes = this.#bytes;
    const at = this.at;
    this.at = at + 4;
    return bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24;
  }

  /** Reads the size of a document or an array, and gives the position of its closing zero. */
  #open(): number {
    const last = this.at + this.#int32() - 1;
    if (last < this.at || this.#bytes[last] !== 0) throw this.#corrupt("a document's size is wrong");
    return last;
  }

  #close(last: number): void {
    if (this.at++ !== last) throw this.#corrupt("a value runs past the end of its document");
  }

  /** Moves past a zero-ended string, and gives the position of the zero. */
  #skipName(): number {
    const bytes = this.#bytes;
    let end = this.at;
    while (bytes[end] > 0) end++;
    this.at = end + 1;
    return end;
  }

  #name(): string {
    const start = this.at;
    return readKey(this.#bytes, start, this.#skipName());
  }

  #string(): string {
    const size = this.#int32();
    const start = this.at;
    this.at = start + size;
    if (size < 1 || this.#bytes[start + size - 1] !== 0) throw this.#corrupt("a string's size is wrong");
    return readString(this.#bytes, start, start + size - 1);
  }

  /** Copies bytes out, so that a value does not keep its whole batch alive. */
  #copy(size: number): Buffer {
    if (size < 0 || this.at + size > this.#bytes.length) throw this.#corrupt("a binary value's size is wrong");
    return Buffer.from(this.#bytes.subarray(this.at, this.at += size));
  }

  /** Decodes a command's reply. As in mongosh, its own numbers, such as `ok`, are just numbers. */
  reply(): Document {
    const last = this.#open();
    const reply: Document = this.#make.mark({});
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      const key = this.#name();
      this.#remembers = DATA_IN_REPLY.has(key);
      const value = key === "cursor" && type === 0x03 ? this.reply() : this.#field(type, Layout.outermost.field(key));
      setField(reply, key, value instanceof StoredValue ? value.value : value);
    }
    this.#close(last);
    return reply;
  }

  /** Decodes a document that is data, such as one of a cursor. */
  document(): Document {
    return this.#document(Layout.outermost, true);
  }

  #document(layout: Layout, mayBeReference: boolean): Document {
    const last = this.#open();
    const likelyForm = layout.form;
    const document: Document = this.#make.mark({}, this.#remembers ? likelyForm : undefined);
    const number = documentNumber = documentNumber + 1 & 0xfffffff;
    const firstDouble = openDoubles.count;
    const firstLong = openLongs.count;
    const wrappedCount = this.#wrappedCount;
    const isPlain = this.#options === undefined;
    let order: string[] | undefined;
    let repeatedKey: string | undefined;
    for (let field = layout.start; this.at < last;) {
      const type = this.#bytes[this.at++];
      field = this.#nextField(layout, field);
      const { key } = field;
      if (field.lastSeenIn === number && Object.hasOwn(document, key)) {
        // The later value wins, and so must its type.
        openDoubles.remove(repeatedKey = key, firstDouble);
        openLongs.remove(key, firstLong);
      }
      field.lastSeenIn = number;
      // JavaScript keeps insertion order until the first special key, so the order is recorded only from there.
      if (order !== undefined || field.isSpecial) (order ??= Object.keys(document)).push(key);
      let value: unknown;
      if (type === StoredType.Int && isPlain) value = this.#int32();
      else if (type === StoredType.Double) {
        openDoubles.push(key);
        value = isPlain ? this.#number() : this.#field(type, field);
      } else {
        if (type === StoredType.Long) openLongs.push(key);
        value = this.#field(type, field);
      }
      if (key === "__proto__") setField(document, key, value);
      else document[key] = value;
    }
    this.#close(last);
    const doubles = openDoubles.popFrom(firstDouble, likelyForm.doubles);
    const longs = openLongs.popFrom(firstLong, likelyForm.longs);
    if (this.#remembers) {
      let form = layout.formFor(doubles, longs, order);
      if (repeatedKey !== undefined) form = { ...form, repeatedKey };
      if (this.#wrappedCount > wrappedCount) form = takeFormOfFields(document, form);
      if (form !== likelyForm) remember(document, form);
    }
    this.#wrappedCount = wrappedCount;
    const made = order !== undefined && mayBeReference ? asReference(this.#make, document) : undefined;
    return made ? this.#make.mark(made) : document;
  }

  /** Reads a field's name. It first tries the name that followed `previous` last time, which needs no decoding. */
  #nextField(layout: Layout, previous: Field): Field {
    const likely = previous.likelyNext;
    const size = likely === undefined ? 0 : likely.sizeOfKeyAt(this.#bytes, this.at);
    this.at += size;
    return size > 0 ? likely! : previous.likelyNext = layout.field(this.#name());
  }

  #array(field: Field): unknown[] {
    const last = this.#open();
    const array: unknown[] = this.#make.mark([]);
    const firstDouble = openDoubles.count;
    const firstLong = openLongs.count;
    const wrappedCount = this.#wrappedCount;
    let hasInt = false;
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      // Nearly every index has one digit.
      if (this.#bytes[this.at + 1] === 0 && this.#bytes[this.at] !== 0) this.at += 2;
      else this.#skipName();
      if (type === StoredType.Double) openDoubles.push(array.length);
      else if (type === StoredType.Long) openLongs.push(array.length);
      else if (type === StoredType.Int) hasInt = true;
      array.push(this.#field(type, field));
    }
    this.#close(last);
    const hasDouble = openDoubles.count > firstDouble;
    const hasLong = openLongs.count > firstLong;
    const hasWrapped = this.#wrappedCount > wrappedCount;
    this.#wrappedCount = wrappedCount;
    if (this.#remembers && (hasWrapped || Number(hasInt) + Number(hasDouble) + Number(hasLong) > 1)) {
      const doubles = field.doubleIndexes = openDoubles.popFrom(firstDouble, field.doubleIndexes);
      const longs = openLongs.popFrom(firstLong);
      const form = hasWrapped ? takeFormOfItems(array, { doubles, longs }) : { doubles, longs, items: array.slice() };
      return remember(array, form);
    }
    openDoubles.count = firstDouble;
    openLongs.count = firstLong;
    return this.#remembers && (hasDouble || hasLong) ? remember(array, hasLong ? ALL_LONGS : undefined) : array;
  }

  #bytesFrom(start: number): Uint8Array {
    return new Uint8Array(this.#bytes.subarray(start, this.at));
  }

  /** Pairs a primitive with the BSON type, or the bytes from `start` on, that the JavaScript value cannot hold. */
  #wrap(type: StoredType, value: unknown, start?: number): unknown {
    if (!this.#remembers) return value;
    this.#wrappedCount++;
    return new StoredValue(type, value, start === undefined ? undefined : this.#bytesFrom(start));
  }

  /** Reads the value of a field, or an item of the array in it. */
  #field(type: number, field: Field): unknown {
    if (type === 0x03) return this.#document(field.inner, true);
    if (type === 0x04) return this.#array(field);
    return this.#options === undefined ? this.#value(type) : this.#valueAsAsked(type, this.#options);
  }

  /** The options mean what they do to the bson package, except that a `Long` is not promoted unless they say so. */
  #valueAsAsked(type: number, options: DeserializeOptions): unknown {
    const { promoteValues = true, promoteLongs, promoteBuffers, useBigInt64, bsonRegExp } = options;
    const start = this.at;
    if (type === StoredType.Regex && bsonRegExp) return this.#pattern(false);
    if (type === StoredType.Long && useBigInt64) return (this.#value(type) as Long).toBigInt();
    if (!promoteValues) {
      if (type === StoredType.Double) return this.#doubleObject();
      if (type === StoredType.Int) return new this.#make.Int32(this.#int32());
      if (type === StoredType.Symbol) return new this.#make.BSONSymbol(this.#string());
    } else if (type === StoredType.Binary && promoteBuffers) {
      const { buffer, sub_type } = this.#binary();
      return sub_type === 0 ? buffer : rememberOwn(buffer, type, this.#bytesFrom(start));
    } else if (type === StoredType.Long && promoteLongs) {
      const long = this.#value(type) as Long;
      return Number.isSafeInteger(long.toNumber()) ? long.toNumber() : long;
    }
    return this.#value(type);
  }

  #double(): number {
    doubleHalves[0] = this.#int32();
    doubleHalves[1] = this.#int32();
    return doubleWhole[0];
  }

  #number(): unknown {
    const number = this.#double();
    // NaN has many bit patterns, and JavaScript may change one to another, so its bytes are kept.
    return Number.isNaN(number) ? this.#wrap(StoredType.Double, NaN, this.at - 8) : number;
  }

  #doubleObject(): unknown {
    const double = new this.#make.Double(this.#double());
    return Number.isNaN(double.value) ? rememberOwn(double, StoredType.Double, this.#bytesFrom(this.at - 8)) : double;
  }

  #objectId(): ObjectId {
    this.at += 12;
    return new (this.#make.ObjectId as unknown as ObjectIdAt)(this.#bytes, this.at - 12);
  }

  #value(type: number): unknown {
    switch (type) {
      case 0x01:
        return this.#number();
      case 0x02: {
        const start = this.at;
        const invalidCount = invalidStringCount;
        const text = this.#string();
        return invalidStringCount === invalidCount ? text : this.#wrap(type, text, start);
      }
      case 0x07:
        return this.#objectId();
      case 0x08:
        return this.#bytes[this.at++] !== 0;
      case 0x09: {
        const low = this.#int32();
        const high = this.#int32();
        const time = high * 2 ** 32 + (low >>> 0);
        return Math.abs(time) <= DATE_LIMIT ? new Date(time) : new FarDate(new this.#make.Long(low, high).toBigInt());
      }
      case 0x0a:
        return null;
      case 0x10:
        return this.#int32();
      case 0x12:
        return new this.#make.Long(this.#int32(), this.#int32());
      default:
        return this.#rareValue(type);
    }
  }

  #rareValue(type: number): unknown {
    const start = this.at;
    switch (type) {
      case 0x05:
        return this.#make.mark(this.#binary());
      case 0x06:
        return this.#wrap(type, undefined, start);
      case 0x0b:
        return this.#pattern(true);
      case 0x0c:
        return rememberOwn(reference(this.#make, this.#string(), this.#objectId()), type, this.#bytesFrom(start));
      case 0x0d:
        return this.#make.mark(new this.#make.Code(this.#string()));
      case 0x0e:
        return this.#wrap(type, this.#string(), start);
      case 0x0f:
        this.at += 4;
        return this.#make.mark(new this.#make.Code(this.#string(), this.#document(new Layout(), false)));
      case 0x11:
        return new this.#make.Timestamp({ i: this.#int32() >>> 0, t: this.#int32() >>> 0 });
      case 0x13:
        return new this.#make.Decimal128(this.#copy(16));
      case 0x7f:
        return new this.#make.MaxKey();
      case 0xff:
        return new this.#make.MinKey();
      default:
        throw this.#corrupt(`0x${type?.toString(16)} is not a known type`);
    }
  }

  /** A JavaScript regular expression where one can hold the pattern and every flag; otherwise a `BSONRegExp`. */
  #pattern(mayBeNative: boolean): RegExp | BSONRegExp {
    const start = this.at;
    const [pattern, options] = [this.#name(), this.#name()];
    let made: RegExp | BSONRegExp | undefined;
    try {
      if (mayBeNative && /^i?m?s?u?$/.test(options)) made = new RegExp(pattern, options);
    } catch {
      // The server's syntax is wider than JavaScript's.
    }
    made ??= Object.assign(new this.#make.BSONRegExp(pattern), { options });
    // JavaScript escapes slashes and line breaks in a pattern, and the bson package sorts its flags.
    const isExact = made instanceof RegExp ? made.source === pattern : [...options].sort().join("") === options;
    return isExact && !pattern.includes("\ufffd") ? made : rememberOwn(made, StoredType.Regex, this.#bytesFrom(start));
  }

  #binary(): Binary {
    const start = this.at;
    let size = this.#int32();
    const subtype = this.#bytes[this.at++];
    // The old subtype 2 repeats the size, but the server does not check that it does.
    const repeatsSize = subtype === 2 && size >= 4 && this.#int32() === size - 4;
    if (repeatsSize) size -= 4;
    else this.at = start + 5;
    const bytes = this.#copy(size);
    if (subtype === 4 && size === 16) return new this.#make.UUID(bytes);
    const binary = new this.#make.Binary(bytes, subtype);
    const isExact = subtype === 2 ? repeatsSize : subtype !== 9 || isWritableVector(bytes);
    return isExact ? binary : rememberOwn(binary, StoredType.Binary, this.#bytesFrom(start));
  }
}
