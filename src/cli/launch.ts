// Nothing here may import a package: this also runs where no deno.json says what their names mean.
import { runsUnderOwnConfig } from "../base/worker-options.ts";

/** Runs the command line: here if Deno is sure to have its worker-options flag, or else after a restart with it. */
export async function launch(args: string[]): Promise<never> {
  if (Deno.build.standalone || runsUnderOwnConfig()) Deno.exit(await (await import("./command.ts")).runCommand(args));
  Deno.exit(await (await import("./restart.ts")).restart(args));
}
