// One shell: a Worker that runs the user's code, and the connections that serve it.
import { setTimeout as delay } from "node:timers/promises";
import type { Target } from "../api/connecting/target.ts";
import type { Database } from "../api/database/database.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import type { Shape } from "../protocol/members.ts";
import type { EndingSignal, FromSandbox, Input, Request, SandboxResult } from "../protocol/messages.ts";
import type { Reference } from "../protocol/references.ts";
import type { ScreenLock } from "../protocol/transport/screen-lock.ts";
import type { Backend } from "./backend.ts";
import type { SettingsStore } from "./config/store.ts";
import type { ShellOptions } from "./options.ts";
import type { SandboxLink } from "./sandbox-link.ts";
import { Supervisor } from "./supervisor.ts";

const START_POLL_MS = 2;

const QUICK_PROMPT_MS = 100;

export class Shell implements AsyncDisposable {
  /** Set by a prompt: the inputs that `history()` gives. */
  history: () => string[] = () => [];
  /** Set by a prompt: is called when the sandbox wants to print, and waits for the prompt to release `screenLock`. */
  onScreenWanted: (() => void) | undefined;
  readonly #options: ShellOptions;
  readonly #supervisor: Supervisor;
  #loading: Promise<Backend> | undefined;
  #backend: Backend | undefined;
  /** Whether the present Worker has had an input. */
  #hasRun = false;

