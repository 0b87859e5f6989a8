// The caller's end of a shell's process.
//
// A Worker with permissions of its own needs a flag of Deno's. Without it Deno ends the whole process, and there is no
// way to ask whether it is on. So the shell always gets a process of its own, which is started with the flag.
import { type ChildProcess, spawn } from "node:child_process";
import { requireRecentDeno } from "../../base/deno/version.ts";
import { MongoshRuntimeError, MongoshUnimplementedError } from "../../base/errors.ts";
import { STOP_LIMITS } from "../../base/stop-limits.ts";
import { startOfDeno, WORKER_OPTIONS_FLAG } from "../../base/deno/worker-options.ts";
import type { SandboxResult, Stream } from "../../protocol/messages.ts";
import { CHILD_ENTRY } from "./child-entry.ts";
import type { Variables } from "./environment.ts";
import { FencedOutput } from "./fenced-output.ts";
import type { FromChild, ToChild } from "./messages.ts";

const WHY = `createShell() runs its sandbox in a second Deno process, with the flag ${WORKER_OPTIONS_FLAG}`;

/** How long the process gets to close its connections before it is killed. */
const EXIT_LIMIT_MS = STOP_LIMITS.exit + STOP_LIMITS.exitClose + 1000;
/** How long its last output is waited for. A program that a script started may keep the pipes open. */
const OUTPUT_LIMIT_MS = 1000;

/** The Deno to start. Throws unless this program can start one. */
export function requireDeno(): string {
  if (Deno.build.standalone) {
    throw new MongoshUnimplementedError(
      `${WHY}, and a compiled program holds no Deno to start: use "deno run", or connect(), which needs no sandbox`,
    );
  }
  requireRecentDeno();
  const { permissions } = Deno;
  // `--allow-run=deno` does not cover the real program when the one on the PATH is a link to it.
  const command =
    [Deno.execPath(), "deno"].find((command) => isGranted(permissions.querySync({ name: "run", command }))) ??
      Deno.execPath();
  const needs: Deno.PermissionDescriptor[] = [{ name: "run", command }, { name: "env" }];
  if (needs.every((need) => isGranted(permissions.requestSync(need)))) return command;
  throw new Deno.errors.NotCapable(`${WHY}: run again with --allow-run=${command} --allow-env`);
}

function isGranted({ state }: Deno.PermissionStatus): boolean {
  return state === "granted";
}

async function waitAtMost(milliseconds: number, event: Promise<unknown>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  await Promise.race([event, new Promise((resolve) => timer = setTimeout(resolve, milliseconds))]);
  clearTimeout(timer);
}

/** How the process ended. */
export interface ProcessExit {
  /** The argument of `quit`, if a script called it. */
  quitCode?: number;
  reason: string;
}

export class ShellProcess {
  readonly fence: string = `\0${crypto.randomUUID()}`;
  /** Settles once the process is gone, and its output has been passed on. */
  readonly ended: Promise<ProcessExit>;
  readonly #child: ChildProcess;
  readonly #outputs: FencedOutput[];
  #quitCode: number | undefined;
  #onAnswer: ((result: SandboxResult | undefined) => void) | undefined;
  #onEnd: (() => void) | undefined;
  #hasEnded = false;

  constructor(
    deno: string,
    environment: Variables,
    importsRemotely: boolean,
    onOutput: (text: string, stream: Stream) => void,
  ) {
    const { args: [subcommand, ...rest], variables } = startOfDeno(CHILD_ENTRY, importsRemotely);
    const child = this.#child = spawn(deno, [subcommand, "--quiet", ...rest], {
      env: { ...environment, ...variables, DENO_NO_UPDATE_CHECK: "1", NO_COLOR: "1" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
      windowsHide: true,
    });
    this.#outputs = (["stdout", "stderr"] as const).map((stream) => {
      const output = new FencedOutput(this.fence, (text) => onOutput(text, stream));
      child[stream]?.on("data", (chunk) => output.add(chunk));
      return output;
    });
    child.on("message", (message: FromChild) => {
      if (message.type === "quit") this.#quitCode = message.code;
      else this.#onAnswer?.(message.result);
    });
    this.ended = this.#untilEnd();
  }

  /** Whether it is gone, or about to go. */
  get hasEnded(): boolean {
    return this.#hasEnded || this.#quitCode !== undefined;
  }

  tell(message: ToChild): void {
    if (this.#child.connected) this.#child.send(message, () => {/* If it is gone, `ended` says so. */});
  }

  /** Gives the answer once the output before it has been passed on, or undefined if the process ends first. */
  ask(message: ToChild): Promise<SandboxResult | undefined> {
    if (this.#hasEnded) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const fences = Promise.all(this.#outputs.map((output) => output.nextFence()));
      this.#onAnswer = (result) => void fences.then(() => resolve(result));
      this.#onEnd = () => resolve(undefined);
      this.tell(message);
    });
  }

  async close(): Promise<void> {
    this.tell({ type: "close" });
    await waitAtMost(EXIT_LIMIT_MS, this.ended);
    if (!this.#hasEnded) this.#child.kill("SIGKILL");
    await this.ended;
  }

  async #untilEnd(): Promise<ProcessExit> {
    const child = this.#child;
    const closed = new Promise((resolve) => child.once("close", resolve));
    const reason = await new Promise<string>((resolve) => {
      child.once("exit", (code, signal) => resolve(signal === null ? `exit code ${code}` : `signal ${signal}`));
      child.on("error", (error) => child.pid === undefined && resolve(error.message));
    });
    await waitAtMost(OUTPUT_LIMIT_MS, closed);
    child.stdout?.destroy();
    child.stderr?.destroy();
    this.#hasEnded = true;
    this.#onEnd?.();
    return { quitCode: this.#quitCode, reason };
  }
}

/** The error for an input that a shell cannot answer, because of how it ended. */
export function exitError({ quitCode, reason }: ProcessExit, details = ""): Error {
  if (quitCode === undefined) return new MongoshRuntimeError(`The shell's process has ended, with ${reason}${details}`);
  return Object.assign(new MongoshRuntimeError(`The shell has ended: its code called quit(${quitCode})`), {
    exitCode: quitCode,
  });
}
