// Deno's spawnSync hides a refusal: it gives an empty result, and execSync says only that the command failed.
import process from "node:process";
import type { AnyFunction } from "./caller.ts";
import { withScreen } from "./screen.ts";

type Result = { status?: number | null; signal?: string | null } | null | undefined;

let isGuarded = false;

function throwIfRefused(result: Result, command: string): void {
  if (typeof result?.status === "number" || result?.signal) return;
  if (Deno.permissions.querySync({ name: "run", command }).state === "granted") return;
  throw new Deno.errors.NotCapable(`Requires run access to "${command}", run again with the --allow-run flag`);
}

/** Makes the synchronous ways to run a program throw when that is not granted. Loads the module, so it is put off. */
export function guardChildProcesses(): void {
  if (isGuarded) return;
  isGuarded = true;
  const module = process.getBuiltinModule("node:child_process") as unknown as Record<string, AnyFunction>;
  const shell = Deno.build.os === "windows" ? "cmd.exe" : "/bin/sh";
  for (const name of ["spawnSync", "execFileSync", "execSync"]) {
    const original = module[name];
    module[name] = (file: string, ...rest: { shell?: unknown; stdio?: unknown }[]) => {
      const chosen = rest.find((each) => each?.shell)?.shell;
      const command = typeof chosen === "string" ? chosen : chosen || name === "execSync" ? shell : file;
      try {
        const usesTerminal = rest.some((each) => `${each?.stdio}`.includes("inherit"));
        const result = usesTerminal ? withScreen(() => original(file, ...rest)) : original(file, ...rest);
        if (name === "spawnSync") throwIfRefused(result as Result, command);
        return result;
      } catch (error) {
        if (!(error instanceof TypeError || error instanceof Deno.errors.NotCapable)) {
          throwIfRefused(error as Result, command);
        }
        throw error;
      }
    };
  }
}
