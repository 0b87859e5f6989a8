// Starts Deno anew, with its worker-options flag, and on a copy of the lock file if scripts could change that.
import { copyLockfile, type LockfileCopy, NO_LOCKFILE } from "../../base/deno/lockfile.ts";
import { writeAll } from "../../base/streams.ts";
import { argumentsToRun, type DenoStart, startOfDeno } from "../../base/deno/worker-options.ts";

// `deno pack` renames the file, and follows that here but not inside the arguments of a call.
const MAIN_URL = import.meta.resolve("../main.ts");

/** Never called. Deno fetches and packs only what some `import` names. */
export const importMain = (): Promise<unknown> => import("../main.ts");

const C_LIBRARIES: Partial<Record<typeof Deno.build.os, string>> = {
  linux: "libc.so.6",
  darwin: "/usr/lib/libSystem.B.dylib",
};

/** The flags that let a script import a URL or a package. */
const REMOTE_GRANT = /(^|[\s"'])(-A|--allow-(all|net|import))\b/;

function hasEveryPermission(): boolean {
  return (["read", "write", "net", "env", "sys", "run", "ffi"] as const).every((name) => {
    const { state, partial } = Deno.permissions.querySync({ name });
    return state === "granted" && !partial;
  });
}

/**
 * Turns this process into the command, so that signals, job control and the exit code need no go-between.
 * Returns only where that cannot be done.
 */
function become(command: string[]): void {
  const library = C_LIBRARIES[Deno.build.os];
  if (library === undefined) return;
  const words = command.map((word) => new TextEncoder().encode(`${word}\0`));
  try {
    const addresses = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
    const { symbols } = Deno.dlopen(library, { execv: { parameters: ["buffer", "buffer"], result: "i32" } });
    symbols.execv(words[0], new BigUint64Array([...addresses, 0n]));
  } catch { /* The system has another C library. */ }
}

/** Runs the command as a child, passes signals on to it, and gives its exit code. `args` are the shell's. */
export async function supervise([program, ...rest]: string[], args: string[]): Promise<number> {
  const child = new Deno.Command(program, { args: [...rest, ...args], stdin: "inherit" }).spawn();
  if (Deno.build.os === "windows") {
    // The console tells both processes of Ctrl+C, and a signal sent from here would end the child on the spot.
    Deno.addSignalListener("SIGINT", () => {});
  } else {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      Deno.addSignalListener(signal, () => {
        try {
          child.kill(signal);
        } catch { /* It has just ended. */ }
      });
    }
  }
  try {
    const { concealArguments, parseCommandLine } = await import("../flags/parse.ts");
    concealArguments(parseCommandLine(args, Deno.env.toObject()));
  } catch { /* The child reports a bad command line. */ }
  return (await child.status).code;
}

/** This Deno's own arguments, up to the shell's and less `--frozen`. Only Linux tells them. */
function ownDenoArguments(): string[] | undefined {
  if (Deno.build.os !== "linux") return undefined;
  try {
    const words = Deno.readTextFileSync("/proc/self/cmdline").split("\0").slice(1, -1 - Deno.args.length);
    const isPlainRun = words[0] === "run" && !words.some((word) => /^--(no-)?lock\b/.test(word));
    return isPlainRun ? words.filter((word) => !word.startsWith("--frozen")) : undefined;
  } catch {
    return undefined; // There is no /proc.
  }
}

/** Where only the lock file is to change, flags such as `--cert` and `--v8-flags` are kept. */
function sameDenoOn({ flag, variables }: LockfileCopy): DenoStart {
  const [subcommand, ...rest] = ownDenoArguments() ?? argumentsToRun(MAIN_URL).filter((word) => word !== "--no-lock");
  return { args: [subcommand, flag, ...rest], variables };
}

/**
 * Runs the command line in a Deno that has `--unstable-worker-options`, and a copy of the lock file. If it returns, it
 * gives the exit code, or nothing if this Deno has that flag and a new one would gain nothing.
 */
export async function restart(args: string[], { hasFlag }: { hasFlag: boolean }): Promise<number | undefined> {
  const importsRemotely = [...args, Deno.env.get("DMSH_ALLOW") ?? ""].some((text) => REMOTE_GRANT.test(text));
  // The new process gets every permission, and must not gain one that this one was refused.
  if (!hasEveryPermission()) {
    if (hasFlag && !importsRemotely) return undefined;
    writeAll(
      "stderr",
      "dmsh cannot start without all of Deno's permissions: use `deno run -A`, and no --deny flag of Deno's. " +
        "Scripts are still kept in the shell's own sandbox.\n",
    );
    return 1;
  }
  const copy = hasFlag ? copyLockfile() : undefined;
  if (hasFlag && copy === undefined && !importsRemotely) return undefined;
  const start = hasFlag ? sameDenoOn(copy ?? NO_LOCKFILE) : startOfDeno(MAIN_URL, importsRemotely);
  for (const [name, value] of Object.entries(start.variables)) Deno.env.set(name, value);
  const command = [Deno.execPath(), ...start.args];
  become([...command, ...args]);
  return await supervise(command, args);
}
