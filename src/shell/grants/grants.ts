// Loaded before the Worker starts, so whatever needs the driver is imported on first use.
import { basename, dirname, resolve } from "node:path";
import type { Target } from "../../api/connecting/target.ts";
import type { Granted, PermissionFlags } from "./flags.ts";
import { ANY_ADDRESS, parseNetRule, spelledForDeno, UNIX } from "./hosts.ts";
import { isSystemFile, isWithin, realEntry, realPath } from "./paths.ts";

/** What can be granted. Only `-A` grants `ffi`, which stands for anything that escapes the other checks. */
export type GrantKind = "read" | "write" | "net" | "run" | "ffi";

/** What grants depend on besides the flags. */
export interface GrantContext {
  /** The scripts named on the command line. Their folders may be read. */
  scriptPaths: string[];
  /** True unless it is set. */
  readsWorkingFolder?: boolean;
  /** Puts a yes-or-no question to the user. Given only at a terminal. */
  ask?: (question: string) => Promise<boolean>;
}

/** The part of Deno's `sys` permission that tells facts. The rest changes users and priorities, or opens a debugger. */
const SYSTEM_FACTS = (
  "ca cpus getegid getPriority gid homedir hostname loadavg networkInterfaces osRelease osUptime statfs " +
  "systemMemoryInfo uid umask userInfo"
).split(" ");

/** What a script may do: the Worker's own permissions, and the same rules for what the host does on its behalf. */
export class Grants {
  readonly #flags: PermissionFlags;
  readonly #ask: GrantContext["ask"];
  readonly #scopes: Record<GrantKind, Granted>;
  readonly #servers = new Set<string>();
  readonly #members = new Set<string>();
  readonly #answers = new Map<string, Promise<boolean>>();
  #lastQuestion: Promise<unknown> = Promise.resolve();

