import { setTimeout as delay } from "node:timers/promises";

/** Generous, because tests run side by side on slow machines. */
export const PATIENCE_MS = 60_000;

/** Polls until `probe` gives something truthy, and returns that. `what` ends the sentence "Timed out waiting for". */
export async function waitFor<T>(
  what: string | (() => string),
  probe: () => T | Promise<T>,
  timeoutMs = PATIENCE_MS,
): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  while (true) {
    const result = await probe();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${typeof what === "string" ? what : what()}`);
    await delay(20);
  }
}
