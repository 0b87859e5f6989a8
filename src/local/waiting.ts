// Waiting for a condition or a file lock, in a way that the user is told of and can give up.
import { setTimeout as delay } from "node:timers/promises";

/** What every slow step of starting the local server needs. */
export interface StartContext {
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
  context: StartContext,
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

/**
 * Takes an exclusive lock, which lasts until the file is closed or the process dies, so kill -9 leaves nothing stale.
 * `holder` tells the user who may have it now.
 */
export async function acquireLock(path: string, holder: string, context: StartContext): Promise<Deno.FsFile> {
  const file = await Deno.open(path, { write: true, create: true, mode: 0o600 });
  try {
    // Polled, because a blocking lock() cannot be given up.
    await waitUntil(() => file.tryLock(true), { what: holder }, context);
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** Whether a living process holds an exclusive lock on this file. */
export async function isLocked(path: string): Promise<boolean> {
  try {
    using file = await Deno.open(path);
    return !await file.tryLock(false);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
