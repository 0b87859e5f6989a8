// What the tests do differently under `deno task coverage`.
import { setTimeout as delay } from "node:timers/promises";

const IS_MEASURING = Deno.env.has("DENO_COVERAGE_DIR");
const EXIT_LIMIT_MS = 5000;

/** Keeps the task's preload from a program with few permissions: after any preload, Deno finds it no npm package. */
export function coverageVariables([program, ...args]: string[]): Record<string, undefined> {
  const isRestricted = program === Deno.execPath() && args[0] === "run" && !args.includes("-A");
  return IS_MEASURING && isRestricted ? { NODE_OPTIONS: undefined } : {};
}

/** A process that is killed writes no coverage. So it is first asked to end by itself. */
export async function saveCoverage(kill: (signal: Deno.Signal) => unknown, ended: Promise<unknown>): Promise<void> {
  if (!IS_MEASURING) return;
  await kill("SIGTERM");
  await Promise.race([ended, delay(EXIT_LIMIT_MS, undefined, { ref: false })]);
}
