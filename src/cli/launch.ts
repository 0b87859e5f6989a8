// A Worker with scoped permissions needs a flag of Deno's. Without it, Deno ends the process; there is no way to ask.
import { constants } from "node:os";

const FLAG = "--unstable-worker-options";
const RESTARTED = "DMSH_HAS_WORKER_OPTIONS";

/** A compiled binary has the flag built in, and a checkout has it from deno.json. A package from a registry has not. */
function hasFlag(): boolean {
  if (Deno.env.has(RESTARTED)) {
    Deno.env.delete(RESTARTED);
    return true;
  }
  return Deno.build.standalone || (import.meta.url.startsWith("file:") && !import.meta.url.includes("/node_modules/"));
}

async function restart(entry: string, args: string[]): Promise<number> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", FLAG, entry, ...args],
    env: { [RESTARTED]: "1" },
    stdin: "inherit",
  }).spawn();
  // A terminal sends Ctrl+C to both processes; anything else signals this one alone.
  Deno.addSignalListener("SIGINT", () => Deno.stdin.isTerminal() || child.kill("SIGINT"));
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => child.kill("SIGTERM"));
  const { code, signal } = await child.status;
  return signal === null ? code : 128 + constants.signals[signal as keyof typeof constants.signals];
}

/** Runs the command line in this process, or in one that has the flag. Never returns. */
export async function launch(entry: string, args: string[]): Promise<never> {
  Deno.exit(hasFlag() ? await (await import("./main.ts")).main(args) : await restart(entry, args));
}
