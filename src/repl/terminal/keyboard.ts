// Keys from the terminal. It is in raw mode only while somebody listens, and keys that nobody took wait their turn.
import process from "node:process";
import { type Key, KeyDecoder } from "./keys.ts";
import { setReading, write } from "./terminal.ts";

export interface Listener {
  onKeys(): void;
  /** Whether bracketed paste is on, so that the terminal marks what is pasted. */
  wantsPastes?: boolean;
}

/** A paste that is not bracketed comes in pieces, with no more than this between them. */
const BURST_GAP_MS = 12;
/** What comes this soon after the start of raw mode was typed before it. */
const TYPED_AHEAD_MS = 250;
const REPORT_LIMIT_MS = 250;

/** `deno task`, which sets this variable, does not stop with its child: the terminal would be left to nobody. */
export const CAN_SUSPEND: boolean = Deno.build.os !== "windows" && process.env.INIT_CWD === undefined;

class Keyboard {
  /** The keys that have come and are not taken yet, oldest first. */
  readonly waiting: Key[] = [];
  /** Whether a lone character or a bracketed paste has come. A program that drives the shell sends whole lines. */
  hasTypist = false;
  readonly #listeners: Listener[] = [];
  readonly #utf8 = new TextDecoder();
  readonly #decoder = new KeyDecoder((key) => {
    const last = this.waiting.at(-1);
    if (key.name === "text" && last?.name === "text") last.text += key.text!;
    else this.waiting.push(key);
    if (key.name === "paste") this.hasTypist = true;
    // This one comes from a timer.
    if (key.name === "escape") queueMicrotask(() => this.#notify());
  });
  #isConnected = false;
  #hasHungUp = false;
  #burst: ReturnType<typeof setTimeout> | undefined;
  #isRaw = false;
  #rawSince = 0;
  #marksPastes = false;

  /** The latest listener gets the keys, until it is disposed of. */
  listen(listener: Listener): Disposable {
    if (!this.#isConnected) this.#connect();
    if (this.#hasHungUp) this.waiting.push({ name: "hang-up" });
    this.#listeners.push(listener);
    this.#update();
    return {
      [Symbol.dispose]: () => {
        const index = this.#listeners.indexOf(listener);
        if (index >= 0) this.#listeners.splice(index, 1);
        this.#update();
      },
    };
  }

  /** Stops the job, as Ctrl+Z does outside raw mode, and returns when it goes on. */
  suspend(): void {
    this.#setModes(undefined);
    Deno.kill(0, "SIGTSTP");
    this.#update();
  }

  /** Asks the terminal. Undefined if it does not answer. */
  cursorColumn(): Promise<number | undefined> {
    return new Promise((resolve) => {
      this.#decoder.onCursorReport = resolve;
      setTimeout(() => resolve(undefined), REPORT_LIMIT_MS);
      write("\x1b[6n");
    });
  }

  #connect(): void {
    this.#isConnected = true;
    process.stdin.on("data", (bytes) => this.#receive(bytes));
    for (const event of ["end", "error"]) {
      process.stdin.on(event, () => {
        this.#hasHungUp = true;
        this.waiting.push({ name: "hang-up" });
        this.#notify();
      });
    }
    if (!CAN_SUSPEND && Deno.build.os !== "windows") Deno.addSignalListener("SIGTSTP", () => {});
    addEventListener("unload", () => this.#setModes(undefined));
  }

  #receive(bytes: Uint8Array | string): void {
    // A program in the background may have changed the mode, and Deno is about to read again.
    setReading(this.#isRaw);
    const text = typeof bytes === "string" ? bytes : this.#utf8.decode(bytes, { stream: true });
    this.hasTypist ||= /^\P{Cc}$/u.test(text);
    // Linux hands over a Ctrl+D that was typed before raw mode as a NUL.
    const wasWaiting = performance.now() - this.#rawSince < TYPED_AHEAD_MS;
    this.#decoder.write(wasWaiting ? text.replaceAll("\0", "\x04") : text);
    const isBurst = this.#burst !== undefined || (text.length > 1 && /[\r\n\t]/.test(text));
    clearTimeout(this.#burst);
    if (!isBurst) return this.#notify();
    this.#burst = setTimeout(() => {
      this.#burst = undefined;
      this.#notify();
    }, BURST_GAP_MS);
  }

  #notify(): void {
    if (this.waiting.length > 0) this.#listeners.at(-1)?.onKeys();
  }

  #update(): void {
    this.#setModes(this.#listeners.at(-1));
    queueMicrotask(() => this.#notify());
  }

  #setModes(listener: Listener | undefined): void {
    const isRaw = listener !== undefined;
    const marksPastes = listener?.wantsPastes ?? false;
    if (marksPastes !== this.#marksPastes) write(`\x1b[?2004${marksPastes ? "h" : "l"}`);
    this.#marksPastes = marksPastes;
    if (isRaw === this.#isRaw) return;
    this.#isRaw = isRaw;
    this.#rawSince = performance.now();
    try {
      process.stdin.setRawMode(isRaw);
    } catch { /* The terminal has hung up. */ }
    setReading(isRaw);
    if (isRaw) process.stdin.resume();
    else process.stdin.pause();
  }
}

export const keyboard: Keyboard = new Keyboard();
