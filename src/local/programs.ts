import { delimiter, isAbsolute, join } from "node:path";
import process from "node:process";

/** The first executable file of this name on the PATH. Relative entries are skipped: they depend on where we stand. */
export async function findOnPath(name: string): Promise<string | undefined> {
  const file = Deno.build.os === "windows" ? `${name}.exe` : name;
  for (const folder of (process.env.PATH ?? "").split(delimiter).filter(isAbsolute)) {
    const info = await Deno.stat(join(folder, file)).catch(() => undefined);
    if (info?.isFile && (info.mode === null || Deno.build.os === "windows" || info.mode & 0o111)) {
      return join(folder, file);
    }
  }
}

/** Runs a program to its end and gives its stdout. A failure is thrown with the last thing that it said. */
export async function runProgram(
  program: string,
  args: string[],
  options: { signal?: AbortSignal; cwd?: string } = {},
): Promise<string> {
  const { signal, cwd } = options;
  signal?.throwIfAborted();
  const result = await new Deno.Command(program, { args, cwd, signal, stdin: "null" }).output();
  signal?.throwIfAborted();
  const decoder = new TextDecoder();
  if (result.success) return decoder.decode(result.stdout);
  const lastWords = decoder.decode(result.stderr).trim().split("\n").at(-1);
  if (result.signal === "SIGILL") throw new Error(`${program} needs a newer processor (on x86-64, one with AVX)`);
  throw new Error(lastWords || `${program} ended with ${result.signal ?? `code ${result.code}`}`);
}
