// Turns UTF-8 into strings. A call into the runtime costs more than a short string does, so short ones avoid it.
import { warnOnce } from "../warnings.ts";

const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenient = new TextDecoder("utf-8", { ignoreBOM: true });
const { fromCharCode } = String;

const LONGEST_SHORT = 32;
const codesByLength = Array.from({ length: LONGEST_SHORT + 1 }, (_, length) => new Array<number>(length).fill(0));

// Field names and the values of enum-like fields repeat, so the last string seen for each hash is kept.
const SLOTS = 4096;
const keys = new Array<string>(SLOTS).fill("");
const values = new Array<string>(SLOTS).fill("");

/** How many strings so far were not valid UTF-8. */
export let invalidStringCount = 0;

function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const slice = new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
  try {
    return strict.decode(slice);
  } catch {
    const text = lenient.decode(slice);
    invalidStringCount++;
    warnOnce(
      "invalid UTF-8",
      "A string from the server is not valid UTF-8. Its bad bytes read as \ufffd, " +
        "and are written back only as part of a value that stays unchanged in its document",
    );
    return text;
  }
}

function decodeShortAscii(bytes: Uint8Array, start: number, length: number): string {
  const codes = codesByLength[length];
  for (let index = 0; index < length; index++) codes[index] = bytes[start + index];
  return fromCharCode.apply(null, codes);
}

function readCached(cache: string[], bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_SHORT) return decodeUtf8(bytes, start, end);
  let hash = length;
  let allBits = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    hash = Math.imul(hash, 31) + byte | 0;
    allBits |= byte;
  }
  if (allBits > 0x7f) return decodeUtf8(bytes, start, end);
  const slot = hash & (SLOTS - 1);
  const known = cache[slot];
  if (known.length === length) {
    let index = 0;
    while (index < length && known.charCodeAt(index) === bytes[start + index]) index++;
    if (index === length) return known;
  }
  const text = decodeShortAscii(bytes, start, length);
  // `Object.keys` returns V8's interned copy of the string, which is faster to use as a property name.
  return cache[slot] = cache === keys ? Object.keys({ [text]: 0 })[0] : text;
}

/** Reads a field's name. */
export function readKey(bytes: Uint8Array, start: number, end: number): string {
  return readCached(keys, bytes, start, end);
}

/** Reads a string value. It shares no memory with `bytes`. */
export function readString(bytes: Uint8Array, start: number, end: number): string {
  return readCached(values, bytes, start, end);
}
