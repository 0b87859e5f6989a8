// One run of the shell from the command line: connect, run what was named, then the prompt or the pipe.
import { setTimeout as delay } from "node:timers/promises";
import { STOP_LIMITS } from "../base/stop-limits.ts";
import type { Warn } from "../base/warnings.ts";
import type { EndingSignal, Failure, Input } from "../protocol/messages.ts";
import type { Repl } from "../repl/repl.ts";
import { configPath } from "../shell/config/file.ts";
import { SettingsStore } from "../shell/config/store.ts";
import { Grants } from "../shell/grants/grants.ts";
import { Shell } from "../shell/shell.ts";
import type { Powers } from "./closed-output.ts";
import { confirmations } from "./confirmation.ts";
import { interruptPatiently } from "./ctrl-c.ts";
import { loadDriver } from "../driver/loader.ts";
import { namedInputs, startupInput } from "./inputs.ts";
import type { Invocation } from "./flags/invocation.ts";
import type { Reporter } from "./reporter.ts";
import { listenForSignals, SIGNAL_EXITS } from "./signals.ts";

/** A script that is nearly done when its reader leaves gets this long to end by itself, with its own exit code. */
const CLOSED_OUTPUT_GRACE_MS = 250;

const questions = (): Promise<typeof import("../repl/questions.ts")> => import("../repl/questions.ts");

export class ShellRun implements AsyncDisposable {
  readonly #invocation: Invocation;
  readonly #env: Record<string, string>;
  readonly #reporter: Reporter;
  readonly #inputs: Input[];
  /** Whether more input follows what was named: from a prompt or a pipe. */
  readonly #readsInput: boolean;
  readonly #shell: Shell;
  /** Settled by whatever ends the run early: quit(), a signal, an error in the background. */
  readonly #earlyEnd = Promise.withResolvers<number>();
  readonly #startUp = new AbortController();
  #local: Promise<AsyncDisposable> | undefined;
  #repl: Repl | undefined;
  #startup: Input | undefined;
  #isAtPrompt = false;
  #isEnding = false;
  #goesOnAfterErrors = false;
  #hasFailed = false;
  #hasHungUp = false;
  readonly #hadTerminal = Deno.stdin.isTerminal();

