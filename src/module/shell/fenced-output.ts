import { Buffer } from "node:buffer";

/**
 * One output stream of the shell's process. After each input the process writes a fence, a random marker that shows
 * that its output is complete. This passes the text on without the fences.
 */
export class FencedOutput {
  readonly #fence: Buffer;
  readonly #onText: (text: string) => void;
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  /** The last bytes, if they may be the start of a fence. */
  #held: Buffer = Buffer.alloc(0);
  #onFence: (() => void) | undefined;

  /** The fence's first character must occur in it only once. */
  constructor(fence: string, onText: (text: string) => void) {
    this.#fence = Buffer.from(fence);
    this.#onText = onText;
  }

  /** Settles once all that was written before the next fence has been passed on. */
  nextFence(): Promise<void> {
    return new Promise((resolve) => this.#onFence = resolve);
  }

  add(chunk: Uint8Array): void {
    const fence = this.#fence;
    let bytes = Buffer.concat([this.#held, chunk]);
    for (let at; (at = bytes.indexOf(fence)) >= 0; bytes = bytes.subarray(at + fence.length)) {
      this.#pass(bytes.subarray(0, at));
      this.#onFence?.();
    }
    const last = bytes.lastIndexOf(fence[0]);
    const isCut = last >= 0 && bytes.subarray(last).equals(fence.subarray(0, bytes.length - last));
    this.#held = bytes.subarray(isCut ? last : bytes.length);
    this.#pass(bytes.subarray(0, bytes.length - this.#held.length));
  }

  #pass(bytes: Uint8Array): void {
    const text = this.#decoder.decode(bytes, { stream: true });
    if (text !== "") this.#onText(text);
  }
}
