import { shellFunction } from "../caller.ts";
import { callHost } from "./remote.ts";
import type { StandIn } from "./stand-in.ts";

function pretty<Result>(this: Result): Result {
  return this;
}

/** The result is an array, yet the manual's example chains `.pretty()` on it, as the old shell's cursor allowed. */
export const latencyStats = shellFunction("latencyStats", function* (this: StandIn, caller, ...args: unknown[]) {
  const entries = yield callHost(caller, this, "latencyStats", args);
  return Object.defineProperty(entries, "pretty", { value: pretty, writable: true, configurable: true });
});
