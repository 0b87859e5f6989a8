// What the tests of the ways to ship have in common.
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { assert } from "../support/assert.ts";
import { PROJECT, runCommand, type RunOptions } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";

export const DENO = Deno.execPath();

/** The user's own home, with its npm settings, and this Deno for a command that looks for it by name. */
export const DEVELOPER = {
  HOME: Deno.env.get("HOME"),
  PATH: dirname(DENO) + delimiter + Deno.env.get("PATH"),
  NO_COLOR: "1",
};

/** Copies the files that a release is made from. Tests of their own may change the copy, and its lock file. */
export async function copyOfProject(inside = ".") {
  const folder = await scratchFolder();
  const names = "cli.ts mod.ts src scripts completions deno.json deno.lock LICENSE README.md CONTRIBUTING.md";
  for (const name of names.split(" ").filter((name) => existsSync(join(PROJECT, name)))) {
    cpSync(join(PROJECT, name), folder.join(inside, name), { recursive: true });
  }
  return folder;
}

/** Runs a command that must succeed. */
export async function succeed(command: string[], options: RunOptions = {}) {
  const outcome = await runCommand(command, { timeoutMs: 300_000, ...options });
  assert.equal(outcome.exit, 0, `${command.join(" ")}\n${outcome.stdout}${outcome.stderr}`);
  return outcome;
}

/** Runs the smoke test that a release runs on each binary. */
export async function assertSmokeTestPasses(command: string[], uri: string, env: RunOptions["env"] = {}) {
  const { stdout } = await succeed([DENO, "run", "-A", `${PROJECT}scripts/smoke.ts`, "--server", uri, ...command], {
    env,
  });
  assert.match(stdout, /^smoke: \d\d passed, 0 failed$/m);
}

/** Needs SWC, and prints 42 only inside a sandbox. */
export const SANDBOX_PROBE = [
  "--nodb",
  "--eval",
  `const probe = () => { try { Deno.writeTextFileSync("probe", "") } catch (error) { return error.name } };
   probe() === "NotCapable" ? 42 : "not sandboxed"`,
];

/** The command line of a process, as other users see it. */
export async function commandLineOf(pid: number): Promise<string> {
  if (Deno.build.os === "linux") return (await Deno.readTextFile(`/proc/${pid}/cmdline`)).replaceAll("\0", " ");
  return (await succeed(["ps", "-ww", "-o", "command=", "-p", `${pid}`])).stdout;
}
