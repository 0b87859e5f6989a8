// Decodes the server's BSON without loss. The sandbox and the driver each have their own copy of the library's classes.
import { Buffer } from "node:buffer";
import type { Binary, BSON, BSONRegExp, Document, ObjectId } from "bson";
import { DATE_LIMIT, FarDate } from "../inspect/dates.ts";
import { asReference, reference, setField } from "./references.ts";
import { readKey, readString } from "./strings.ts";

/** What values are made with. */
export type Makers = typeof BSON & {
  /** Sees each value that has parts, as it is made. */
  mark<Value extends object>(value: Value): Value;
  /** A double that would be written back as a 32-bit integer stays a `Double`. */
  keepsDoubles?: boolean;
};

/** The library's constructor has this form too, which copies the id out of a larger buffer. */
type ObjectIdAt = new (bytes: Uint8Array, offset: number) => ObjectId;

const scratchBytes = new Uint8Array(8);
const scratchView = new DataView(scratchBytes.buffer);

/** 64-bit integers stay `Long`; other numbers become plain ones. */
export class Decoder {
  readonly #make: Makers;
  readonly #bytes: Uint8Array;
  at: number;

  constructor(make: Makers, bytes: Uint8Array, at: number) {
    this.#make = make;
    this.#bytes = bytes;
    this.at = at;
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

  document(mayBeReference = true): Document {
    const last = this.#open();
    const document: Document = this.#make.mark({});
    let hasRef = false;
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      const key = this.#name();
      if (key === "__proto__") setField(document, key, this.#value(type));
      else document[key] = this.#value(type);
      if (key === "$ref") hasRef = true;
    }
    this.#close(last);
    const made = hasRef && mayBeReference ? asReference(this.#make, document) : undefined;
    return made ? this.#make.mark(made) : document;
  }

  #array(): unknown[] {
    const last = this.#open();
    const array: unknown[] = this.#make.mark([]);
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      this.#skipName();
      array.push(this.#value(type));
    }
    this.#close(last);
    return array;
  }

  #objectId(): ObjectId {
    this.at += 12;
    return new (this.#make.ObjectId as unknown as ObjectIdAt)(this.#bytes, this.at - 12);
  }

  #value(type: number): unknown {
    switch (type) {
      case 0x01: {
        scratchView.setInt32(0, this.#int32(), true);
        scratchView.setInt32(4, this.#int32(), true);
        const number = scratchView.getFloat64(0, true);
        return this.#make.keepsDoubles && Object.is(number | 0, number) ? new this.#make.Double(number) : number;
      }
      case 0x02:
        return this.#string();
      case 0x03:
        return this.document();
      case 0x04:
        return this.#array();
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
    switch (type) {
      case 0x05:
        return this.#make.mark(this.#binary());
      case 0x06:
        return undefined;
      case 0x0b:
        return this.#regularExpression(this.#name(), this.#name());
      case 0x0c:
        return reference(this.#make, this.#string(), this.#objectId());
      case 0x0d:
        return this.#make.mark(new this.#make.Code(this.#string()));
      case 0x0e:
        return this.#string();
      case 0x0f:
        this.at += 4;
        return this.#make.mark(new this.#make.Code(this.#string(), this.document(false)));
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
  #regularExpression(pattern: string, options: string): RegExp | BSONRegExp {
    if (/^i?m?s?u?$/.test(options)) {
      try {
        return new RegExp(pattern, options);
      } catch {
        // The server's syntax is wider than JavaScript's.
      }
    }
    return Object.assign(new this.#make.BSONRegExp(pattern), { options });
  }

  #binary(): Binary {
    let size = this.#int32();
    const subtype = this.#bytes[this.at++];
    // The old subtype 2 repeats the size, but the server does not check that it does.
    if (subtype === 2 && size >= 4) {
      if (this.#int32() === size - 4) size -= 4;
      else this.at -= 4;
    }
    const bytes = this.#copy(size);
    return subtype === 4 && size === 16 ? new this.#make.UUID(bytes) : new this.#make.Binary(bytes, subtype);
  }
}
