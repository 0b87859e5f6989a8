// File locks, which the system releases when their holder dies: kill -9 leaves nothing stale.
import { setTimeout as delay } from "node:timers/promises";
import type { Context } from "./context.ts";

const POLL_MS = 25;
const PATIENCE_MS = 5000;

export function openLockFile(path: string): Promise<Deno.FsFile> {
  return Deno.open(path, { read: true, write: true, create: true, mode: 0o600 });
}

/** Takes an exclusive lock, which lasts until the file is closed. A long wait is explained by `waitingMessage`. */
export async function acquireLock(path: string, waitingMessage: string, context: Context): Promise<Deno.FsFile> {
  const file = await openLockFile(path);
  try {
    // Polled, because a blocking lock() cannot be given up.
    for (let waited = 0; !await file.tryLock(true); waited += POLL_MS) {
      if (waited === PATIENCE_MS) context.report(waitingMessage);
      await delay(POLL_MS);
      context.signal?.throwIfAborted();
    }
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}
