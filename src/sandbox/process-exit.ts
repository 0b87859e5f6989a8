// The end of a script as Node has it: `process.on("exit")` and `process.exitCode`.
import process from "node:process";

let hasAnnounced = false;

/** Calls the script's `exit` listeners, once. Gives the code to exit with, which they may have changed. */
export function announceExit(code: unknown = process.exitCode ?? Deno.exitCode): number {
  const wanted = Number(code) || 0;
  if (hasAnnounced || process.listenerCount("exit") === 0) return wanted;
  hasAnnounced = true;
  process.exitCode = Math.trunc(wanted);
  process.emit("exit", wanted);
  return Number(process.exitCode) || 0;
}

/** The error that ends the script is what gets reported, whatever a listener throws. */
export function announceFailure(): void {
  try {
    announceExit(1);
  } catch { /* The exit code is 1 already. */ }
}
