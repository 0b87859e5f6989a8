// A real pseudo-terminal, with an emulator in the place of the user's eyes.
import xterm from "@xterm/headless";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { saveCoverage } from "./coverage.ts";
import { PATIENCE_MS, waitFor } from "./wait.ts";
import { makeWorkspace, SHELL, type WorkspaceOptions } from "./workspace.ts";

export interface TerminalOptions extends WorkspaceOptions {
  columns?: number;
  rows?: number;
  /** The program that gets the arguments; dmsh by default. */
  command?: string[];
}

const RELAY = fileURLToPath(new URL("pty-relay.py", import.meta.url));

const KEYS: Record<string, string> = {
  "enter": "\r",
  "tab": "\t",
  "shift-tab": "\x1b[Z",
  "escape": "\x1b",
  "backspace": "\x7f",
  "delete": "\x1b[3~",
  "up": "\x1b[A",
  "down": "\x1b[B",
  "right": "\x1b[C",
  "left": "\x1b[D",
  "home": "\x1b[H",
  "end": "\x1b[F",
  "page-up": "\x1b[5~",
  "page-down": "\x1b[6~",
  "ctrl-right": "\x1b[1;5C",
  "ctrl-left": "\x1b[1;5D",
};

function bytesOf(key: string): string {
  if (key in KEYS) return KEYS[key];
  if (/^ctrl-.$/.test(key)) return String.fromCharCode(key.charCodeAt(5) & 0x1f);
  if (key.startsWith("alt-")) return `\x1b${key.length === 5 ? key[4] : bytesOf(key.slice(4))}`;
  throw new Error(`Unknown key "${key}"`);
}

function endOfMatch(text: string, wanted: string | RegExp): number | undefined {
  if (typeof wanted === "string") return text.includes(wanted) ? text.indexOf(wanted) + wanted.length : undefined;
  const match = wanted.exec(text);
  return match ? match.index + match[0].length : undefined;
}

/** Starts dmsh, or another command, on a terminal of its own, in an empty working folder and home. */
export async function startTerminal(args: string[], options: TerminalOptions = {}) {
  const { columns = 100, rows = 30 } = options;
  const command = [...options.command ?? SHELL, ...args];
  const workspace = await makeWorkspace(command, { ...options, env: { TERM: "xterm-256color", ...options.env } });
  const emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 10_000, allowProposedApi: true });
  const relay = new Deno.Command("python3", {
    args: ["-I", "-S", RELAY, `${columns}`, `${rows}`, ...command],
    cwd: workspace.cwd,
    env: workspace.env,
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const orders = relay.stdin.getWriter();
  const order = (body: object) => orders.write(new TextEncoder().encode(`${JSON.stringify(body)}\n`)).catch(() => {});
  const type = (input: string) => order({ input });
  // A terminal answers questions, such as where its cursor is.
  emulator.onData(type);

  let raw = "";
  let seenUpTo = 0;
  let exit: number | undefined;
  const exited = (async () => {
    for await (const text of relay.stdout.pipeThrough(new TextDecoderStream())) {
      await new Promise<void>((rendered) => emulator.write(text, rendered));
      raw += text;
    }
    return exit = (await relay.status).code;
  })();

  const output = () => stripVTControlCharacters(raw).replaceAll("\r", "");
  function linesFrom(first: number): string {
    const buffer = emulator.buffer.active;
    const lines = Array.from({ length: buffer.length - first }, (_, row) => buffer.getLine(first + row)!);
    return lines.map((line) => line.translateToString(true).trimEnd()).join("\n").trimEnd();
  }
  const screen = () => linesFrom(emulator.buffer.active.baseY);
  const until = <T>(what: string, probe: () => T, timeoutMs?: number) =>
    waitFor(() => `${what}. The screen:\n${screen()}`, () => {
      const result = probe();
      if (result || exit === undefined) return result;
      throw new Error(`It exited with ${exit} while we waited for ${what}. The screen:\n${screen()}`);
    }, timeoutMs);

  return {
    cwd: workspace.cwd,
    home: workspace.home,
    /** For what the text does not tell, such as a cell's colour. */
    emulator,
    /** The exit code, or 128 plus the signal that ended it. */
    get exited(): Promise<number> {
      return until("its exit", () => exit !== undefined).then(() => exited);
    },
    type,
    enter: (line = "") => type(`${line}\r`),
    /** Presses keys by name: `enter`, `tab`, `up`, `ctrl-c`, `alt-b` and so on. */
    press: (...keys: string[]) => type(keys.map(bytesOf).join("")),
    /** Pastes as a terminal does: in brackets only if the program has asked for them. */
    paste(text: string) {
      const pasted = text.replace(/\r?\n/g, "\r");
      return type(emulator.modes.bracketedPasteMode ? `\x1b[200~${pasted}\x1b[201~` : pasted);
    },
    resize(columns: number, rows: number) {
      emulator.resize(columns, rows);
      return order({ resize: [columns, rows] });
    },
    /** Signals the command's process group. */
    kill: (signal: Deno.Signal) => order({ signal }),
    /** Takes the terminal away, as when an SSH link drops. */
    hangUp: () => order({ hangUp: true }),
    /**
     * Waits for output that is newer than the last match, and gives all of it up to the end of this match.
     * It reads the stream less its escape codes, so the echo of what was typed counts, and so does each redraw.
     */
    async sees(wanted: string | RegExp, timeoutMs = PATIENCE_MS): Promise<string> {
      const find = () => endOfMatch(output().slice(seenUpTo), wanted);
      await until(Deno.inspect(wanted), () => find() !== undefined, timeoutMs);
      return output().slice(seenUpTo, seenUpTo += find()!);
    },
    /** Waits until the screen, as it is rendered now, holds a text or meets a condition, and gives it. */
    async shows(wanted: string | RegExp | ((screen: string) => boolean), timeoutMs = PATIENCE_MS): Promise<string> {
      const holds = () => typeof wanted === "function" ? wanted(screen()) : endOfMatch(screen(), wanted) !== undefined;
      await until(`a screen with ${wanted}`, holds, timeoutMs);
      return screen();
    },
    /** The visible rows, without blanks at their ends. */
    screen,
    /** The same, with the rows that have scrolled away. */
    scrollback: () => linesFrom(0),
    /** All the output so far, less its escape codes. */
    output,
    /** All the output so far, as it was written. */
    raw: () => raw,
    cursor: () => ({ column: emulator.buffer.active.cursorX, row: emulator.buffer.active.cursorY }),
    async [Symbol.asyncDispose]() {
      await saveCoverage((signal) => order({ signal }), exited);
      await orders.close().catch(() => {});
      await exited;
      emulator.dispose();
      await workspace[Symbol.asyncDispose]();
    },
  };
}

export type Terminal = Awaited<ReturnType<typeof startTerminal>>;
