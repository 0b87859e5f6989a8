import process from "node:process";
import type { Invocation } from "./invocation.ts";

/** Overwrites the command line that `ps` shows, if it holds a secret. */
export function concealArguments({ secrets, redactedArgs }: Invocation): void {
  if (secrets.length > 0) process.title = ["dmsh", ...redactedArgs].join(" ");
}
