import { MongoshInvalidInputError } from "../../base/errors.ts";
import { addPermission, type PermissionFlags } from "../../shell/grants/flags.ts";

/**
 * What the code in a shell may do. `true` grants everything of a kind, and a list grants what it names, as the flags
 * of the same names do. By default, the code can use the shell's server and read the working folder.
 */
export interface ShellPermissions {
  /** Files and folders to read. `false` takes the working folder away too. */
  read?: boolean | readonly string[];
  /** Files and folders to write. */
  write?: boolean | readonly string[];
  /** Other hosts, as `host` or `host:port`. */
  net?: boolean | readonly string[];
  /** Hosts to import modules from. */
  import?: boolean | readonly string[];
  /** Programs to start. They run outside the sandbox. */
  run?: boolean | readonly string[];
  /** The caller's environment variables to pass on. `false` refuses even a look at `PATH`. */
  env?: boolean | readonly string[];
  /** All of these, and native libraries, as `-A` does. Only `env` can narrow it. */
  all?: boolean;
}

const KINDS: readonly string[] = ["read", "write", "net", "import", "run", "env", "all"];

function refuse(fault: string): never {
  throw new MongoshInvalidInputError(`The permissions of createShell() ${fault}`);
}

/** The same as flags. A misspelt or contradictory permission is refused, since it would not do what it seems to. */
export function toFlags(permissions: ShellPermissions): PermissionFlags {
  if (typeof permissions !== "object" || permissions === null) refuse("are an object, such as { read: [folder] }");
  const flags: PermissionFlags = { denyEnv: permissions.env === false };
  for (const [kind, scope] of Object.entries(permissions)) {
    if (!KINDS.includes(kind)) refuse(`have no "${kind}": they are ${KINDS.join(", ")}`);
    if (scope === undefined) continue;
    const isList = kind !== "all" && Array.isArray(scope) && scope.every((entry) => typeof entry === "string");
    if (typeof scope !== "boolean" && !isList) {
      refuse(`take ${kind === "all" ? "a boolean" : "a boolean or a list of strings"} for "${kind}"`);
    }
    if (kind === "env") continue;
    if (permissions.all && scope !== true) refuse(`cannot narrow "${kind}" when they grant all`);
    if (scope === true) addPermission(flags, `allow-${kind}`, undefined);
    for (const entry of isList ? scope : []) addPermission(flags, `allow-${kind}`, entry.replaceAll(",", ",,"));
  }
  return flags;
}
