// Turns what a terminal sends into keys. Readline decodes them, but for the marks around a paste and a cursor report.
import { EventEmitter } from "node:events";
import { emitKeypressEvents, type Interface, type Key as DecodedKey } from "node:readline";

export interface Key {
  /** Such as `ctrl-a`, `alt-left` or `return`; or `text`, `paste`, or `hang-up` for the end of input. */
  name: string;
  /** What `text` and `paste` insert. */
  text?: string;
}

/** An Escape that nothing follows for this long is the key, and not the start of a sequence. */
const ESCAPE_MS = 60;
const PASTE_END = "\x1b[201~";
// deno-lint-ignore no-control-regex
const NOT_A_KEY = /\x1b\[(?:200~|\d+;(\d+)R|([\d;]+)$)/;
/** Some terminals send these for a key with Shift or Ctrl, unasked. Readline would type a part of them. */
// deno-lint-ignore no-control-regex
const MODIFIED_KEY = /\x1b\[(?:27;\d+;(\d+)~|(\d+);\d+u)/g;

/** Shift+Enter starts a new line, as Alt+Enter does. */
function withPlainKeys(text: string): string {
  return text.replaceAll("\r\n", "\r").replace(
    MODIFIED_KEY,
    (_, code, other) => (code ?? other) === "13" ? "\x1b\r" : "",
  );
}

export function isEnter(key: Key | undefined): boolean {
  return key?.name === "return" || key?.name === "enter";
}

function keyOf({ name, sequence = "", ctrl, meta, shift }: DecodedKey): Key {
  if (sequence === "\x1f") return { name: "ctrl-_" };
  if (name === "escape") return { name };
  if (!meta && !/\p{Cc}/u.test(sequence)) return { name: "text", text: sequence };
  const modifiers = `${ctrl ? "ctrl-" : ""}${meta ? "alt-" : ""}${shift && name === "tab" ? "shift-" : ""}`;
  return { name: modifiers + (name ?? sequence.slice(1)) };
}

export class KeyDecoder {
  /** Gets the column of the cursor, when the terminal reports it. */
  onCursorReport: ((column: number) => void) | undefined;
  readonly #onKey: (key: Key) => void;
  readonly #readline = new EventEmitter();
  /** The start of a paste or of a sequence, whose end has not come yet. */
  #unfinished = "";
  #isPasting = false;

  constructor(onKey: (key: Key) => void) {
    this.#onKey = onKey;
    const options = { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface;
    emitKeypressEvents(this.#readline as NodeJS.ReadableStream, options);
    this.#readline.on("keypress", (_text, key: DecodedKey) => onKey(keyOf(key)));
  }

  write(text: string): void {
    let rest = this.#unfinished + text;
    this.#unfinished = "";
    while (rest !== "") rest = this.#isPasting ? this.#takePaste(rest) : this.#takeKeys(rest);
  }

  /** Each of these gives what it has left. */
  #takeKeys(text: string): string {
    const match = NOT_A_KEY.exec(text);
    this.#readline.emit("data", withPlainKeys(text.slice(0, match?.index)));
    if (match === null) return "";
    const [sequence, column, cutShort] = match;
    if (column !== undefined) this.onCursorReport?.(Number(column) - 1);
    else if (cutShort !== undefined) this.#unfinished = sequence;
    else this.#isPasting = true;
    return text.slice(match.index + sequence.length);
  }

  #takePaste(text: string): string {
    const end = text.indexOf(PASTE_END);
    if (end < 0) {
      this.#unfinished = text;
      return "";
    }
    this.#isPasting = false;
    this.#onKey({ name: "paste", text: text.slice(0, end).replace(/\r\n?/g, "\n") });
    return text.slice(end + PASTE_END.length);
  }
}
