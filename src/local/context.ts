import { setTimeout as delay } from "node:timers/promises";

/** What every slow step of starting the local server needs. */
export interface Context {
  /** Tells the user what is going on, one line at a time. */
  report(message: string): void;
  /** Gives up the start. */
  signal?: AbortSignal;
}

const POLL_MS = 20;
const EXPLAIN_AFTER_MS = 8000;

/** Polls until `isDone`, and tells the user what it is waiting for if that takes long. False if `limitMs` ran out. */
export async function waitUntil(
  isDone: () => boolean | Promise<boolean>,
  { what, limitMs = Infinity }: { what: string; limitMs?: number },
  context: Context,
): Promise<boolean> {
  const start = performance.now();
  let explained = false;
  while (!await isDone()) {
    const waited = performance.now() - start;
    if (waited > limitMs) return false;
    if (waited > EXPLAIN_AFTER_MS && !explained) {
      explained = true;
      context.report(`Waiting for ${what}...`);
    }
    await delay(POLL_MS);
    context.signal?.throwIfAborted();
  }
  return true;
}
