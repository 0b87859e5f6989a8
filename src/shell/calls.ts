// The calls that the host is serving, and how Ctrl+C ends them: here, and on their servers.
import { setTimeout as delay } from "node:timers/promises";
import type { Context } from "../api/context.ts";
import type { Connection } from "../api/connection/connection.ts";
import { hasOperations } from "../driver/sockets.ts";
import { isTooOldToStop, killOperations } from "../api/connection/interrupt.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import type { Request } from "../protocol/messages.ts";

/** How long Ctrl+C tries to kill operations before it hangs up on the server instead. */
const KILL_LIMIT_MS = 550;
/** How long it then waits for the transactions of stopped code to be aborted, and for what a hang-up left to be killed. */
const UNDO_LIMIT_MS = 250;

export function untilAborted(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => signal.addEventListener("abort", resolve));
}

export class Calls {
  readonly #connections: Context["connections"];
  readonly #warn: Context["warn"];
  #inFlight = new Set<Request>();
  #interruption = new AbortController();
  readonly #timesWarned: Map<string, number> = new Map();

  constructor(connections: Context["connections"], warn: Context["warn"]) {
    this.#connections = connections;
    this.#warn = warn;
  }

  /** Is aborted by the next `stop`. */
  get signal(): AbortSignal {
    return this.#interruption.signal;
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

  /** Ends the work of every connection. */
  async stop(): Promise<void> {
    const dropped = await this.#endCalls();
    const undoing = [
      ...[...this.#connections].flatMap((connection) => connection.undoInterrupted()),
      ...dropped.map((connection) => connection.revive()),
    ];
    if (undoing.length > 0) {
      await Promise.race([Promise.allSettled(undoing), delay(UNDO_LIMIT_MS, null, { ref: false })]);
    }
  }

  /** Gives the connections that it had to hang up on. */
  async #endCalls(): Promise<Connection[]> {
    const connections = [...this.#connections].filter(({ isDropped }) => !isDropped);
    const calls = this.#inFlight;
    this.#inFlight = new Set();
    this.#interruption.abort();
    this.#interruption = new AbortController();
    if (calls.size === 0) return [];
    await this.#kill(connections, () => calls.size === 0);
    // A call that outlived this may be waiting for a server that is away, and must not run when that returns.
    return calls.values().every((call) => call.target?.kind === "service") ? [] : this.#hangUp(connections);
  }

  async #kill(connections: Connection[], isDone: () => boolean): Promise<void> {
    const limit = AbortSignal.timeout(KILL_LIMIT_MS);
    const expired = untilAborted(limit);
    for (const connection of connections) connection.isStopping = true;
    const unconfirmed = new Set<Connection>();
    const tries = connections.flatMap((connection) => [
      killOperations(connection, isDone, limit, unconfirmed),
      ...connection.isBusy ? [this.#warnIfTooOld(connection, limit)] : [],
    ]);
    await Promise.race([Promise.allSettled(tries), expired]);
    for (const connection of connections) connection.isStopping = false;
    if (unconfirmed.size > 0) {
      this.#warnAgain("Warning: not every shard has confirmed the stop in time. See what still runs with: show ops.");
    }
  }

  #hangUp(connections: Connection[]): Connection[] {
    const waiting = connections.filter((connection) => hasOperations(connection.clientForStopping));
    const dropped = waiting.length > 0 ? waiting : connections;
    for (const connection of dropped) connection.drop();
    if (dropped.length > 0) {
      this.#warnAgain(
        "Warning: the server did not answer in time, so the shell hung up. Its sessions and cursors are closed.",
      );
    }
    return dropped;
  }

  /** The very same warning would be shown only once. */
  #warnAgain(warning: string): void {
    const times = (this.#timesWarned.get(warning) ?? 0) + 1;
    this.#timesWarned.set(warning, times);
    this.#warn(times > 1 ? `${warning} That makes ${times} times.` : warning);
  }

  async #warnIfTooOld(connection: Connection, limit: AbortSignal): Promise<void> {
    if (!await isTooOldToStop(connection, limit)) return;
    this.#warn(
      `Warning: MongoDB ${connection.serverVersion} is too old to end work for a client that leaves. ` +
        "It may still be running: see db.currentOp() and db.killOp().",
    );
  }
}
