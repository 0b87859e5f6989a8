// Runs the real command line, with pipes for its input and output.
import { saveCoverage } from "./coverage.ts";
import { PATIENCE_MS, waitFor } from "./wait.ts";
import { makeWorkspace, SHELL, type WorkspaceOptions } from "./workspace.ts";

export interface RunOptions extends WorkspaceOptions {
  stdin?: string | Uint8Array;
  /** Sends SIGINT once stdout holds this text. */
  interruptAfter?: string;
  /** A run that takes longer is killed, and fails the test. */
  timeoutMs?: number;
}

export interface Outcome {
  stdout: string;
  stderr: string;
  /** 128 plus the signal's number, if a signal ended it. */
  exit: number;
}

/** Starts any command in a workspace, and leaves it running with its stdin open. Disposal kills it. */
export async function spawnCommand(command: string[], options: WorkspaceOptions = {}) {
  const workspace = await makeWorkspace(command, options);
  const child = new Deno.Command(command[0], {
    args: command.slice(1),
    cwd: workspace.cwd,
    env: workspace.env,
    clearEnv: true,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const output = { stdout: "", stderr: "" };
  const stopReading = new AbortController();
  const collect = (name: "stdout" | "stderr") =>
    child[name].pipeThrough(new TextDecoderStream("utf-8", { ignoreBOM: true }))
      .pipeTo(new WritableStream({ write: (text) => void (output[name] += text) }), { signal: stopReading.signal })
      .catch(() => {});
  let outcome: Outcome | undefined;
  const ended = Promise.all([child.status, collect("stdout"), collect("stderr")])
    .then(([{ code }]) => outcome = { ...output, exit: code });
  const input = child.stdin.getWriter();
  const soFar = () => `\n--- stdout\n${output.stdout.slice(-4000)}\n--- stderr\n${output.stderr.slice(-4000)}`;

  const process = {
    pid: child.pid,
    cwd: workspace.cwd,
    home: workspace.home,
    /** What it has printed until now. */
    output,
    write: (data: string | Uint8Array) =>
      input.write(typeof data === "string" ? new TextEncoder().encode(data) : data).catch(() => {}),
    closeInput: () => input.close().catch(() => {}),
    kill(signal: Deno.Signal) {
      try {
        child.kill(signal);
      } catch { /* It has ended already. */ }
    },
    /** Waits until all that it has printed on a stream holds this text. */
    async prints(text: string | RegExp, stream: "stdout" | "stderr" = "stdout") {
      await waitFor(() => `${text} on ${stream}${soFar()}`, () => {
        if (typeof text === "string" ? output[stream].includes(text) : text.test(output[stream])) return true;
        if (outcome) throw new Error(`It exited with ${outcome.exit} before printing ${text}${soFar()}`);
      });
    },
    outcome: (timeoutMs = PATIENCE_MS): Promise<Outcome> =>
      waitFor(() => `the end of: ${command.join(" ").slice(0, 500)}${soFar()}`, () => outcome, timeoutMs),
    async [Symbol.asyncDispose]() {
      await saveCoverage(process.kill, ended);
      process.kill("SIGKILL");
      stopReading.abort();
      await ended;
      await process.closeInput();
      await workspace[Symbol.asyncDispose]();
    },
  };
  return process;
}

/** Starts dmsh and leaves it running, for tests that act while it works. */
export function spawnShell(args: string[], options: WorkspaceOptions = {}) {
  return spawnCommand([...SHELL, ...args], options);
}

/** Runs any command to its end, in an empty working folder and home. */
export async function runCommand(command: string[], options: RunOptions = {}): Promise<Outcome> {
  await using process = await spawnCommand(command, options);
  if (options.stdin?.length) process.write(options.stdin);
  process.closeInput();
  if (options.interruptAfter !== undefined) {
    await process.prints(options.interruptAfter);
    process.kill("SIGINT");
  }
  return await process.outcome(options.timeoutMs ?? 2 * PATIENCE_MS);
}

/** Runs dmsh to its end, in an empty working folder and home. */
export function runShell(args: string[], options: RunOptions = {}): Promise<Outcome> {
  return runCommand([...SHELL, ...args], options);
}
