// One shell: a Worker that runs the user's code, and the connections that serve it.
import { setTimeout as delay } from "node:timers/promises";
import type { Target } from "../api/connecting/target.ts";
import type { Database } from "../api/database/database.ts";
import { MongoshInterruptedError } from "../base/errors.ts";
import type { Shape } from "../protocol/members.ts";
import {
  bareFailure,
  type Failure,
  type FromSandbox,
  type Input,
  type Outcome,
  type Request,
  type SandboxOptions,
} from "../protocol/messages.ts";
import type { DatabaseReference, Reference } from "../protocol/references.ts";
import type { ScreenLock } from "../protocol/screen-lock.ts";
import type { Settings } from "../protocol/settings.ts";
import { parserFiles } from "../rewrite/parser-files.ts";
import type { Backend } from "./backend.ts";
import type { SettingsStore } from "./config/store.ts";
import type { Grants } from "./grants/grants.ts";
import { plainFailure, SandboxLink } from "./sandbox-link.ts";

export interface ShellOptions {
  grants: Grants;
  settings: SettingsStore;
  sandbox: SandboxOptions;
  isReadOnly: boolean;
  /** The library for automatic encryption, on the connections that scripts open. */
  cryptSharedLibPath?: string;
  /** Throws unless the user agrees to an action that destroys data. Without it, nothing is asked. */
  confirm?(action: string): Promise<void>;
  warn(message: string): void;
  /** Takes the secrets that the caller knows of out of a text. */
  redact(text: string): string;
  /** Gets the entries of `log`, in place of a file in the user's folders. */
  writeLog?(line: string): void;
  askPassword(prompt: string): Promise<string>;
  /** A script has called `quit`, and has been stopped. */
  onExit(code: number): void;
  /** An error outside any input: in a timer, or of a promise that nobody awaits. */
  onUncaught(failure: Failure): void;
}

/** How long Ctrl+C waits for the code to stop before it gives up on the Worker. */
const STOP_LIMIT_MS = 750;

/** How long a process that is ending waits for disposal. A server that does not answer must not hold the exit. */
export const CLOSE_LIMIT_MS = 1500;

const QUICK_PROMPT_MS = 100;

const LOST = "so a new sandbox was started: variables were lost. The connection and the current database are kept.";

export class Shell implements AsyncDisposable {
  /** Set by a prompt: the inputs that `history()` gives. */
  history: () => string[] = () => [];
  /** Set by a prompt: the sandbox waits for `screenLock`. */
  onScreenWanted: (() => void) | undefined;
  readonly #options: ShellOptions;
  #link: SandboxLink;
  #loading: Promise<Backend> | undefined;
  #backend: Backend | undefined;
  #database: Database | undefined;
  #sentSettings: Settings | undefined;
  /** Settles what `evaluate` or `drain` has promised. */
  #finish: ((outcome: Outcome) => void) | undefined;
  #stopping: Promise<void> | undefined;
  #hasExited = false;
  #hasRun = false;
  #replacements = 0;

  /** Starts the Worker. The caller must know that Deno has its worker-options flag. */
  constructor(options: ShellOptions) {
    this.#options = options;
    this.#link = this.#startSandbox();
  }

  /** The current database, if there is a connection. */
  get database(): Database | undefined {
    return this.#database;
  }

  get isReadOnly(): boolean {
    return this.#options.isReadOnly;
  }

  /** Whether there is code that Ctrl+C would stop. */
  get isRunning(): boolean {
    return this.#finish !== undefined;
  }

  get screenLock(): ScreenLock {
    return this.#link.screenLock;
  }

  /** Whether Ctrl+C is being handled. */
  get isStopping(): boolean {
    return this.#stopping !== undefined;
  }

  get settings(): SettingsStore {
    return this.#options.settings;
  }

  /** Lets the Worker get ready for these inputs, or for any, while the host connects. */
  prepare(inputs?: Input[]): void {
    this.#link.tell({ type: "prepare", inputs });
  }

  async connect(target: Target): Promise<void> {
    this.#database = await (await this.#loadBackend()).connect(target);
    this.#sendDatabase();
  }

