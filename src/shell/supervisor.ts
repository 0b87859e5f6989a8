// Keeps a Worker ready for the user's code: stops that code at Ctrl+C, and replaces a Worker that cannot go on.
import { MongoshInterruptedError, MongoshRuntimeError } from "../base/errors.ts";
import { STOP_LIMITS } from "../base/stop-limits.ts";
import { bareFailure, type Failure, type FromSandbox, type SandboxResult } from "../protocol/messages.ts";
import { parserFiles } from "../rewrite/parse/parser-files.ts";
import type { ShellOptions } from "./options.ts";
import { SandboxLink } from "./sandbox-link.ts";

/** What the rest of the host does for the supervisor. */
export interface SupervisorHooks {
  onMessage(link: SandboxLink, message: FromSandbox): void;
  /** Ends the work that stopped code has begun on the servers. */
  stopWork(): Promise<void>;
  /** A new Worker has taken the place of the last. */
  onReplaced(): void;
}

const LOST = "so a new sandbox was started: variables were lost. The connection and the current database are kept.";

function answersInTime(link: SandboxLink): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return Promise.race([
    link.ask({ type: "interrupt" }).then(() => true),
    // The host itself may have been busy until the limit. The second timer lets it read an answer that has come.
    new Promise<false>((resolve) => timer = setTimeout(() => timer = setTimeout(resolve, 20, false), STOP_LIMITS.code)),
  ]).finally(() => clearTimeout(timer));
}

export class Supervisor {
  readonly #options: ShellOptions;
  readonly #hooks: SupervisorHooks;
  #link: SandboxLink;
  /** Settles what `until` has promised. */
  #finish: ((result: SandboxResult) => void) | undefined;
  #stopping: Promise<void> | undefined;
  #stops = 0;
  #hasExited = false;

  constructor(options: ShellOptions, hooks: SupervisorHooks) {
    this.#options = options;
    this.#hooks = hooks;
    this.#link = this.#start();
  }

  get link(): SandboxLink {
    return this.#link;
  }

  get isRunning(): boolean {
    return this.#finish !== undefined;
  }

  /** While code is being stopped: settles when new code may run. */
  get stopping(): Promise<void> | undefined {
    return this.#stopping;
  }

  /** How often code has been stopped. If this changes during a wait, the code that was waited for is gone. */
  get stops(): number {
    return this.#stops;
  }

  /** Counts code as running until the Worker answers, or the code is stopped, or the Worker is lost. */
  until(answer: Promise<SandboxResult>): Promise<SandboxResult> {
    return new Promise((resolve) => {
      const finish = this.#finish = (result: SandboxResult): void => {
        if (this.#finish === finish) this.#finish = undefined;
        resolve(result);
      };
      // Stopped code answers early, while its work on the server may still be going on.
      answer.then((result) => {
        if (this.#stopping === undefined && !this.#hasExited) finish(result);
      });
    });
  }

  interrupt(): Promise<void> {
    return this.#stopping ?? this.#stop(this.#interruptCode(), () => {
      this.#finish?.({ failure: bareFailure(new MongoshInterruptedError()) });
    });
  }

  /** Replaces a Worker that cannot go on, and reports why. */
  discardWorker(failure: Failure): void {
    this.#link.abandon();
    // An interrupt that is under way replaces the Worker itself.
    if (this.#stopping !== undefined) return;
    const replaced = this.#hooks.stopWork().then(() => this.#replace("the code could not go on"));
    void this.#stop(replaced, () => this.#report(failure));
  }

  /** Tells the caller that the shell is to end. The input that is running gets no result. */
  exit(code: number): void {
    this.#hasExited = true;
    this.#options.onExit(code);
  }

  #stop(work: Promise<void>, report: () => void): Promise<void> {
    this.#stops++;
    return this.#stopping = work.finally(() => {
      this.#stopping = undefined;
      report();
    });
  }

  async #interruptCode(): Promise<void> {
    const link = this.#link;
    link.isInterrupted = true;
    const [hasStopped] = await Promise.all([answersInTime(link), this.#hooks.stopWork()]);
    if (hasStopped && !link.isAbandoned) link.isInterrupted = false;
    else this.#replace("the code would not stop");
  }

  #onCrash(reason: string): void {
    if (this.#link.hasStarted) return this.discardWorker(bareFailure(new Error(`The sandbox ended: ${reason}`)));
    // Another Worker would only fail again.
    this.#link.abandon();
    this.#report(bareFailure(new MongoshRuntimeError(`The sandbox cannot start: ${reason}. Install dmsh again`)));
    // Whoever waits for an input shows the failure first.
    setTimeout(() => this.exit(1));
  }

  #report(failure: Failure): void {
    if (this.#finish === undefined) this.#options.onUncaught(failure);
    else this.#finish({ failure });
  }

  #start(): SandboxLink {
    const { grants, settings, sandbox } = this.#options;
    const link: SandboxLink = new SandboxLink({
      permissions: grants.workerPermissions(parserFiles()),
      settings,
      options: sandbox,
      onMessage: (message) => this.#hooks.onMessage(link, message),
      onCrash: (reason) => this.#onCrash(reason),
    });
    return link;
  }

  #replace(reason: string): void {
    const { sandbox, warn } = this.#options;
    this.#link.abandon();
    if (sandbox.isInteractive) warn(`${reason}, ${LOST}`, { countAs: LOST });
    this.#link = this.#start();
    this.#hooks.onReplaced();
  }
}
