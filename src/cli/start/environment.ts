import { resolve } from "node:path";
import process from "node:process";

/** The variables that hold the shell's own secrets. */
const SECRET_VARIABLES: readonly string[] = ["DMSH_PASSWORD"];

/**
 * Gives the environment as it was at the start, and takes the shell's secrets out of what scripts can read.
 * Both threads share the real environment, so the driver gets a copy: a script cannot steer it by setting variables.
 */
export function takeEnvironment(): Record<string, string> {
  const env = Deno.env.toObject();
  // A script can also change the working folder, and with it what a relative path means.
  if (env.DMSH_PACKAGES) Deno.env.set("DMSH_PACKAGES", resolve(env.DMSH_PACKAGES));
  hideVariables(SECRET_VARIABLES);
  return env;
}

/** Takes variables out of what scripts, and the programs that they start, can read. */
export function hideVariables(names: readonly string[]): void {
  for (const name of names) Deno.env.delete(name);
  process.env = Deno.env.toObject();
}