  /** Runs one input. A fault of the code, or Ctrl+C, is in the outcome and is not thrown. */
  async evaluate(input: Input): Promise<Outcome> {
    await this.#stopping;
    const settings = this.settings.values;
    if (settings !== this.#sentSettings) this.#link.tell({ type: "settings", settings: this.#sentSettings = settings });
    return await this.#until(this.#link.ask({ type: "evaluate", input }));
  }

  /** Gives the text of the user's global `prompt`, if there is one. */
  async userPrompt(): Promise<Outcome> {
    await this.#stopping;
    if (!this.#hasRun) return {};
    const answer = this.#link.ask({ type: "prompt" });
    // Only a slow one counts as running, so that a late signal for the last input finds nothing to stop.
    return await Promise.race([answer, delay(QUICK_PROMPT_MS, undefined, { ref: false })]) ?? await this.#until(answer);
  }

  /** Waits until no shell call is pending. Timers are not waited for. */
  async drain(): Promise<Outcome> {
    return await this.#until(this.#link.ask({ type: "drain" }));
  }

  /** Looks at one of the user's values, by its path from the global object, without running any of their code. */
  async shapeOf(path: string[]): Promise<Shape | undefined> {
    const { text } = await this.#link.ask({ type: "shape", path });
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** The API object that the sandbox refers to, if it still holds it. */
  objectOf(reference: Reference): object | undefined {
    try {
      return this.#backend?.dispatcher.objects.resolve(reference);
    } catch {
      return undefined;
    }
  }

  /** Does what Ctrl+C does: stops the code that is running, and its work on the servers. */
  interrupt(): Promise<void> {
    return this.#stopping ??= this.#stop().finally(() => {
      this.#stopping = undefined;
      this.#finish?.({ failure: bareFailure(new MongoshInterruptedError()) });
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#link.abandon();
    await this.#backend?.stopWork();
    await this.#backend?.close();
  }

  #until(answer: Promise<Outcome>): Promise<Outcome> {
    return new Promise((resolve) => {
      const finish = this.#finish = (outcome: Outcome): void => {
        if (this.#finish === finish) this.#finish = undefined;
        resolve(outcome);
      };
      // Stopped code answers early, while its work on the server may still be going on.
      answer.then((outcome) => {
        this.#hasRun = true;
        if (this.#stopping === undefined && !this.#hasExited) finish(outcome);
      });
    });
  }

  async #stop(): Promise<void> {
    const link = this.#link;
    link.isInterrupted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const hasStopped = Promise.race([
      link.ask({ type: "interrupt" }).then(() => true),
      // If it was the host that was busy, the answer may be waiting, and is read before the second timer fires.
      new Promise<false>((resolve) => timer = setTimeout(() => timer = setTimeout(resolve, 20, false), STOP_LIMIT_MS)),
    ]).finally(() => clearTimeout(timer));
    await this.#backend?.stopWork();
    if (await hasStopped) link.isInterrupted = false;
    else if (this.#options.sandbox.isInteractive) this.#replaceSandbox(`Warning: the code would not stop, ${LOST}`);
    else this.#replaceSandbox();
  }

  async #giveUpSandbox(failure: Failure): Promise<void> {
    this.#link.abandon();
    await (this.#stopping = this.#backend?.stopWork());
    this.#stopping = undefined;
    this.#replaceSandbox(
      this.#options.sandbox.isInteractive ? `Warning: the code could not go on, ${LOST}` : undefined,
    );
    if (this.#finish === undefined) this.#options.onUncaught(failure);
    else this.#finish({ failure });
  }

  #startSandbox(): SandboxLink {
    const { grants, settings, sandbox } = this.#options;
    const link: SandboxLink = new SandboxLink({
      permissions: grants.workerPermissions(parserFiles()),
      settings: this.#sentSettings = settings.values,
      options: sandbox,
      onMessage: (message) => this.#receive(link, message),
      onCrash: (reason) => {
        const failure = bareFailure(new Error(`The sandbox ended: ${reason}`));
        // A Worker that cannot even start would only fail again.
        if (this.#hasRun) this.#replaceSandbox(`Warning: the sandbox ended, ${LOST}`);
        else this.#options.onUncaught(failure);
        this.#finish?.({ failure });
      },
    });
    return link;
  }

  #replaceSandbox(warning?: string): void {
    this.#link.abandon();
    // The same warning would be shown only once.
    const times = ++this.#replacements > 1 ? ` That makes ${this.#replacements} times.` : "";
    if (warning !== undefined) this.#options.warn(warning + times);
    // The session of the current database goes with everything else that the old Worker held.
    this.#database &&= this.#database.getMongo().getDB(this.#database.getName());
    void this.#backend?.dispatcher.objects.releaseAll();
    this.#link = this.#startSandbox();
    this.#sendDatabase();
  }

  #sendDatabase(): void {
    const database = this.#database && this.#backend?.dispatcher.objects.referenceOf(this.#database);
    if (database !== undefined) this.#link.tell({ type: "use", database: database as DatabaseReference });
  }

  #loadBackend(): Promise<Backend> {
    const options = { ...this.#options, history: () => this.history() };
    return this.#loading ??= import("./backend.ts").then(({ Backend }) => this.#backend = new Backend(options));
  }

  #receive(link: SandboxLink, message: FromSandbox): void {
    const objects = this.#backend?.dispatcher.objects;
    switch (message.type) {
      case "request":
        return void this.#serve(link, message);
      case "release":
        return void objects?.release(message.handle, Number(message.arrivals)).catch(() => {/* Nobody can be told. */});
      case "used":
        try {
          this.#database = objects?.database(message.database);
        } catch { /* Only a forged message names a database that is not there. */ }
        return;
      case "screen":
        return this.onScreenWanted?.();
      case "uncaught":
        return this.#options.onUncaught(plainFailure(message.failure));
      case "unusable":
        return void this.#giveUpSandbox(plainFailure(message.failure));
      case "exit":
        this.#hasExited = true;
        return this.#options.onExit(Number.isInteger(message.code) ? message.code : 1);
    }
  }

  async #serve(link: SandboxLink, request: Request & { id: number }): Promise<void> {
    const backend = this.#backend ?? await this.#loadBackend();
    // A request that was on its way at Ctrl+C must not start now.
    const answer = this.#stopping !== undefined || link !== this.#link
      ? backend.dispatcher.answerWithError(new MongoshInterruptedError())
      : await backend.serve(request);
    const settings = this.settings.values;
    link.reply({ ...answer, id: request.id, settings: settings === this.#sentSettings ? undefined : settings });
    this.#sentSettings = settings;
  }
}
