// File locks, which the system releases when their holder dies: kill -9 leaves nothing stale.
import { type Context, waitUntil } from "./context.ts";

/** Takes an exclusive lock, which lasts until the file is closed. `holder` tells the user who may have it now. */
export async function acquireLock(path: string, holder: string, context: Context): Promise<Deno.FsFile> {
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
