// Decides who writes to the terminal: the prompt or spinner, the user's code, a question, or another program.
import { setTimeout as delay } from "node:timers/promises";
import { Holder, type ScreenLock, Written } from "../../protocol/transport/screen-lock.ts";
import { keyboard } from "./keyboard.ts";
import { startFreshRow, write } from "./terminal.ts";

/** Something that stays at the foot of the output, and makes way for more. */
export interface Overlay {
  draw(): void;
  erase(): void;
}

/** How long the sandbox has the screen to itself, once it has asked. */
const TURN_MS = 25;
/** A sandbox that keeps the screen for longer is not waited for. */
const WAIT_LIMIT_MS = 500;

class Screen {
  /** Gives the lock of the present sandbox, while there is a prompt. */
  findLock: (() => ScreenLock) | undefined;
  /** The time spent in `exclusively` so far, which is the user's and not the code's. */
  heldMilliseconds = 0;
  #overlay: Overlay | undefined;
  #isClosed = false;
  #retry: ReturnType<typeof setTimeout> | undefined;
  /** The writes that wait for the end of `exclusively`, while that is under way. */
  #postponed: (() => void)[] | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  /** Draws the overlay now, or as soon as the screen is free. */
  show(overlay: Overlay): void {
    if (this.#isClosed) return;
    this.#overlay = overlay;
    if (this.#postponed !== undefined) return;
    if (this.#tryTake()) overlay.draw();
    else this.#drawSoon();
  }

  /** Erases the overlay for good. */
  hide(): void {
    this.#overlay?.erase();
    this.#overlay = undefined;
    if (this.#postponed === undefined) this.#release();
  }

  /** The shell is ending, which may take a while: nothing more is drawn. */
  close(): void {
    this.#isClosed = true;
    this.hide();
  }

  /** Leaves the overlay where it is, as part of the output. `exclusively` must follow, to end its last line. */
  forget(): void {
    this.#overlay = undefined;
  }

  /**
   * Goes to where an input can be drawn. Only a row of blanks can save an open line that another program has left,
   * and a program that drives the shell would read them, so it is spared those.
   */
  startInput(): void {
    if (keyboard.hasTypist || this.findLock?.().written === Written.OpenLine) startFreshRow();
    else write("\x1b[G\x1b[K");
  }

  /** Lets the sandbox write. */
  giveWay(): void {
    if (this.#postponed !== undefined) return;
    this.#overlay?.erase();
    this.#release();
    this.#drawSoon();
  }

  /** Lets the host write whole lines above the overlay. */
  aside(report: () => void): void {
    if (this.#postponed !== undefined) return void this.#postponed.push(report);
    this.#overlay?.erase();
    report();
    this.#drawSoon();
  }

  /** Clears the way for a question or another program. All other output waits until it has ended. */
  exclusively<Result>(action: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(() => this.#hold(action));
    this.#turn = result.catch(() => {});
    return result;
  }

  async #hold<Result>(action: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const postponed: (() => void)[] = this.#postponed = [];
    this.#overlay?.erase();
    while (!this.#tryTake() && performance.now() - start < WAIT_LIMIT_MS) await delay(1);
    try {
      return await action();
    } finally {
      this.heldMilliseconds += performance.now() - start;
      this.#postponed = undefined;
      for (const report of postponed) report();
      this.giveWay();
    }
  }

  #drawSoon(): void {
    if (this.#overlay === undefined) return;
    this.#retry ??= setTimeout(() => {
      this.#retry = undefined;
      if (this.#overlay !== undefined) this.show(this.#overlay);
    }, TURN_MS);
  }

  #tryTake(): boolean {
    return this.findLock?.().tryTake(Holder.Host) ?? true;
  }

  #release(): void {
    this.findLock?.().release(Holder.Host);
  }
}

export const screen: Screen = new Screen();
