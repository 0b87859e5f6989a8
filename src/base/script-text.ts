// Turns the bytes of a script into its text, the same from a file, `load` or a pipe.
import { Buffer } from "node:buffer";
import { MongoshInvalidInputError } from "./errors.ts";

const BYTE_ORDER_MARKS: readonly [encoding: string, ...bytes: number[]][] = [
  ["utf-32le", 0xff, 0xfe, 0, 0],
  ["utf-32be", 0, 0, 0xfe, 0xff],
  ["utf-8", 0xef, 0xbb, 0xbf],
  ["utf-16le", 0xff, 0xfe],
  ["utf-16be", 0xfe, 0xff],
];

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** A mark outranks --encoding. Without either, the zero half of an ASCII character gives UTF-16 away. */
function detectEncoding(head: Uint8Array, named: string | undefined): string {
  const marked = BYTE_ORDER_MARKS.find(([, ...bytes]) => bytes.every((byte, index) => head[index] === byte));
  if (marked !== undefined) return marked[0];
  if (named !== undefined || head.length < 2 || (head[0] === 0) === (head[1] === 0)) return named ?? "utf-8";
  return head[0] === 0 ? "utf-16be" : "utf-16le";
}

/** Some lines, each ended by `\n` unless it is the last of the script. */
export interface Decoded {
  text: string;
  /** Set if the line after `text` could not be decoded. Nothing more is. */
  fault?: Error;
}

/** Decodes a script as its bytes arrive, whole lines at a time. No byte is ever replaced by U+FFFD. */
export class ScriptDecoder {
  readonly #name: string;
  readonly #namedEncoding: string | undefined;
  #decoder: TextDecoder | undefined;
  /** The bytes since the last line end. */
  #held: Uint8Array[] = [];
  #heldLength = 0;
  #linesDone = 0;
  #isAtStart = true;
  #endedWithReturn = false;

  constructor(name: string, encoding?: string) {
    this.#name = name;
    this.#namedEncoding = encoding;
  }

  /** The length of the line that has not ended yet, in bytes. */
  get heldLength(): number {
    return this.#heldLength;
  }

  push(chunk: Uint8Array, isLast = false): Decoded {
    this.#held.push(chunk);
    this.#heldLength += chunk.length;
    // In UTF-16, this chunk may hold only the second byte of a line end.
    const mayEndLine = chunk.includes(LINE_FEED) || chunk.includes(CARRIAGE_RETURN) || chunk[0] === 0;
    if (!isLast && (!mayEndLine || this.#heldLength < 2)) return { text: "" };
    const bytes = this.#held.length === 1 ? chunk : Buffer.concat(this.#held);
    this.#decoder ??= this.#decoderFor(bytes);
    const end = isLast ? bytes.length : this.#endOfLastLine(bytes);
    this.#held = [bytes.subarray(end)];
    this.#heldLength = bytes.length - end;
    const lines = bytes.subarray(0, end);
    try {
      return { text: this.#decode(lines, !isLast) };
    } catch {
      return this.#decodeUpToFault(lines);
    }
  }

  #decoderFor(head: Uint8Array): TextDecoder {
    const encoding = detectEncoding(head, this.#namedEncoding);
    try {
      return new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
    } catch {
      throw new MongoshInvalidInputError(`Cannot read ${this.#name} as ${encoding}: save it as UTF-8`);
    }
  }

  get #unitSize(): number {
    return this.#decoder!.encoding.startsWith("utf-16") ? 2 : 1;
  }

  #endsLineAt(bytes: Uint8Array, at: number): boolean {
    const isBigEndian = this.#decoder!.encoding === "utf-16be";
    const unit = this.#unitSize === 1
      ? bytes[at]
      : bytes[at + Number(isBigEndian)] | bytes[at + Number(!isBigEndian)] << 8;
    return unit === LINE_FEED || unit === CARRIAGE_RETURN;
  }

  #endOfLastLine(bytes: Uint8Array): number {
    const size = this.#unitSize;
    let end = bytes.length - bytes.length % size;
    while (end > 0 && !this.#endsLineAt(bytes, end - size)) end -= size;
    return end;
  }

  #decode(bytes: Uint8Array, countsLines: boolean): string {
    let text = this.#decoder!.decode(bytes);
    if (text === "") return text;
    const skipped = this.#isAtStart ? "\ufeff" : this.#endedWithReturn ? "\n" : undefined;
    this.#isAtStart = false;
    this.#endedWithReturn = text.endsWith("\r");
    if (text[0] === skipped) text = text.slice(1);
    if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
    if (countsLines) { for (let at = -1; (at = text.indexOf("\n", at + 1)) !== -1;) this.#linesDone++; }
    return text;
  }

  #decodeUpToFault(bytes: Uint8Array): Decoded {
    const size = this.#unitSize;
    let text = "";
    try {
      for (let start = 0, at = 0; at < bytes.length; at += size) {
        if (this.#endsLineAt(bytes, at)) text += this.#decode(bytes.subarray(start, start = at + size), true);
      }
    } catch { /* This is the line. */ }
    const fault = new MongoshInvalidInputError(
      `${this.#name}:${this.#linesDone + 1}: line ${this.#linesDone + 1} is not valid ${
        this.#decoder!.encoding.toUpperCase()
      }. ` +
        "Save it as UTF-8, or name its encoding, as in --encoding windows-1252",
    );
    return { text, fault };
  }
}

/** The text of a whole script, with `\n` for each kind of line end. */
export function decodeScript(bytes: Uint8Array, name: string, encoding?: string): string {
  const { text, fault } = new ScriptDecoder(name, encoding).push(bytes, true);
  if (fault !== undefined) throw fault;
  return text;
}
