import process from "node:process";

/** The variables that hold the shell's own secrets. */
const SECRET_VARIABLES: readonly string[] = ["DMSH_PASSWORD"];

/**
 * Gives the environment as it was at the start, and takes the shell's secrets out of what scripts can read.
 * Both threads share the real environment, so the driver gets a copy: a script cannot steer it by setting variables.
 */
export function takeEnvironment(): Record<string, string> {
  const env = Deno.env.toObject();
  for (const name of SECRET_VARIABLES) Deno.env.delete(name);
  process.env = Deno.env.toObject();
  return env;
}
