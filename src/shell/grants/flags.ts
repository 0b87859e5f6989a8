import { MongoshInvalidInputError } from "../../base/errors.ts";
import { parseNetRule } from "./hosts.ts";

/** `true` grants everything of a kind; a list grants what it names. */
export type Granted = true | string[];

/** What the user allows scripts beyond the defaults. */
export interface PermissionFlags {
  all?: boolean;
  read?: Granted;
  write?: Granted;
  net?: Granted;
  run?: Granted;
  /** Part of what `net` grants. Deno names this flag when it refuses an import. */
  import?: Granted;
  denyEnv?: boolean;
}

const LISTS = {
  "allow-read": "read",
  "allow-write": "write",
  "allow-net": "net",
  "allow-import": "import",
  "allow-run": "run",
} as const;
const SWITCHES = { "allow-all": "all", "deny-env": "denyEnv" } as const;

export type PermissionFlagName = keyof typeof LISTS | keyof typeof SWITCHES;

/** The name and the value of a permission flag that is written as one word, such as `--allow-read=a,b`. */
export function splitGrant(grant: string): [name: string, value: string | undefined] {
  const [, name = "", value] = /^--([^=]+)(?:=(.*))?$/s.exec(grant === "-A" ? "--allow-all" : grant) ?? [];
  return [name, value];
}

/** Whether a flag's name, without its dashes, is one that `addPermission` takes. */
export function isPermissionFlag(name: string): boolean {
  return Object.hasOwn(LISTS, name) || Object.hasOwn(SWITCHES, name);
}

/** Adds one flag, such as `allow-read` with `a,b`. Repeated flags add up. */
export function addPermission(flags: PermissionFlags, name: string, value: string | undefined): void {
  if (Object.hasOwn(SWITCHES, name)) {
    if (value !== undefined) throw new MongoshInvalidInputError(`--${name} takes no value`);
    flags[SWITCHES[name as keyof typeof SWITCHES]] = true;
    return;
  }
  const kind = LISTS[name as keyof typeof LISTS];
  const added = value === undefined ? true : entriesOf(name, value);
  const before = flags[kind] ?? [];
  flags[kind] = added === true || before === true ? true : [...before, ...added];
}

/** The flags in `DMSH_ALLOW`, which are separated by spaces and may be quoted. */
export function permissionsFromEnvironment(env: Record<string, string>): PermissionFlags {
  const flags: PermissionFlags = {};
  for (const quoted of env.DMSH_ALLOW?.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []) {
    const word = quoted.replace(/"([^"]*)"|'([^']*)'/g, "$1$2");
    const [name, value] = splitGrant(word);
    if (!isPermissionFlag(name)) {
      const known = `-A, --${Object.keys(LISTS).join(", --")} and --deny-env`;
      throw new MongoshInvalidInputError(`DMSH_ALLOW holds "${word.split("=")[0]}", but takes only ${known}`);
    }
    addPermission(flags, name, value);
  }
  return flags;
}

/** As in Deno, a doubled comma stands for a comma within an entry. */
function entriesOf(name: string, list: string): string[] {
  const entries = list.replaceAll(",,", "\0").split(",").map((entry) => entry.replaceAll("\0", ","));
  // An unset variable in a wrapper script must not grant everything.
  if (entries.includes("")) {
    throw new MongoshInvalidInputError(`--${name} has an empty entry: name what to allow, or leave out the "="`);
  }
  if ((name === "allow-net" || name === "allow-import") && !entries.every(parseNetRule)) {
    throw new MongoshInvalidInputError(
      `--${name} takes hosts, not URLs: such as example.com, *.example.com, 10.0.0.5:27017, [::1] or 10.0.0.0/8`,
    );
  }
  return entries;
}
