// The terminal that the prompt is drawn on.
import process from "node:process";
import { writeAll } from "../../base/streams.ts";
import { type Look, paint as paintIf } from "../../base/style.ts";

export type Style = Look;

export interface Size {
  columns: number;
  rows: number;
}

/** With stdout redirected, the prompt goes to stderr, and the file gets results only. */
const STREAM = Deno.stdout.isTerminal() ? "stdout" : "stderr";
const DEFAULT_SIZE: Size = { columns: 80, rows: 24 };

/** Whether the cursor can be moved, and lines erased. */
export const CAN_DRAW: boolean = Deno[STREAM].isTerminal() && process.env.TERM !== "dumb";
export const HAS_COLORS: boolean = CAN_DRAW && !Deno.noColor;

/** What `process.stdin` reads through, while keys are being read. */
let reader: { setBlocking(isBlocking: boolean): void } | undefined;

/**
 * Deno reads keys until there are no more, so it would hang in blocking mode. After `su` it cannot open the terminal
 * anew, and shares that mode with stdout and with other programs, which in turn need blocking.
 */
export function setReading(isReading: boolean): void {
  reader?.setBlocking(true);
  reader = isReading ? (process.stdin as unknown as { _handle?: typeof reader })._handle : undefined;
  reader?.setBlocking(false);
}

export function write(text: string): void {
  reader?.setBlocking(true);
  try {
    writeAll(STREAM, text);
  } catch { /* The terminal has hung up, which ends the shell. */ }
  reader?.setBlocking(false);
}

/** Settles once a write would not block. Deno locks the streams for as long as it asks for a permission. */
export async function whenWritable(): Promise<void> {
  await Deno[STREAM].write(new Uint8Array()).catch(() => {});
}

/** Reaches the user even while the streams are locked. */
export function writePastLock(text: string): void {
  try {
    Deno.writeTextFileSync(Deno.build.os === "windows" ? "CONOUT$" : "/dev/tty", text, { create: false });
  } catch { /* There is no controlling terminal. */ }
}

export function terminalSize(): Size {
  try {
    const size = Deno.consoleSize();
    return size.columns > 1 && size.rows > 0 ? size : DEFAULT_SIZE;
  } catch {
    return DEFAULT_SIZE;
  }
}

export function paint(style: Style, text: string): string {
  return paintIf(style, text, { colors: HAS_COLORS });
}

/** Goes to the start of an empty row: the spaces spill into the next one only if this one holds something. */
export function startFreshRow(): void {
  if (CAN_DRAW) write(`${" ".repeat(terminalSize().columns)}\r\x1b[K`);
}

/** Deno has this signal on Windows too. */
export function onResize(listener: () => void): Disposable {
  Deno.addSignalListener("SIGWINCH", listener);
  return { [Symbol.dispose]: () => Deno.removeSignalListener("SIGWINCH", listener) };
}
