// Starts Deno anew, with its worker-options flag.
import { writeAll } from "../base/streams.ts";
import { argumentsToRun } from "../base/worker-options.ts";
// Named in an import, so that Deno fetches it with the rest of the package.
import "./main.ts";

// `deno pack` renames the file, and follows that here but not inside the arguments of a call.
const MAIN_URL = import.meta.resolve("./main.ts");

const C_LIBRARIES: Partial<Record<typeof Deno.build.os, string>> = {
  linux: "libc.so.6",
  darwin: "/usr/lib/libSystem.B.dylib",
};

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

/** Runs the command as a child that stands in for this process, and gives its exit code. `args` are the shell's. */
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
    const [flags, title] = await Promise.all([import("./flags.ts"), import("./flags-title.ts")]);
    title.concealArguments(flags.parseCommandLine(args, Deno.env.toObject()));
  } catch { /* The child reports a bad command line. */ }
  return (await child.status).code;
}

/** Runs the command line in a Deno that has the flag. If it returns, it gives the exit code. */
export async function restart(args: string[]): Promise<number> {
  // The new process gets every permission, and must not gain one that this one was refused.
  if (!hasEveryPermission()) {
    writeAll(
      "stderr",
      "dmsh cannot start without all of Deno's permissions: use `deno run -A`, and no --deny flag of Deno's. " +
        "Scripts are still kept in the shell's own sandbox.\n",
    );
    return 1;
  }
  const command = [Deno.execPath(), ...argumentsToRun(MAIN_URL)];
  become([...command, ...args]);
  return await supervise(command, args);
}
