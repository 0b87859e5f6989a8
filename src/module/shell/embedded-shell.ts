// What `createShell` gives: puts inputs in order, and turns the process's answers into values and errors.
import { MongoshInterruptedError, MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { writeAll } from "../../base/streams.ts";
import { markFieldsWhole, markWholeInPlace } from "../../inspect/whole.ts";
import type { Failure, SandboxResult, Stream } from "../../protocol/messages.ts";
import type { EvaluateOptions, Evaluation, Shell, ShellOptions } from "../create-shell.ts";
import { splitEnvironment, type Variables } from "./environment.ts";
import { toFlags } from "./permissions.ts";
import { restore } from "./restore.ts";
import { exitError, requireDeno, ShellProcess } from "./shell-process.ts";
import { requireAddress } from "../unattended.ts";

type OnOutput = NonNullable<ShellOptions["onOutput"]>;

const OPTIONS: readonly string[] = ["uri", "permissions", "readOnly", "onOutput"];

function checkOptions(options: ShellOptions): void {
  const refuse = (fault: string): never => {
    throw new MongoshInvalidInputError(`createShell() ${fault}`);
  };
  if (typeof options !== "object" || options === null) refuse("takes an object, such as { uri }");
  // A misspelt `readOnly` must not give a shell that writes.
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) refuse(`has no option "${unknown}": it takes ${OPTIONS.join(", ")}`);
  if (!["function", "undefined"].includes(typeof options.onOutput)) refuse('takes a function for "onOutput"');
}

function interruption(signal: AbortSignal | undefined): Error {
  const error = new MongoshInterruptedError();
  return signal?.aborted ? Object.defineProperty(error, "cause", { value: signal.reason, configurable: true }) : error;
}

function valueOf(snapshot: string | undefined): unknown {
  const value = snapshot === undefined ? undefined : restore(snapshot);
  try {
    if (value instanceof Error) markFieldsWhole(value);
    else markWholeInPlace(value);
  } catch { /* It is nested too deeply to be printed whole, and is still good as a value. */ }
  return value;
}

function errorOf({ name, message, text }: Failure, snapshot: string | undefined): Error {
  const thrown = valueOf(snapshot);
  const cause = snapshot === undefined ? undefined : { cause: thrown };
  const error = thrown instanceof Error ? thrown : new Error(message, cause);
  if (error.name !== name) error.name = name;
  // Use the shell's error report as the stack: it shows the line of the user's code, and the sandbox's stack does not.
  Object.defineProperty(error, "stack", { value: text, writable: true, configurable: true });
  return error;
}

export class EmbeddedShell implements Shell {
  readonly #process: ShellProcess;
  /** Settles when the last input so far has had its turn. */
  #queue: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;
  #onOutput: OnOutput;
  /** What `onOutput` has thrown, for the input that is running or the next one. */
  #outputFault: { error: unknown } | undefined;

  private constructor(deno: string, environment: Variables, importsRemotely: boolean, onOutput: OnOutput) {
    this.#onOutput = onOutput;
    this.#process = new ShellProcess(deno, environment, importsRemotely, (text, stream) => this.#pass(text, stream));
  }

  static async start(options: ShellOptions): Promise<Shell> {
    checkOptions(options);
    const { permissions = {}, onOutput = (text, stream) => void writeAll(stream, text) } = options;
    const flags = toFlags(permissions);
    const uri = options.uri === undefined ? undefined : requireAddress("createShell", options.uri);
    const deno = requireDeno();
    const { atStart, ...environments } = splitEnvironment(Deno.env.toObject(), permissions);
    // If Deno cannot start the shell, what it says belongs in the error.
    let early = "";
    const shell = new EmbeddedShell(
      deno,
      atStart,
      Boolean(flags.all || flags.net || flags.import),
      (text) => early += text,
    );
    const process = shell.#process;
    const limits = { flags, readsWorkingFolder: permissions.read !== false, isReadOnly: Boolean(options.readOnly) };
    const result = await process.ask({
      type: "start",
      setup: { uri, ...limits, ...environments, fence: process.fence },
    });
    if (result === undefined) throw exitError(await process.ended, `\n${early}`.trimEnd());
    if (result.failure !== undefined) {
      await process.close();
      throw errorOf(result.failure, result.snapshot);
    }
    shell.#onOutput = onOutput;
    if (early !== "") shell.#pass(early, "stderr");
    return shell;
  }

  evaluate<Value>(code: string, options: EvaluateOptions = {}): Promise<Evaluation<Value>> {
    return new Promise((resolve, reject) => {
      const { signal } = options;
      if (typeof code !== "string") throw new MongoshInvalidInputError("evaluate() takes the code as a string");
      // A bare signal would be read as options without a `signal`, and would never stop the code.
      if (options instanceof AbortSignal) throw new MongoshInvalidInputError("evaluate() takes a signal as { signal }");
      if (signal?.aborted) throw interruption(signal);
      // An abort while this input is still queued rejects at once, and does not interrupt the one that is running.
      let stop = (): void => reject(interruption(signal));
      const onAbort = (): void => stop();
      signal?.addEventListener("abort", onAbort, { once: true });
      this.#queue = this.#queue.then(async () => {
        if (signal?.aborted) return;
        stop = () => this.#process.tell({ type: "interrupt" });
        resolve(await this.#run(code, signal) as Evaluation<Value>);
      }).catch(reject).finally(() => signal?.removeEventListener("abort", onAbort));
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#closing ??= this.#process.close();
  }

  async #run(source: string, signal: AbortSignal | undefined): Promise<Evaluation> {
    if (this.#closing !== undefined) throw new MongoshRuntimeError("The shell has been disposed of: create another");
    const wasAlive = !this.#process.hasEnded;
    const result = await this.#process.ask({ type: "evaluate", source }) ?? await this.#resultOfEnd(wasAlive);
    const fault = this.#outputFault;
    this.#outputFault = undefined;
    if (fault !== undefined) throw fault.error;
    const { failure, snapshot, text = "", hasMore = false } = result;
    if (failure?.name === MongoshInterruptedError.name) throw interruption(signal);
    if (failure !== undefined) throw errorOf(failure, snapshot);
    return { value: valueOf(snapshot), text, hasMore };
  }

  /** Code that ends with a plain `quit()` has done its work. */
  async #resultOfEnd(wasAlive: boolean): Promise<SandboxResult> {
    const exit = await this.#process.ended;
    if (wasAlive && exit.quitCode === 0) return {};
    throw this.#closing !== undefined && exit.quitCode === undefined ? interruption(undefined) : exitError(exit);
  }

  #pass(text: string, stream: Stream): void {
    try {
      this.#onOutput(text, stream);
    } catch (error) {
      this.#outputFault ??= { error };
    }
  }
}
