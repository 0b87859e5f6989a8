// Decodes the server's BSON into the values that scripts see, marked for whole printing as they are made.
import { Buffer } from "node:buffer";
import * as bson from "bson";
import { DATE_LIMIT } from "../inspect/dates.ts";
import { mark } from "../inspect/mark.ts";
import { inheritWholeHooks } from "../inspect/whole.ts";
import { dateAt } from "./iso-date.ts";
import { asReference, reference, setField } from "./references.ts";
import { readKey, readString } from "./strings.ts";

const { Long, ObjectId } = bson;
type Document = bson.Document;

/** The library's constructor has this form too, which copies the id out of a larger buffer. */
const ObjectIdAt = ObjectId as unknown as new (bytes: Uint8Array, offset: number) => bson.ObjectId;

const scratchBytes = new Uint8Array(8);
const scratchView = new DataView(scratchBytes.buffer);

function corrupt(problem: string): Error {
  return new bson.BSONError(`Cannot decode BSON: ${problem}`);
}

/** A JavaScript regular expression where one can hold the pattern and every flag; otherwise a `BSONRegExp`. */
function regularExpression(pattern: string, options: string): RegExp | bson.BSONRegExp {
  if (/^i?m?s?u?$/.test(options)) {
    try {
      return new RegExp(pattern, options);
    } catch {
      // The server's syntax is wider than JavaScript's.
    }
  }
  return Object.assign(new bson.BSONRegExp(pattern), { options });
}

class Decoder {
  readonly #bytes: Uint8Array;
  at: number;

  constructor(bytes: Uint8Array, at: number) {
    this.#bytes = bytes;
    this.at = at;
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
    if (last < this.at || this.#bytes[last] !== 0) throw corrupt("a document's size is wrong");
    return last;
  }

  #close(last: number): void {
    if (this.at++ !== last) throw corrupt("a value runs past the end of its document");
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
    if (size < 1 || this.#bytes[start + size - 1] !== 0) throw corrupt("a string's size is wrong");
    return readString(this.#bytes, start, start + size - 1);
  }

  /** Copies bytes out, so that a value does not keep its whole batch alive. */
  #copy(size: number): Buffer {
    if (size < 0 || this.at + size > this.#bytes.length) throw corrupt("a binary value's size is wrong");
    return Buffer.from(this.#bytes.subarray(this.at, this.at += size));
  }

  document(mayBeReference = true): Document {
    const last = this.#open();
    const document: Document = mark({});
    let hasRef = false;
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      const key = this.#name();
      if (key === "__proto__") setField(document, key, this.#value(type));
      else document[key] = this.#value(type);
      if (key === "$ref") hasRef = true;
    }
    this.#close(last);
    const made = hasRef && mayBeReference ? asReference(document) : undefined;
    return made ? mark(made) : document;
  }

  #array(): unknown[] {
    const last = this.#open();
    const array: unknown[] = mark([]);
    while (this.at < last) {
      const type = this.#bytes[this.at++];
      this.#skipName();
      array.push(this.#value(type));
    }
    this.#close(last);
    return array;
  }

  #objectId(): bson.ObjectId {
    this.at += 12;
    return new ObjectIdAt(this.#bytes, this.at - 12);
  }

  #value(type: number): unknown {
    switch (type) {
      case 0x01:
        scratchView.setInt32(0, this.#int32(), true);
        scratchView.setInt32(4, this.#int32(), true);
        return scratchView.getFloat64(0, true);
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
        return Math.abs(time) <= DATE_LIMIT ? new Date(time) : dateAt(new Long(low, high).toBigInt());
      }
      case 0x0a:
        return null;
      case 0x10:
        return this.#int32();
      case 0x12:
        return new Long(this.#int32(), this.#int32());
      default:
        return this.#rareValue(type);
    }
  }

  #rareValue(type: number): unknown {
    switch (type) {
      case 0x05:
        return mark(this.#binary());
      case 0x06:
        return undefined;
      case 0x0b:
        return regularExpression(this.#name(), this.#name());
      case 0x0c:
        return reference(this.#string(), this.#objectId());
      case 0x0d:
        return mark(new bson.Code(this.#string()));
      case 0x0e:
        return this.#string();
      case 0x0f:
        this.at += 4;
        return mark(new bson.Code(this.#string(), this.document(false)));
      case 0x11:
        return new bson.Timestamp({ i: this.#int32() >>> 0, t: this.#int32() >>> 0 });
      case 0x13:
        return new bson.Decimal128(this.#copy(16));
      case 0x7f:
        return new bson.MaxKey();
      case 0xff:
        return new bson.MinKey();
      default:
        throw corrupt(`0x${type?.toString(16)} is not a known type`);
    }
  }

  #binary(): bson.Binary {
    let size = this.#int32();
    const subtype = this.#bytes[this.at++];
    // The old subtype 2 repeats the size, but the server does not check that it does.
    if (subtype === 2 && size >= 4) {
      if (this.#int32() === size - 4) size -= 4;
      else this.at -= 4;
    }
    const bytes = this.#copy(size);
    return subtype === 4 && size === 16 ? new bson.UUID(bytes) : new bson.Binary(bytes, subtype);
  }
}

/** Decodes the document that starts at `offset`. 64-bit integers stay `Long`; other numbers become plain ones. */
export function decodeDocument(bytes: Uint8Array, offset = 0): Document {
  inheritWholeHooks();
  return new Decoder(bytes, offset).document();
}
