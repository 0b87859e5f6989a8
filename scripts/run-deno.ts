import { fileURLToPath } from "node:url";

/** The folder that holds deno.json. */
export const PROJECT: string = fileURLToPath(new URL("..", import.meta.url));

/** Runs Deno in the project's folder. If it fails, it has said why, and this process ends with its code. */
export async function runDeno(...args: string[]): Promise<void> {
  const { success, code } = await new Deno.Command(Deno.execPath(), { args, cwd: PROJECT }).spawn().status;
  if (!success) Deno.exit(code);
}
