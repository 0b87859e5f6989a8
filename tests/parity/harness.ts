// What both kinds of group need: a server, and runs of the shell under test.
import { setTimeout as delay } from "node:timers/promises";
import { adminCommand, REPLICA_SET, startMongod, type TestMongod } from "../support/mongod.ts";
import { PROJECT, type RunOptions, spawnCommand } from "../support/run.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";

export interface Settings {
  /** The command line that starts the shell under test. */
  shell: string[];
  /** Whether that is this project's `cli.ts`, since no other shell was named. */
  isFromSources: boolean;
  /** How long one run may take. */
  seconds: number;
}

export interface Verdict {
  label: string;
  /** Absent when the check passed. */
  failure?: string;
}

export type Run = Pick<RunOptions, "stdin" | "files" | "env" | "interruptAfter">;

interface Outcome {
  stdout: string;
  stderr: string;
  exit: number | "timeout";
}

/** How long a script has, after its cue, to get into the work that SIGINT is to stop. */
const INTERRUPT_DELAY_MS = 300;

/** Runs a command in an empty working folder and home. A run that hangs is an outcome, not an error. */
export async function runShell(command: string[], run: Run, seconds: number): Promise<Outcome> {
  const env = { MONGOSH_FORCE_DISABLE_TELEMETRY_FOR_TESTING: "1", ...run.env };
  await using process = await spawnCommand(command, { files: run.files, env });
  if (run.stdin?.length) process.write(run.stdin);
  process.closeInput();
  try {
    if (run.interruptAfter !== undefined) {
      // If the cue never comes, the outcome shows what came instead.
      await process.prints(run.interruptAfter).catch(() => {});
      await delay(INTERRUPT_DELAY_MS);
      process.kill("SIGINT");
    }
    return await process.outcome(seconds * 1000);
  } catch {
    return { ...process.output, exit: "timeout" };
  }
}

/** The recordings show a replica set's configuration, so it has the server's defaults and not those of the tests. */
export async function startServer({ replicaSet = false }): Promise<TestMongod> {
  if (!replicaSet) return await startMongod();
  const server = await startMongod({ flags: ["--replSet", REPLICA_SET] });
  await adminCommand(server, { replSetInitiate: { _id: REPLICA_SET, members: [{ _id: 0, host: server.host }] } });
  await waitFor("a primary", async () => (await adminCommand(server, { hello: 1 })).isWritablePrimary);
  return server;
}

/** Installs the `dmsh` command in a temporary folder, which is removed on disposal. */
export async function installedShell(): Promise<{ shell: string[] } & AsyncDisposable> {
  const root = await scratchFolder();
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `${PROJECT}scripts/install.ts`],
    env: { DENO_INSTALL_ROOT: root.path },
  }).output();
  if (!success) throw new Error(`Cannot install dmsh:\n${new TextDecoder().decode(stderr)}`);
  return { shell: [root.join("bin", "dmsh")], [Symbol.asyncDispose]: root[Symbol.asyncDispose] };
}
