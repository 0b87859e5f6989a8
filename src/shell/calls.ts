// The calls that the host is serving, and how they are stopped.
import { setTimeout as delay } from "node:timers/promises";
import { stopConnections } from "../api/connection/stopping.ts";
import type { Context } from "../api/context.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import type { Request } from "../protocol/messages.ts";

export function untilAborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => signal.addEventListener("abort", resolve));
}

export class Calls {
  readonly #connections: Context["connections"];
  readonly #warn: Context["warn"];
  #inFlight = new Set<Request>();
  #nextStop = new AbortController();
  #stopping: { done: Promise<void>; patience: AbortController } | undefined;

  constructor(connections: Context["connections"], warn: Context["warn"]) {
    this.#connections = connections;
    this.#warn = warn;
  }

  /** Is aborted by the next `stop`. */
  get signal(): AbortSignal {
    return this.#nextStop.signal;
  }

  /** Counts a request as under way. The returned function ends that. */
  begin(request: Request): () => void {
    const calls = this.#inFlight.add(request);
    return () => void calls.delete(request);
  }

  /** Waits, or throws at the next `stop`, or at once during one: a call may get here just after Ctrl+C. */
  async pause(milliseconds: number): Promise<void> {
    if ([...this.#connections].some(({ isStopping }) => isStopping)) throw new MongoshInterruptedError();
    await delay(milliseconds, undefined, { signal: this.signal }).catch(() => {
      throw new MongoshInterruptedError();
    });
  }

  /** Ends the calls, and their work on the servers. */
  stop(includesUnacknowledged: boolean): Promise<void> {
    if (this.#stopping !== undefined) return this.#stopping.done;
    const calls = this.#inFlight;
    this.#inFlight = new Set();
    this.#nextStop.abort();
    this.#nextStop = new AbortController();
    const patience = new AbortController();
    const done = stopConnections(this.#connections, {
      haveCallsEnded: () => calls.size === 0,
      mayCallsSend: () => calls.values().some(({ target }) => target?.kind !== "service"),
      giveUp: patience.signal,
      includesUnacknowledged,
    })
      .then((warnings) => {
        for (const { text, hasHungUp } of warnings) this.#warn(text, { countAs: hasHungUp ? "hang-up" : text });
      })
      .finally(() => this.#stopping = undefined);
    this.#stopping = { done, patience };
    return done;
  }

  /** Has a `stop` that is under way wait no longer for the servers. */
  giveUp(cause: string): void {
    this.#stopping?.patience.abort(cause);
  }
}