  constructor(flags: PermissionFlags, context: GrantContext) {
    this.#flags = flags;
    this.#ask = context.ask;
    // Standard input and a pipe such as /dev/fd/63 have no folder of their own.
    const scripts = context.scriptPaths.filter((path) => path !== "-" && !isSystemFile(dirname(resolve(path))));
    const working = context.readsWorkingFolder === false ? [] : [Deno.cwd()];
    const folders = [...working, ...scripts.flatMap(bothSpellings).map(dirname)];
    // Resolved now, so that neither a change of folder nor a new link can move a grant.
    this.#scopes = flags.all ? { read: true, write: true, net: true, run: true, ffi: true } : {
      read: expand(flags.read === true || [...folders, ...flags.read ?? []], bothSpellings),
      write: expand(flags.write, bothSpellings),
      net: expand(flags.net, pinnedAddress),
      run: expand(flags.run, pinnedProgram),
      ffi: [],
    };
  }

  /** The permissions to start the Worker with. `extraReadPaths` are the shell's own files that it must read. */
  workerPermissions(extraReadPaths: string[]): Deno.PermissionOptionsObject {
    const { read, write, net, run, ffi } = this.#scopes;
    const toDeno = (scope: Granted) => scope === true ? "inherit" as const : scope.length > 0 && scope;
    const imports = this.#flags.import ?? [];
    const sources = net === true || imports === true || [...net, ...imports];
    return {
      read: toDeno(read === true || [...read, ...extraReadPaths]),
      write: toDeno(write),
      net: toDeno(expand(net, spelledForDeno)),
      import: toDeno(expand(sources, spelledForDeno)),
      run: toDeno(run),
      ffi: toDeno(ffi),
      env: !this.#flags.denyEnv && (this.#flags.all ? "inherit" : ["TZ"]),
      sys: this.#flags.all ? "inherit" : SYSTEM_FACTS,
    };
  }

  /** Whether a script may write files, run programs or connect to hosts of its own choosing. */
  get allowsChanges(): boolean {
    const { write, net, run } = this.#scopes;
    return [write, net, run].some((scope) => scope === true || scope.length > 0);
  }

  /** What scripts get in the place of the real environment, which only -A lets them change. */
  environmentCopy(): Record<string, string> | undefined {
    return this.#flags.all || this.#flags.denyEnv ? undefined : Deno.env.toObject();
  }

  /** Lets scripts connect to the server that the user named, with the files and the proxy named for it. */
  allowServer(uri: string): void {
    this.#servers.add(uri);
  }

  /** Lets scripts connect to these members (`host:port`) of the named server's replica set. */
  allowMembers(hosts: string[]): void {
    for (const host of hosts) this.#members.add(host);
  }

  /** Throws unless a script may have the host open this connection, with all that its options bring about. */
  async requireConnection(target: Target): Promise<void> {
    if (this.#flags.all) return;
    const { checkConnection } = await import("./connection.ts");
    await checkConnection(this, target, { uris: [...this.#servers], members: [...this.#members] });
  }

  /** Throws unless the path, address (`host:port`) or program is granted, or the user agrees when asked. */
  async require(kind: GrantKind, subject: string): Promise<void> {
    if (this.#flags.all) return;
    if (kind !== "read" && kind !== "write") {
      if (!this.#covers(kind, subject)) await this.#askOrRefuse(kind, subject);
      return;
    }
    // Some calls tidy `..` away before the system sees the path, and some do not.
    for (const path of new Set([realPath(subject), realPath(resolve(subject))])) {
      if (isSystemFile(path)) await this.#askOrRefuse("ffi", `the system file ${path}`);
      else if (!this.#covers(kind, path)) await this.#askOrRefuse(kind, path);
    }
  }

  /**
   * For a path that the Worker is about to write, and that Deno allows by its spelling: throws unless the place that
   * it leads to is granted too. Without `followsLast`, a link at its very end is what gets changed.
   */
  async requireLinkTarget(path: string, followsLast: boolean): Promise<void> {
    const spelled = resolve(path);
    // Deno allows a path that no flag covers only if the user has agreed to it at Deno's own prompt.
    if (!this.#covers("write", spelled)) return;
    for (const target of new Set([path, spelled].map(followsLast ? realPath : realEntry))) {
      if (target === "/dev/null" || this.#covers("write", target)) continue;
      await this.#askOrRefuse("write", target, `, where a symbolic link leads "${printable(path)}"`);
    }
  }

  #covers(kind: GrantKind, subject: string): boolean {
    const scope = this.#scopes[kind];
    return scope === true || scope.some((entry) => {
      if (kind === "net") return parseNetRule(entry)?.(subject);
      return kind === "run" ? entry === pinnedProgram(subject) : isWithin(entry, subject);
    });
  }

  async #askOrRefuse(kind: GrantKind, subject: string, detail = ""): Promise<void> {
    const [action, flag] = describe(kind, subject);
    if (await this.#agrees(`Allow the script to ${action}${detail}? (${flag} allows it without asking.)`)) return;
    throw new Deno.errors.NotCapable(`Not allowed to ${action}${detail}: run again with ${flag}`);
  }

  /** Asks one question at a time, and remembers a yes for the session. */
  async #agrees(question: string): Promise<boolean> {
    const ask = this.#ask;
    if (ask === undefined) return false;
    const answer = this.#answers.get(question) ?? this.#lastQuestion.then(() => ask(question));
    this.#answers.set(question, answer);
    this.#lastQuestion = answer.catch(() => {});
    let agreed = false;
    try {
      return agreed = await answer;
    } finally {
      if (!agreed) this.#answers.delete(question);
    }
  }
}

/** What is asked for, in words, and the flag that grants it. */
function describe(kind: GrantKind, subject: string): [action: string, flag: string] {
  if (kind === "ffi") return [`use ${printable(subject)}`, "-A (--allow-all)"];
  if (kind === "net" && subject === ANY_ADDRESS) return ["connect to addresses not known beforehand", "--allow-net"];
  const verb = kind === "net" ? "connect to" : kind;
  return [`${verb} "${printable(subject)}"`, `--allow-${kind}=${flagValue(subject)}`];
}

function bothSpellings(path: string): string[] {
  return [resolve(path), realPath(path)];
}

function pinnedAddress(entry: string): string[] {
  return entry.startsWith(`${UNIX}/`) ? bothSpellings(entry.slice(UNIX.length)).map((path) => UNIX + path) : [entry];
}

function pinnedProgram(entry: string): string {
  return basename(entry) === entry ? entry : resolve(entry);
}

function expand(scope: Granted | undefined, spellings: (entry: string) => string | string[]): Granted {
  return scope === true || [...new Set(scope?.flatMap(spellings))];
}

/** A script chooses the subject, and must not be able to redraw the question with it. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
}

/** Ready to be pasted into a command line. */
function flagValue(subject: string): string {
  const entry = printable(subject).replaceAll(",", ",,");
  if (/^[\w./:,@+-]+$/.test(entry)) return entry;
  return Deno.build.os === "windows" ? `"${entry}"` : `'${entry.replaceAll("'", "'\\''")}'`;
}
