// Carries one small message at a time through shared memory, at a fraction of the cost of structured cloning.
// A message that does not fit, or finds the mailbox full, goes by the port instead.
import { readKey, readString } from "../../bson/decoding/strings.ts";

enum Kind {
  End,
  Undefined,
  Null,
  False,
  True,
  Byte,
  Number,
  String,
  Date,
  Buffer,
  Array,
  Object,
}

const CAPACITY = 8192;
/** The length of the message comes first. It is zero while the mailbox is empty. */
const HEADER = Int32Array.BYTES_PER_ELEMENT;
/** Room for a kind with a number or a length, and for an end. */
const SLACK = 16;
const LONGEST_LOOP = 64;

// Bound now, before a script can replace them.
const { getPrototypeOf, keys, prototype: PLAIN } = Object;
const { load, store } = Atomics;
const NativeDate = Date;
const utf8 = new TextEncoder();

/** Messages are built and read in memory of this thread's own, which the other cannot change meanwhile. */
const bytes = new Uint8Array(CAPACITY + SLACK);
const view = new DataView(bytes.buffer);
let at = 0;

function packNumber(kind: Kind, value: number): boolean {
  bytes[at] = kind;
  view.setFloat64(at + 1, value);
  at += 9;
  return true;
}

/** Notes the kind and the length of `count` bytes that are already in their place. */
function packSpan(kind: Kind, count: number): boolean {
  bytes[at] = kind;
  view.setUint16(at + 1, count);
  at += 3 + count;
  return true;
}

function packString(text: string): boolean {
  const start = at + 3;
  const count = text.length;
  if (start + count > CAPACITY) return false;
  let index = 0;
  if (count <= LONGEST_LOOP) {
    for (let code; index < count && (code = text.charCodeAt(index)) < 0x80; index++) bytes[start + index] = code;
  }
  if (index === count) return packSpan(Kind.String, count);
  const { read, written } = utf8.encodeInto(text, bytes.subarray(start, CAPACITY));
  return read === count && text.isWellFormed() && packSpan(Kind.String, written);
}

function packObject(value: object): boolean {
  if (Array.isArray(value)) {
    bytes[at++] = Kind.Array;
    for (let index = 0; index < value.length; index++) if (!pack(value[index])) return false;
  } else if (getPrototypeOf(value) === PLAIN) {
    bytes[at++] = Kind.Object;
    for (const key of keys(value)) {
      if (key === "__proto__" || !packString(key) || !pack((value as Record<string, unknown>)[key])) return false;
    }
  } else if (getPrototypeOf(value) === NativeDate.prototype) {
    return packNumber(Kind.Date, (value as Date).getTime());
  } else {
    if (!(value instanceof ArrayBuffer) || at + 3 + value.byteLength > CAPACITY) return false;
    bytes.set(new Uint8Array(value), at + 3);
    return packSpan(Kind.Buffer, value.byteLength);
  }
  bytes[at++] = Kind.End;
  return true;
}

function pack(value: unknown): boolean {
  if (at >= CAPACITY) return false;
  if (typeof value === "string") return packString(value);
  if (typeof value === "object" && value !== null) return packObject(value);
  if (typeof value === "number") {
    if (!Object.is(value, value & 0xff)) return packNumber(Kind.Number, value);
    bytes[at++] = Kind.Byte;
    bytes[at++] = value;
  } else if (typeof value === "boolean") bytes[at++] = value ? Kind.True : Kind.False;
  else if (value === undefined) bytes[at++] = Kind.Undefined;
  else if (value === null) bytes[at++] = Kind.Null;
  else return false;
  return true;
}

/** Moves past a span whose kind has been read, and gives its start. */
function skipSpan(): number {
  const start = at + 2;
  at = start + view.getUint16(at);
  return start;
}

function unpackFields(): object {
  const fields: Record<string, unknown> = {};
  while (bytes[at++] === Kind.String) {
    const key = readKey(bytes, skipSpan(), at);
    const value = unpack();
    if (key !== "__proto__") fields[key] = value;
  }
  return fields;
}

/** The bytes may be anything, since a script could have forged them. What is malformed gives data or an error. */
function unpack(): unknown {
  switch (bytes[at++]) {
    case Kind.String:
      return readString(bytes, skipSpan(), at);
    case Kind.Byte:
      return bytes[at++];
    case Kind.Object:
      return unpackFields();
    case Kind.Array: {
      const items: unknown[] = [];
      while (bytes[at] !== Kind.End) items.push(unpack());
      at++;
      return items;
    }
    case Kind.Number:
      return view.getFloat64((at += 8) - 8);
    case Kind.Date:
      return new NativeDate(view.getFloat64((at += 8) - 8));
    case Kind.Buffer:
      return bytes.buffer.slice(skipSpan(), at);
    case Kind.Undefined:
      return undefined;
    case Kind.Null:
      return null;
    case Kind.False:
      return false;
    case Kind.True:
      return true;
  }
  throw new TypeError("A message between the shell's threads is malformed");
}

/** One thread puts, and the other takes. */
export class Mailbox {
  readonly memory: SharedArrayBuffer;
  readonly #length: Int32Array;
  readonly #content: Uint8Array;

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER + CAPACITY)) {
    this.memory = memory;
    this.#length = new Int32Array(memory, 0, 1);
    this.#content = new Uint8Array(memory, HEADER);
  }

  /** Tells whether the message went in. */
  put(message: object): boolean {
    at = 0;
    if (load(this.#length, 0) !== 0 || !pack(message) || at > CAPACITY) return false;
    this.#content.set(bytes.subarray(0, at));
    store(this.#length, 0, at);
    return true;
  }

  /** Gives the message, or undefined if there is none. */
  take(): unknown {
    const length = load(this.#length, 0);
    if (length === 0) return undefined;
    bytes.set(this.#content.subarray(0, length));
    // Whatever lengths a message claims, it must not read what is left of another.
    bytes.fill(0, length);
    store(this.#length, 0, 0);
    at = 0;
    return unpack();
  }
}