  constructor(invocation: Invocation, env: Record<string, string>, reporter: Reporter) {
    this.#invocation = invocation;
    this.#env = env;
    this.#reporter = reporter;
    this.#inputs = namedInputs(invocation);
    this.#readsInput = invocation.shell || this.#inputs.length === 0;
    const canAsk = Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
    const isAtTerminal = this.#readsInput && Deno.stdin.isTerminal();
    const warn: Warn = (message, options) => this.#aside(() => reporter.warn(message, options));
    const settings = new SettingsStore(configPath(), warn);
    // A format that was saved at the prompt must not change what scripts print.
    const format = invocation.format ?? (invocation.json ? "json" : isAtTerminal ? settings.values.format : "shell");
    settings.override({ format });
    const ask = canAsk ? async (question: string) => await (await questions()).askYesOrNo(question) : undefined;
    const grants = new Grants(invocation.permissions, { scriptPaths: invocation.files, ask });
    this.#shell = new Shell({
      isReadOnly: invocation.readOnly,
      cryptSharedLibPath: invocation.connection.cryptSharedLibPath,
      ...confirmations(invocation, ask, isAtTerminal, () => this.#repl?.inputCount ?? 0),
      grants,
      settings,
      sandbox: {
        isInteractive: this.#readsInput,
        isAtTerminal,
        fields: invocation.fields,
        guardFormulas: invocation.escapeFormulas,
        colors: Deno.stdout.isTerminal() && !Deno.noColor && env.TERM !== "dumb",
        canRedraw: Deno.stdout.isTerminal() && env.TERM !== "dumb",
        deepInspect: invocation.deepInspect,
        json: invocation.json,
        encoding: invocation.encoding,
        args: invocation.redactedArgs,
      },
      warn,
      redact: reporter.redact,
      askPassword: (prompt) => this.#askPassword(prompt),
      onExit: (code) => this.#end(code),
      onStdoutClosed: (code) =>
        void this.#endIfHarmless(code, { hasGrants: grants.allowsChanges, canAsk, isReadOnly: invocation.readOnly }),
      onUncaught: (failure) => this.#onUncaught(failure),
    });
    this.#shell.prepare(this.#readsInput ? undefined : this.#inputs);
  }

  /** Gives the exit code. */
  async toEnd(): Promise<number> {
    listenForSignals((signal) => this.#offerSignal(signal), (signal) => this.#onSignal(signal));
    const finished = this.#run().then((code) => this.#isEnding ? this.#earlyEnd.promise : code, (error) => {
      if (this.#isEnding) return this.#earlyEnd.promise;
      throw error;
    });
    return await Promise.race([finished, this.#earlyEnd.promise]);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#repl?.close();
    this.#startUp.abort();
    // A terminal that has gone fails reads and writes, which may end the run before its signal arrives.
    const hasHungUp = this.#hasHungUp || (this.#hadTerminal && !Deno.stdin.isTerminal());
    await (hasHungUp ? this.#shell.leave(this.#local !== undefined) : this.#shell[Symbol.asyncDispose]());
    await (await this.#local?.catch(() => undefined))?.[Symbol.asyncDispose]();
  }

  async #run(): Promise<number> {
    // It loads while the connection is made.
    const prompting = this.#readsInput && Deno.stdin.isTerminal() ? import("../repl/repl.ts") : undefined;
    if (!this.#invocation.nodb) await this.#connect();
    if (prompting !== undefined) await this.#openPrompt((await prompting).Repl);
    else if (this.#invocation.verbose && !this.#invocation.quiet) await this.#greetOnStderr();
    for (const input of this.#inputs) {
      if (!await this.#succeeds(this.#shell.evaluate(input))) return 1;
    }
    if (this.#readsInput) {
      if (!this.#invocation.norc) await this.#runStartupScript();
      if (this.#repl !== undefined) return await this.#runPrompt(this.#repl);
      await this.#runPipe();
      if (this.#hasFailed && this.#invocation.bail) return 1;
    }
    return await this.#succeeds(this.#shell.finish({ waits: true })) && !this.#hasFailed ? 0 : 1;
  }

  /** A fault of it is reported, and does not keep the user from the shell. */
  async #runStartupScript(): Promise<void> {
    try {
      const startup = startupInput();
      this.#startup = startup;
      if (startup !== undefined) await this.#succeeds(this.#shell.evaluate(startup));
    } catch (error) {
      this.#reporter.failWith(error);
    }
  }

  async #runPipe(): Promise<void> {
    const { runPiped } = await import("../repl/piped.ts");
    const { bail, encoding } = this.#invocation;
    this.#goesOnAfterErrors = !bail;
    const run = async (input: Input): Promise<boolean> => {
      const isClean = !this.#isEnding && await this.#succeeds(this.#shell.evaluate(input));
      this.#hasFailed ||= !isClean;
      return isClean;
    };
    const fail = (error: Error): void => {
      this.#reporter.failWith(error);
      this.#hasFailed = true;
    };
    await runPiped({ run, fail, hasFailed: () => this.#hasFailed, bail, encoding });
  }

  async #greetOnStderr(): Promise<void> {
    const { plainGreeting } = await import("../repl/greeting.ts");
    this.#reporter.say(await plainGreeting(this.#shell.database));
  }

  async #openPrompt(Prompt: typeof Repl): Promise<void> {
    const { fail, warn, redact } = this.#reporter;
    const failWith = (error: unknown): void => this.#reporter.failWith(error);
    this.#repl = new Prompt(this.#shell, {
      quiet: this.#invocation.quiet,
      named: this.#invocation.named,
      fail,
      failWith,
      warn,
      redact,
    });
    await this.#repl.open();
  }

  async #runPrompt(repl: Repl): Promise<number> {
    this.#isAtPrompt = true;
    await repl.run();
    await Promise.race([this.#shell.finish({ waits: false }), delay(STOP_LIMITS.code)]);
    return 0;
  }

  /** Reports something without writing into the prompt or the spinner. */
  #aside(report: () => void): void {
    if (this.#repl === undefined) report();
    else this.#repl.aside(report);
  }

  async #connect(): Promise<void> {
    const { local, connection } = this.#invocation;
    const server = local &&
      import("../local/server.ts").then(({ startLocalServer }) =>
        startLocalServer({ ...local, report: this.#reporter.say, signal: this.#startUp.signal })
      );
    this.#local = server;
    const [{ resolveTarget }, started] = await Promise.all([
      loadDriver().then(() => import("./connection/target.ts")),
      server,
    ]);
    const askPassword = (prompt: string): Promise<string> => this.#loginPassword(prompt);
    const env = this.#invocation.named?.password === undefined ? this.#env : { ...this.#env, DMSH_PASSWORD: "" };
    await this.#shell.connect(await resolveTarget(connection, { env, askPassword, localUri: started?.uri }));
  }

  async #succeeds(work: ReturnType<Shell["evaluate"]>): Promise<boolean> {
    const { failure } = await work;
    if (failure !== undefined) this.#reporter.fail(failure);
    return failure === undefined && !this.#isEnding;
  }

  async #loginPassword(prompt: string): Promise<string> {
    const { named } = this.#invocation;
    const ask = (text: string): Promise<string> => this.#askPassword(text);
    if (named?.password === undefined) return await ask(prompt);
    const { passwordOf } = await import("./connection/named.ts");
    const password = await passwordOf(named.name, named.password, {
      env: this.#env,
      ask,
      signal: this.#startUp.signal,
    });
    this.#reporter.hide(password);
    return password;
  }

  async #askPassword(prompt: string): Promise<string> {
    const password = await (await questions()).askPassword(prompt, this.#invocation.encoding);
    this.#reporter.hide(password);
    return password;
  }

  #end(code: number): void {
    this.#isEnding = true;
    this.#earlyEnd.resolve(code);
  }

  #onUncaught(failure: Failure): void {
    this.#aside(() => this.#reporter.fail(failure));
    this.#hasFailed = true;
    if (!this.#isAtPrompt && !this.#goesOnAfterErrors) this.#end(1);
  }

  /** For when the reader of stdout has left. A run that could change something goes on to its end. */
  async #endIfHarmless(code: number, powers: Powers): Promise<void> {
    const [{ canChangeNothing }] = await Promise.all([import("./closed-output.ts"), delay(CLOSED_OUTPUT_GRACE_MS)]);
    const sources = [...this.#inputs, this.#startup].map((input) => input?.source);
    if (this.#readsInput) {
      const { standardInput } = await import("../repl/standard-input.ts");
      const isTyped = Deno.stdin.isTerminal();
      const rest = isTyped
        ? undefined
        : await standardInput(this.#invocation.encoding).wholeText(CLOSED_OUTPUT_GRACE_MS);
      // Code that has yet to come could be anything.
      if (rest === undefined && !powers.isReadOnly) return;
      sources.push(rest);
    }
    if (canChangeNothing(sources.join("\n"), powers)) this.#end(code || Number(this.#hasFailed));
  }

  /** At the prompt, Ctrl+C always stops the code. */
  #offerSignal(signal: EndingSignal): boolean {
    return !(this.#isAtPrompt && signal === "SIGINT") && !this.#isEnding && this.#shell.passSignal(signal);
  }

  #onSignal(signal: EndingSignal): void {
    if (signal === "SIGINT") return void this.#onInterrupt();
    this.#hasHungUp ||= signal === "SIGHUP";
    this.#end(SIGNAL_EXITS[signal]);
  }

  async #onInterrupt(): Promise<void> {
    if (this.#isEnding || this.#shell.isStopping) return;
    // One Ctrl+C may come as two signals, and it also reaches the shell while a pager or an editor runs.
    if (this.#isAtPrompt && !this.#shell.isRunning) return;
    this.#isEnding = !this.#isAtPrompt;
    // The line holds the terminal's own ^C, and perhaps an export's count.
    const newLine = this.#isEnding && Deno.stderr.isTerminal() ? "\n" : "";
    this.#aside(() => this.#reporter.say(`${newLine}Stopping execution...`));
    await interruptPatiently(this.#shell, (message) => this.#aside(() => this.#reporter.say(message)));
    // The interrupted input reports its error first.
    if (!this.#isAtPrompt) setTimeout(() => this.#end(SIGNAL_EXITS.SIGINT));
  }
}
