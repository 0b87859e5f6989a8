import { writeAll } from "../../base/streams.ts";

const FIRST_AFTER_MS = 1000;
const EVERY_MS = 250;
const CLEAR_LINE = "\r\x1b[K";

/** Counts the documents of a long export on stderr, if someone is watching it and the results go elsewhere. */
export class Progress {
  readonly #isWatched = Deno.stderr.isTerminal() && !Deno.stdout.isTerminal();
  readonly #start = Date.now();
  #nextAt = this.#start + FIRST_AFTER_MS;
  #count = 0;
  #isShown = false;

  advance(): void {
    this.#count++;
    if (!this.#isWatched || Date.now() < this.#nextAt) return;
    this.#nextAt = Date.now() + EVERY_MS;
    this.#isShown = true;
    const seconds = Math.round((Date.now() - this.#start) / 1000);
    writeAll("stderr", `${CLEAR_LINE}Exported ${this.#count.toLocaleString("en-US")} documents in ${seconds} s`);
  }

  end(): void {
    if (this.#isShown) writeAll("stderr", CLEAR_LINE);
  }
}
