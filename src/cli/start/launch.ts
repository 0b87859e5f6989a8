// Nothing here may import a package: this also runs where no deno.json says what their names mean.
import { adoptLockfileCopy } from "../../base/deno/lockfile.ts";
import { runsUnderOwnConfig } from "../../base/deno/worker-options.ts";

/**
 * Runs the command line: here if Deno is sure to have its worker-options flag and no script can touch its lock file,
 * or else after a restart.
 */
export async function launch(args: string[], { hasFlag = runsUnderOwnConfig() } = {}): Promise<never> {
  const isOnCopy = adoptLockfileCopy();
  const runsHere = Deno.build.standalone ||
    (hasFlag && (isOnCopy || !(await import("./may-import.ts")).mayImport(args)));
  const code = runsHere ? undefined : await (await import("./restart.ts")).restart(args, { hasFlag });
  Deno.exit(code ?? await (await import("../command.ts")).runCommand(args));
}
