// Both threads write to the terminal. While the host has a prompt or a spinner on it, the sandbox asks for its turn.
import { SharedSlot } from "./shared-slots.ts";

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
  Redrawable,
}

export class ScreenLock {
  readonly #shared: Int32Array;

  constructor(shared: Int32Array) {
    this.#shared = shared;
  }

  /** Gives whether `holder` has the lock now. */
  tryTake(holder: Holder): boolean {
    const before = Atomics.compareExchange(this.#shared, SharedSlot.ScreenHolder, Holder.Nobody, holder);
    return before === Holder.Nobody || before === holder;
  }

  release(holder: Holder): void {
    Atomics.compareExchange(this.#shared, SharedSlot.ScreenHolder, holder, Holder.Nobody);
    Atomics.notify(this.#shared, SharedSlot.ScreenHolder);
  }

  /** Blocks while the host has the lock, for this long at most. */
  waitForHost(milliseconds: number): void {
    Atomics.wait(this.#shared, SharedSlot.ScreenHolder, Holder.Host, milliseconds);
  }

  get written(): Written {
    return Atomics.load(this.#shared, SharedSlot.Written);
  }

  set written(value: Written) {
    Atomics.store(this.#shared, SharedSlot.Written, value);
  }

  forgetWholeLines(): void {
    Atomics.compareExchange(this.#shared, SharedSlot.Written, Written.WholeLines, Written.Nothing);
  }
}