  /** Starts the Worker. The caller must know that Deno has its worker-options flag. */
  constructor(options: ShellOptions) {
    this.#options = options;
    this.#supervisor = new Supervisor(options, {
      onMessage: (link, message) => this.#receive(link, message),
      stopWork: async () => await this.#backend?.stopWork(),
      onReplaced: () => {
        this.#backend?.forgetSandbox();
        this.#sendDatabase();
        this.#hasRun = false;
      },
    });
  }

  /** The current database, if there is a connection. */
  get database(): Database | undefined {
    return this.#backend?.database;
  }

  /** Whether `db` has left the server that the user named, as after `db = connect(…)`. */
  get isOnOtherServer(): boolean {
    return this.#backend?.isOnOtherServer ?? false;
  }

  get isReadOnly(): boolean {
    return this.#options.isReadOnly;
  }

  /** Whether there is code that Ctrl+C would stop. */
  get isRunning(): boolean {
    return this.#supervisor.isRunning;
  }

  /** Whether Ctrl+C is being handled. */
  get isStopping(): boolean {
    return this.#supervisor.stopping !== undefined;
  }

  get screenLock(): ScreenLock {
    return this.#link.screenLock;
  }

  get settings(): SettingsStore {
    return this.#options.settings;
  }

  /** Lets the Worker get ready for these inputs, or for any, while the host connects. */
  prepare(inputs?: Input[]): void {
    this.#link.tell({ type: "prepare", inputs });
  }

  async connect(target: Target): Promise<void> {
    await (await this.#loadBackend()).connect(target);
    this.#sendDatabase();
  }

  /** Runs one input. A fault of the code, or Ctrl+C, is in the result and is not thrown. */
  async evaluate(input: Input): Promise<SandboxResult> {
    await this.#supervisor.stopping;
    if (!this.#hasRun) this.#sendEnvironment();
    this.#hasRun = true;
    this.#link.updateSettings();
    return await this.#supervisor.until(this.#link.ask({ type: "evaluate", input }));
  }

  /** Gives the text of the user's global `prompt`, if there is one. */
  async userPrompt(): Promise<SandboxResult> {
    await this.#supervisor.stopping;
    const link = this.#link;
    // When a Worker's modules have loaded, Deno's progress display erases the line, and so would erase the prompt.
    while (!link.hasStarted && !link.isAbandoned) await delay(START_POLL_MS);
    if (!this.#hasRun) return {};
    const answer = link.ask({ type: "prompt" });
    // Only a slow `prompt` function counts as running code, or a late Ctrl+C for the last input would stop a quick one.
    const quick = await Promise.race([answer, delay(QUICK_PROMPT_MS, undefined, { ref: false })]);
    return quick ?? (link.isAbandoned ? {} : await this.#supervisor.until(answer));
  }

  /** Waits until the Worker has loaded. The result has the failure of one that cannot. */
  ready(): Promise<SandboxResult> {
    return this.#supervisor.until(this.#link.ask({ type: "ready" }));
  }

  /** Ends the script, and warns of what it leaves undone. With `waits`, the work that it has started finishes first. */
  async finish({ waits }: { waits: boolean }): Promise<SandboxResult> {
    await this.#supervisor.stopping;
    return await this.#supervisor.until(this.#link.ask({ type: "finish", waits }));
  }

  /** Has the script's own handlers of a signal run. Gives false if it has none. */
  passSignal(signal: EndingSignal): boolean {
    return this.#link.passSignal(signal);
  }

  /** Looks at one of the user's values, by its path from the global object, without running any of their code. */
  async shapeOf(path: string[]): Promise<Shape | undefined> {
    const { text } = await this.#link.ask({ type: "shape", path });
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** The API object that the sandbox refers to, if it still holds it. */
  objectOf(reference: Reference): object | undefined {
    return this.#backend?.objectOf(reference);
  }

  /** Does what Ctrl+C does: stops the code that is running, and its work on the servers. */
  interrupt(): Promise<void> {
    return this.#supervisor.interrupt();
  }

  /** Does what a second Ctrl+C does: waits no longer for the servers to confirm the stop. */
  giveUp(): void {
    this.#backend?.giveUp();
  }

  /**
   * Call this instead of disposing when the user's terminal has gone: the writes are left running on their servers.
   *
   * @param awaitsWrites For a server that ends with the shell.
   */
  async leave(awaitsWrites: boolean): Promise<void> {
    this.#link.abandon();
    await this.#backend?.leave(awaitsWrites);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#link.abandon();
    await this.#backend?.close();
  }

  get #link(): SandboxLink {
    return this.#supervisor.link;
  }

  #sendDatabase(): void {
    const database = this.#backend?.referenceOfDatabase();
    if (database !== undefined) this.#link.tell({ type: "use", database });
  }

  /** Sent just before the first input, since logging in may remove a password from the environment. */
  #sendEnvironment(): void {
    const variables = this.#options.grants.environmentCopy();
    if (variables !== undefined) this.#link.tell({ type: "environment", variables });
  }

  #loadBackend(): Promise<Backend> {
    return this.#loading ??= import("./backend.ts")
      .then(({ Backend }) => this.#backend = new Backend(this.#options, () => this.history()));
  }

  /** Every message of the Worker's comes here, once its shape has been checked. */
  #receive(link: SandboxLink, message: FromSandbox): void {
    try {
      switch (message.type) {
        case "request":
          return void this.#serve(link, message);
        case "done":
          return link.settle(message.id, message.result);
        case "release":
          return this.#backend?.release(message.handle, message.arrivals);
        case "used":
          return this.#backend?.use(message.database);
        case "unset":
          return Deno.env.delete(message.name);
        case "screen":
          return this.onScreenWanted?.();
        case "stdoutClosed":
          return this.#options.onStdoutClosed?.(message.code);
        case "uncaught":
          return this.#options.onUncaught(message.failure);
        case "unusable":
          return this.#supervisor.discardWorker(message.failure);
        case "exit":
          return this.#supervisor.exit(message.code);
      }
    } catch (error) {
      this.#reportOwnFault(error as Error);
    }
  }

  /** Left uncaught, it would end the process without closing the connections or restoring the terminal. */
  #reportOwnFault({ name, message, stack }: Error): void {
    try {
      this.#options.onUncaught({ name, message, text: `Internal error of dmsh: ${stack}` });
    } catch {
      this.#supervisor.exit(1); // Nothing can be reported, as when stderr is a full disk.
    }
  }

  async #serve(link: SandboxLink, request: Request & { id: number }): Promise<void> {
    const { stopping, stops } = this.#supervisor;
    const backend = this.#backend ?? await this.#loadBackend();
    // A request that was on its way at Ctrl+C, or waited for the driver to load, must not start now.
    const isStopped = stopping !== undefined || stops !== this.#supervisor.stops;
    const answer = isStopped ? backend.answerWithError(new MongoshInterruptedError()) : await backend.serve(request);
    link.reply({ ...answer, id: request.id });
  }
}
