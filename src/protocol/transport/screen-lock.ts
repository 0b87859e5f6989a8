// Both threads write to the terminal. While the host has a prompt or a spinner on it, the sandbox asks for its turn.
import { Signal } from "../messages.ts";

export enum Holder {
  Nobody,
  Host,
  Sandbox,
}

/** What the sandbox has written since the host last looked. */
export enum Written {
  Nothing,
  WholeLines,
  /** Its last line has no end yet, so there is no room for a spinner. */
  OpenLine,
  /** Lines that it will draw over, which neither a spinner nor the echo of a key may move. */
  Frame,
}

export class ScreenLock {
  readonly #signals: Int32Array;

  constructor(signals: Int32Array) {
    this.#signals = signals;
  }

  /** Gives whether `holder` has the lock now. */
  tryTake(holder: Holder): boolean {
    const before = Atomics.compareExchange(this.#signals, Signal.Screen, Holder.Nobody, holder);
    return before === Holder.Nobody || before === holder;
  }

  release(holder: Holder): void {
    Atomics.compareExchange(this.#signals, Signal.Screen, holder, Holder.Nobody);
    Atomics.notify(this.#signals, Signal.Screen);
  }

  /** Blocks while the host has the lock, for this long at most. */
  waitForHost(milliseconds: number): void {
    Atomics.wait(this.#signals, Signal.Screen, Holder.Host, milliseconds);
  }

  get written(): Written {
    return Atomics.load(this.#signals, Signal.Written);
  }

  set written(value: Written) {
    Atomics.store(this.#signals, Signal.Written, value);
  }

  forgetWholeLines(): void {
    Atomics.compareExchange(this.#signals, Signal.Written, Written.WholeLines, Written.Nothing);
  }
}
