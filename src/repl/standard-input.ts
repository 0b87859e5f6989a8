// Standard input when it is no terminal. A password and the statements after it come through the same reader.
import { ScriptDecoder } from "../base/script-text.ts";
import { checkSize } from "../rewrite/limits.ts";

const CHUNK_SIZE = 1 << 16;
const LONGEST_KEPT = 1 << 20;

export class LineReader {
  /** How many lines have been taken. */
  lineCount = 0;
  readonly #decoder: ScriptDecoder;
  readonly #read: (buffer: Uint8Array) => Promise<number | null>;
  #lines: string[] = [];
  #taken = 0;
  #text: string | undefined = "";
  #isEnded = false;
  #fault: unknown;
  #reading: Promise<void> | undefined;

  constructor(read: (buffer: Uint8Array) => Promise<number | null>, encoding?: string) {
    this.#read = read;
    this.#decoder = new ScriptDecoder("stdin", encoding);
  }

  /** The next line without its line break, or undefined at the end. Throws where the input cannot be read on. */
  async next(): Promise<string | undefined> {
    const line = this.#lines[this.#taken] ?? await this.peek(0);
    if (line === undefined && this.#fault !== undefined) throw this.#fault;
    if (line === undefined) return undefined;
    this.#taken++;
    this.lineCount++;
    return line;
  }

  /** A line that has not been taken yet; undefined if there is none, or none comes in time. */
  async peek(ahead: number, patienceMs = Infinity): Promise<string | undefined> {
    while (this.#taken + ahead >= this.#lines.length && !this.#isEnded) {
      this.#reading ??= this.#readMore().finally(() => this.#reading = undefined);
      if (!await settlesWithin(this.#reading, patienceMs)) break;
    }
    return this.#lines[this.#taken + ahead];
  }

  /** All of the input, taken or not; undefined if it is long, or does not end in time. */
  async wholeText(patienceMs: number): Promise<string | undefined> {
    while (!this.#isEnded && this.#text !== undefined) {
      const waiting = this.#lines.length - this.#taken;
      if (await this.peek(waiting, patienceMs) === undefined && !this.#isEnded) return undefined;
    }
    return this.#text;
  }

  async #readMore(): Promise<void> {
    try {
      const buffer = new Uint8Array(CHUNK_SIZE);
      const count = await this.#read(buffer);
      const { text, fault } = this.#decoder.push(buffer.subarray(0, count ?? 0), count === null);
      if (this.#text !== undefined) this.#text = this.#text.length < LONGEST_KEPT ? this.#text + text : undefined;
      const lines = text.split("\n");
      if (lines.at(-1) === "") lines.pop();
      // While a long run of comments is being looked past, none is taken, and none should be copied again.
      this.#lines.splice(0, this.#taken);
      for (const line of lines) this.#lines.push(line);
      this.#taken = 0;
      this.#isEnded = count === null;
      if (fault !== undefined) throw fault;
      checkSize(this.#decoder.heldLength);
    } catch (error) {
      this.#fault = error;
      this.#isEnded = true;
    }
  }
}

async function settlesWithin(work: Promise<void>, milliseconds: number): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<false>((resolve) =>
    milliseconds < Infinity && (timer = setTimeout(resolve, milliseconds, false))
  );
  return await Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

let reader: LineReader | undefined;

/** The one reader of standard input. The first caller settles its encoding. */
export function standardInput(encoding?: string): LineReader {
  return reader ??= new LineReader((buffer) => Deno.stdin.read(buffer), encoding);
}
