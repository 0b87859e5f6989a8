import { allowInterrupt } from "../../inspect/interrupt.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** For longer strings, `TextEncoder` copies faster than a loop does. */
const LONGEST_LOOP = 200;

/** Builds text as UTF-8. Millions of small pieces cost far less time and memory this way than as joined strings. */
export class TextBuffer {
  /** How many bytes are held. Lowering it takes back what was added last. */
  length = 0;
  #bytes = new Uint8Array(1024);

  #reserve(count: number): Uint8Array {
    if (this.length + count > this.#bytes.length) {
      const larger = new Uint8Array((this.length + count) * 2);
      larger.set(this.#bytes.subarray(0, this.length));
      this.#bytes = larger;
    }
    return this.#bytes;
  }

  #encode(text: string): void {
    this.length += encoder.encodeInto(text, this.#reserve(text.length * 3).subarray(this.length)).written;
  }

  /** Adds one ASCII character, by its code. */
  addCode(code: number): void {
    this.#reserve(1)[this.length++] = code;
  }

  /** Adds text that `encode` has prepared. */
  addEncoded(piece: Uint8Array): void {
    const bytes = this.#reserve(piece.length);
    const start = this.length;
    for (let index = 0; index < piece.length; index++) bytes[start + index] = piece[index];
    this.length = start + piece.length;
  }

  /** Adds text that is known to be ASCII. */
  addAscii(text: string): void {
    const count = text.length;
    const bytes = this.#reserve(count);
    const start = this.length;
    for (let index = 0; index < count; index++) bytes[start + index] = text.charCodeAt(index);
    this.length = start + count;
  }

  /** Adds any text as a JSON string. */
  addJsonString(text: string): void {
    const count = text.length;
    if (count > LONGEST_LOOP) return this.#encode(JSON.stringify(text));
    const bytes = this.#reserve(count + 2);
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < count; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x20 || code > 0x7f || code === QUOTE || code === BACKSLASH) return this.#encode(JSON.stringify(text));
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** Gives the text so far, and empties the buffer. */
  take(): string {
    allowInterrupt(this.length >> 4);
    const text = decoder.decode(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }
}

/** Prepares a piece that will be added many times. */
export function encode(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > 0x7f) return encoder.encode(text);
    bytes[index] = text.charCodeAt(index);
  }
  return bytes;
}
