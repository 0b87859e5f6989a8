// While an input runs: a spinner with the time so far, and the server's progress.
import process from "node:process";
import { SCOPE } from "../api/api-object.ts";
import { Written } from "../protocol/transport/screen-lock.ts";
import type { Shell } from "../shell/shell.ts";
import { styled } from "./editor/view.ts";
import { type Progress, progressOn } from "./server-progress.ts";
import { type Cell, fitted, textOf } from "./terminal/cells.ts";
import { CAN_SUSPEND, keyboard } from "./terminal/keyboard.ts";
import { type Overlay, screen } from "./terminal/screen.ts";
import { CAN_DRAW, terminalSize, whenWritable, write } from "./terminal/terminal.ts";

/** What takes this long gets a spinner, and has its time told. */
export const SLOW_MS = 1000;

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 100;
const FRAMES_PER_LOOK = 5;
const BAR_WIDTH = 20;
/** Streams that stay locked for this long are held by a question of Deno's. */
const QUESTION_MS = 250;

export function formatDuration(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000);
  if (seconds < 60) return `${(Math.floor(milliseconds / 100) / 10).toFixed(1)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function bar({ label, done, total }: Progress): Cell[] {
  const share = Math.min(Math.max(done / total || 0, 0), 1);
  const filled = Math.floor(share * BAR_WIDTH);
  return [
    ...styled("cyan", `  ${"█".repeat(filled)}`),
    ...styled("gray", "░".repeat(BAR_WIDTH - filled)),
    ...styled(undefined, ` ${Math.floor(share * 100)}%  `),
    ...styled("gray", label),
  ];
}

/** Ctrl+C also stops the rest of a paste, as the terminal drops what was typed ahead. */
function dropWaitingKeys(): void {
  keyboard.waiting.length = 0;
}

export class Activity implements Overlay, Disposable {
  readonly #shell: Shell;
  readonly #start = performance.now() - screen.heldMilliseconds;
  readonly #timer = CAN_DRAW ? setInterval(() => void this.#tick(), FRAME_MS) : undefined;
  #frame = 0;
  #progress: Progress | undefined;
  #isLooking = false;
  #isShown = false;
  #hasEnded = false;
  /** Since when the streams have been waited for. A write would block this thread, and signals with it. */
  #lockedSince = Infinity;
  /** From the first frame of `every()` on, keys are read and not echoed. */
  #keys: Disposable | undefined;

  constructor(shell: Shell) {
    this.#shell = shell;
    shell.screenLock.written = Written.Nothing;
    process.on("SIGINT", dropWaitingKeys);
  }

  /** Less the time that questions took. */
  get elapsed(): number {
    return performance.now() - screen.heldMilliseconds - this.#start;
  }

  get isDenoAsking(): boolean {
    return !this.#hasEnded && performance.now() - this.#lockedSince > QUESTION_MS;
  }

  draw(): void {
    // It keeps out of the way of code that is printing, or is in the middle of a line.
    if (this.#shell.screenLock.written !== Written.Nothing || this.elapsed < SLOW_MS) return;
    const cells = [
      ...styled("cyan", FRAMES[this.#frame % FRAMES.length]),
      ...styled("gray", ` ${formatDuration(this.elapsed)}`),
      ...this.#progress ? bar(this.#progress) : [],
    ];
    // The cursor rests at the start, so that Deno's own questions are written over this and not after it.
    write(`\r${textOf(fitted(cells, terminalSize().columns - 1))}\x1b[K\r`);
    this.#isShown = true;
  }

  erase(): void {
    if (this.#isShown && !this.isDenoAsking) write("\r\x1b[K");
    this.#isShown = false;
  }

  [Symbol.dispose](): void {
    clearInterval(this.#timer);
    this.#hasEnded = true;
    process.off("SIGINT", dropWaitingKeys);
    this.#keys?.[Symbol.dispose]();
    screen.hide();
  }

  /** In raw mode the terminal sends no signals. Other keys are dropped, as Ctrl+C would drop them. */
  #onKeys(): void {
    while (keyboard.waiting.length > 0) {
      const { name } = keyboard.waiting.shift()!;
      if (name === "ctrl-z" && CAN_SUSPEND) keyboard.suspend();
      if (name !== "ctrl-c") continue;
      const later = keyboard.waiting.splice(0);
      this.#keys?.[Symbol.dispose]();
      process.emit("SIGINT");
      return void keyboard.waiting.push(...later);
    }
  }

  async #tick(): Promise<void> {
    if (this.#lockedSince < Infinity) return;
    this.#lockedSince = performance.now();
    await whenWritable();
    this.#lockedSince = Infinity;
    if (this.#hasEnded) return;
    if (this.#shell.screenLock.written === Written.Redrawable) {
      this.#keys ??= keyboard.listen({ onKeys: () => this.#onKeys() });
    }
    if (this.elapsed < SLOW_MS || this.#keys !== undefined) return;
    if (this.#frame++ % FRAMES_PER_LOOK === 0 && !this.#isLooking) void this.#look();
    screen.show(this);
    this.#shell.screenLock.forgetWholeLines();
  }

  async #look(): Promise<void> {
    this.#isLooking = true;
    const connections = [...this.#shell.database?.[SCOPE].context.connections ?? []];
    this.#progress = (await Promise.all(connections.map(progressOn))).find(Boolean);
    this.#isLooking = false;
  }
}
