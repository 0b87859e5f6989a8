// Deno's spawnSync hides why it has not run a program, unless that is missing: it gives an empty result, and execSync
// says only that the command failed.
import process from "node:process";
import { type AnyFunction, named } from "../calls/caller.ts";
import { withScreen } from "../output/screen.ts";

interface Options {
  shell?: unknown;
  stdio?: unknown;
  env?: Record<string, unknown>;
}

interface Result {
  status?: number | null;
  signal?: string | null;
  error?: Error;
}

/** With these the system's loader puts other code into a program, so Deno refuses them under a list of programs. */
const LOADER_VARIABLE = /^(LD|DYLD)_/i;

function mayRun(command?: string): boolean {
  return Deno.permissions.querySync({ name: "run", command }).state === "granted";
}

/** Throws what Deno's other ways to run a program would, in their words, which the host adds its advice to. */
function throwIfRefused(command: string, { env }: Options): void {
  if (!mayRun(command)) {
    throw new Deno.errors.NotCapable(`Requires run access to "${command}", run again with the --allow-run flag`);
  }
  if (mayRun()) return;
  // Deno's spawnSync adds `env` to the environment, where Node's puts it in its place.
  const names = Object.entries({ ...Deno.env.toObject(), ...env })
    .filter(([name, value]) => LOADER_VARIABLE.test(name) && `${value ?? ""}`.trim() !== "")
    .map(([name]) => name);
  if (names.length === 0) return;
  throw new Deno.errors.NotCapable(
    `Requires --allow-run permissions to spawn subprocess with ${names.join(", ")} environment variable. ` +
      "Alternatively, spawn with the environment variable unset.",
  );
}

function unexplained(command: string): Error {
  return new Error(
    `Cannot start "${command}", and Deno does not say why: check that it may be executed. spawn() gives the cause`,
  );
}

const hasRun = ({ status, signal }: Result): boolean => typeof status === "number" || Boolean(signal);

/** Makes the synchronous ways to run a program say why they have not. */
export function guardChildProcesses(): void {
  const module = process.getBuiltinModule("node:child_process") as unknown as Record<string, AnyFunction>;
  const defaultShell = Deno.build.os === "windows" ? "cmd.exe" : "/bin/sh";
  for (const name of ["spawnSync", "execFileSync", "execSync"]) {
    const original = module[name];
    module[name] = named(name, (file: string, ...rest: unknown[]) => {
      const options: Options = Object(rest.find((each) => each && !Array.isArray(each)));
      const { shell, stdio } = options;
      const command = typeof shell === "string" ? shell : shell || name === "execSync" ? defaultShell : file;
      const run = (): unknown => original(file, ...rest);
      let result: Result;
      try {
        result = (`${stdio}`.includes("inherit") ? withScreen(run) : run()) as Result;
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        const isEmptyResult = message.startsWith("Command failed");
        if (hasRun(error as Result) || !(isEmptyResult || code === "ENOENT")) throw error;
        throwIfRefused(command, options);
        throw isEmptyResult ? unexplained(command) : error;
      }
      if (name !== "spawnSync" || hasRun(result)) return result;
      throwIfRefused(command, options);
      return { status: null, signal: null, ...result, error: result.error ?? unexplained(command) };
    });
  }
}
