// A Tab that is pressed while names are still being fetched from the server is held back. It takes effect when they
// arrive, or at the next key if that is sooner.
import type { Completions } from "../completion/completer.ts";

/** How long a Tab that has some candidates already, or keys behind it, is held for the rest. */
const PATIENCE_MS = 300;

export class HeldTab {
  #press: (() => void) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Calls `press` now or later, but once. */
  hold(complete: () => Completions, isFollowed: boolean, press: () => void): void {
    this.#press = press;
    const look = (): void => {
      if (this.#press !== press) return;
      const { candidates, pending } = complete();
      if (pending === undefined) return this.release();
      if (candidates.length > 0 || isFollowed) this.#timer ??= setTimeout(() => this.release(), PATIENCE_MS);
      pending.then(look);
    };
    look();
  }

  release(): void {
    const press = this.#press;
    clearTimeout(this.#timer);
    this.#press = this.#timer = undefined;
    press?.();
  }
}
