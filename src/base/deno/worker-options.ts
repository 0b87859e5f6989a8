// A Worker with scoped permissions needs Deno's --unstable-worker-options, "the flag" below. Without it Deno ends the
// process, and there is no way to ask Deno whether it is set.
import process from "node:process";
import { fileURLToPath } from "node:url";
import { copyLockfile, NO_LOCKFILE } from "./lockfile.ts";

export const WORKER_OPTIONS_FLAG = "--unstable-worker-options";

const OWN_CONFIG = new URL("../../../deno.json", import.meta.url);

// Publishing replaces the argument of `import.meta.resolve()` with what it resolves to, but leaves this alias alone.
const { resolve } = import.meta;

function resolvesTo(specifier: string, file: string): boolean {
  try {
    return resolve(specifier) === new URL(file, OWN_CONFIG).href;
  } catch {
    return false;
  }
}

/**
 * Whether our deno.json, which sets the flag, governs this process. Deno knows the package's name only if it has read
 * that file as a configuration and not as an import map, and it takes `scopes`, like `unstable`, from the root alone.
 */
export function runsUnderOwnConfig(): boolean {
  return resolvesTo("@x/shell", "mod.ts") && resolvesTo("root-config", "deno.json");
}

/** A caller of `createShell` need not be allowed to read, and then sees nothing. */
function isSeenInPackage(name: string): boolean {
  const path = new URL(name, OWN_CONFIG);
  const mayLook = Deno.permissions.querySync({ name: "read", path }).state === "granted";
  return mayLook && process.getBuiltinModule("node:fs").existsSync(path);
}

/** The flags under which the package's own imports resolve, whatever the working folder holds. */
function resolutionFlags(): string[] {
  const unconfigured = ["--no-config", "--no-lock"];
  if (OWN_CONFIG.protocol !== "file:") return [...unconfigured, "--node-modules-dir=none"];
  if (isSeenInPackage("deno.json")) return ["--config", fileURLToPath(OWN_CONFIG)];
  if (OWN_CONFIG.pathname.includes("/node_modules/")) return [...unconfigured, "--node-modules-dir=manual"];
  // An unpacked tarball: Deno would expect its dependencies in a folder that nobody has made.
  if (isSeenInPackage("package.json") && !isSeenInPackage("node_modules")) return ["--node-modules-dir=none"];
  // A bare copy of the files: Deno looks for their project upwards from the module that it runs.
  return [];
}

export interface DenoStart {
  args: string[];
  /** To be added to the environment. */
  variables: Record<string, string>;
}

/** The arguments with which a new Deno runs one of the package's modules, with the flag and every permission. */
export function argumentsToRun(moduleUrl: string): string[] {
  return ["run", "-A", WORKER_OPTIONS_FLAG, ...resolutionFlags(), moduleUrl];
}

/**
 * The same, on a copy of the lock file. Where none can be made, the pinned versions are given up only if
 * `importsRemotely`: if scripts have a grant to import URLs or packages.
 */
export function startOfDeno(moduleUrl: string, importsRemotely: boolean): DenoStart {
  const [subcommand, ...rest] = argumentsToRun(moduleUrl);
  const isPinned = !rest.includes(NO_LOCKFILE.flag);
  const copy = isPinned ? copyLockfile() ?? (importsRemotely ? NO_LOCKFILE : undefined) : undefined;
  return { args: [subcommand, ...copy ? [copy.flag] : [], ...rest], variables: (copy ?? NO_LOCKFILE).variables };
}
