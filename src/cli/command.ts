// The command: reads the flags, and answers those that need no shell.
import { requireRecentDeno } from "../base/deno/version.ts";
import { writeAll } from "../base/streams.ts";
import { VERSION } from "../base/version.ts";
import { takeEnvironment } from "./start/environment.ts";
import { concealArguments, parseCommandLine } from "./flags/parse.ts";
import { Reporter } from "./reporter.ts";
import { ShellRun } from "./shell-run.ts";

function print(text: string): number {
  writeAll("stdout", `${text.trimEnd()}\n`);
  return 0;
}

/** Gives the exit code. */
export async function runCommand(args: string[]): Promise<number> {
  const env = takeEnvironment();
  const reporter = new Reporter();
  try {
    let invocation = parseCommandLine(args, env);
    if (invocation.help) return print((await import("./flags/usage.ts")).USAGE);
    if (invocation.version) return print(VERSION);
    if (invocation.buildInfo) {
      return print(JSON.stringify((await import("../shell/build-info.ts")).buildInfo(), null, 2));
    }
    requireRecentDeno();
    concealArguments(invocation);
    for (const warning of invocation.warnings) reporter.say(warning);
    reporter.json = invocation.json;
    if (invocation.connection.address?.startsWith("@")) {
      invocation = (await import("./connection/named.ts")).withNamedConnection(invocation);
    }
    reporter.hide(...invocation.secrets, env.DMSH_PASSWORD);
    await using run = new ShellRun(invocation, env, reporter);
    return await run.toEnd();
  } catch (error) {
    reporter.failWith(error);
    return 1;
  }
}
