// Keys from the terminal. It is in raw mode only while somebody listens, and keys that nobody took wait their turn.
import { EventEmitter } from "node:events";
import process from "node:process";
import { emitKeypressEvents, type Interface, type Key as DecodedKey } from "node:readline";
import { write } from "./terminal.ts";

export interface Key {
  /** Such as `ctrl-a`, `alt-left` or `return`; or `text`, `paste`, or `hang-up` for the end of input. */
  name: string;
  /** What `text` and `paste` insert. */
  text?: string;
}

export interface Listener {
  onKeys(): void;
  /** Whether the terminal is asked to mark what is pasted. */
  wantsPastes?: boolean;
}

/** A paste without marks comes in pieces, with no more than this between them. */
const BURST_GAP_MS = 12;
/** An Escape that nothing follows for this long is the key, and not the start of a sequence. */
const ESCAPE_MS = 60;
const REPORT_LIMIT_MS = 250;
// deno-lint-ignore no-control-regex
const CURSOR_REPORT = /\x1b\[\d+;(\d+)R/g;

function keyOf({ name, sequence = "", ctrl, meta, shift }: DecodedKey): Key {
  if (sequence === "\x1f") return { name: "ctrl-_" };
  if (name === "escape") return { name };
  if (!meta && !/\p{Cc}/u.test(sequence)) return { name: "text", text: sequence };
  const modifiers = `${ctrl ? "ctrl-" : ""}${meta ? "alt-" : ""}${shift && name === "tab" ? "shift-" : ""}`;
  return { name: modifiers + (name ?? sequence.slice(1)) };
}

class Keyboard {
  /** The keys that have come and are not taken yet, oldest first. */
  readonly waiting: Key[] = [];
  readonly #listeners: Listener[] = [];
  readonly #utf8 = new TextDecoder();
  #decoder: EventEmitter | undefined;
  #pasted: string | undefined;
  #lastSequence: string | undefined;
  #burst: ReturnType<typeof setTimeout> | undefined;
  #onReport: ((column: number) => void) | undefined;
  #isRaw = false;
  #marksPastes = false;

  /** The latest listener gets the keys, until it is disposed of. */
  listen(listener: Listener): Disposable {
    this.#decoder ??= this.#connect();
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
    if (Deno.build.os === "windows") return;
    this.#setModes(undefined);
    Deno.kill(0, "SIGTSTP");
    this.#update();
  }

  /** Asks the terminal. Undefined if it does not answer. */
  cursorColumn(): Promise<number | undefined> {
    return new Promise((resolve) => {
      this.#onReport = resolve;
      setTimeout(() => resolve(undefined), REPORT_LIMIT_MS);
      write("\x1b[6n");
    });
  }

  #connect(): EventEmitter {
    const decoder = new EventEmitter();
    emitKeypressEvents(decoder as NodeJS.ReadableStream, { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface);
    decoder.on("keypress", (_text, key: DecodedKey) => {
      this.#add(key);
      if (key.name === "escape") this.#notify();
    });
    process.stdin.on("data", (bytes) => this.#receive(bytes));
    for (const event of ["end", "error"]) {
      process.stdin.on(event, () => {
        this.waiting.push({ name: "hang-up" });
        this.#notify();
      });
    }
    addEventListener("unload", () => this.#setModes(undefined));
    return decoder;
  }

  #receive(bytes: Uint8Array | string): void {
    const whole = typeof bytes === "string" ? bytes : this.#utf8.decode(bytes, { stream: true });
    const text = whole.replace(CURSOR_REPORT, (_report, column) => {
      this.#onReport?.(Number(column) - 1);
      return "";
    });
    this.#lastSequence = undefined;
    this.#decoder!.emit("data", text);
    const isBurst = this.#burst !== undefined || (text.length > 1 && /[\r\n\t]/.test(text));
    clearTimeout(this.#burst);
    if (!isBurst) return this.#notify();
    this.#burst = setTimeout(() => {
      this.#burst = undefined;
      this.#notify();
    }, BURST_GAP_MS);
  }

  #add(key: DecodedKey): void {
    const endsLineTwice = key.sequence === "\n" && this.#lastSequence === "\r";
    this.#lastSequence = key.sequence;
    if (endsLineTwice) return;
    if (key.sequence === "\x1b[200~") this.#pasted = "";
    else if (key.sequence === "\x1b[201~") {
      this.waiting.push({ name: "paste", text: this.#pasted?.replaceAll("\r", "\n") ?? "" });
      this.#pasted = undefined;
    } else if (this.#pasted !== undefined) this.#pasted += key.sequence;
    else this.waiting.push(keyOf(key));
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
    try {
      process.stdin.setRawMode(isRaw);
    } catch { /* The terminal has hung up. */ }
    if (isRaw) process.stdin.resume();
    else process.stdin.pause();
  }
}

export const keyboard: Keyboard = new Keyboard();

export function isEnter(key: Key | undefined): boolean {
  return key?.name === "return" || key?.name === "enter";
}
