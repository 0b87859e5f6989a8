// Nothing here may import a package: this also runs where no deno.json says what their names mean.
import { adoptLockfileCopy } from "../../base/deno/lockfile.ts";
import { runsUnderOwnConfig } from "../../base/deno/worker-options.ts";

/** The flags that let a script import a URL or a package. A false match only costs a restart. */
const REMOTE_GRANT = /(^|[\s"'])(-A|--allow-(all|net|import))\b/;

/**
 * Runs the command line: here if Deno is sure to have its worker-options flag and no script can touch its lock file,
 * or else after a restart.
 */
export async function launch(args: string[], { hasFlag = runsUnderOwnConfig() } = {}): Promise<never> {
  const isRestarted = adoptLockfileCopy();
  const importsRemotely = [...args, Deno.env.get("DMSH_ALLOW") ?? ""].some((text) => REMOTE_GRANT.test(text));
  if (Deno.build.standalone || (hasFlag && (isRestarted || !importsRemotely))) {
    Deno.exit(await (await import("../command.ts")).runCommand(args));
  }
  Deno.exit(await (await import("./restart.ts")).restart(args, { hasFlag, importsRemotely }));
}
