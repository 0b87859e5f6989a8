import { STOP_LIMITS } from "../base/stop-limits.ts";
import type { Shell } from "../shell/shell.ts";

/** Stops the shell's work. If that takes long it says why, and a second Ctrl+C then ends the wait. */
export async function interruptPatiently(shell: Shell, say: (message: string) => void): Promise<void> {
  const giveUp = (): void => shell.giveUp();
  const timers = [
    setTimeout(() => Deno.addSignalListener("SIGINT", giveUp), STOP_LIMITS.repeatedSignal),
    setTimeout(say, STOP_LIMITS.notice, "Waiting for the server to stop the work. Press Ctrl+C again to give up."),
  ];
  try {
    await shell.interrupt();
  } finally {
    timers.forEach(clearTimeout);
    Deno.removeSignalListener("SIGINT", giveUp);
  }
}
