// The prompt at a terminal: reads an input, runs it, shows what it gave.
import { INTERNAL } from "../api/api-object.ts";
import { writeAll } from "../base/streams.ts";
import { warningText } from "../base/warnings.ts";
import type { Failure, Input, SandboxResult } from "../protocol/messages.ts";
import { Written } from "../protocol/transport/screen-lock.ts";
import type { Shell } from "../shell/shell.ts";
import { Activity, formatDuration, SLOW_MS } from "./activity.ts";
import { createCompleter } from "./completion/completer.ts";
import { editArgument, EditCommand } from "./edit-command.ts";
import type { ReadOptions } from "./editor/editing.ts";
import { editLine } from "./editor/line-editor.ts";
import { readPlainly } from "./editor/plain-editor.ts";
import { greeting } from "./greeting.ts";
import { History } from "./history/history.ts";
import { hasPager, page } from "./programs.ts";
import { formatPrompt, type NamedConnection, withSafetyMarks } from "./prompt-text.ts";
import { screen } from "./terminal/screen.ts";
import { CAN_DRAW, paint, startFreshRow, write, writePastLock } from "./terminal/terminal.ts";
import { asSource, habitHint, isBrokenOff } from "./typed-input.ts";

export interface ReplOptions {
  /** What the shell was started with, as in `dmsh @prod`. */
  named?: NamedConnection;
  /** Leaves out the greeting. */
  quiet: boolean;
  fail(failure: Failure): void;
  /** Reports an error of the host's own. */
  failWith(error: unknown): void;
  warn(message: string): void;
  redact(text: string): string;
}

type Draft = Pick<ReadOptions, "text" | "isBlock">;

const LEAVES = /^(?:exit|quit)(?:\(\d*\))?;?$/;

export class Repl {
  readonly #shell: Shell;
  readonly #options: ReplOptions;
  readonly #history: History;
  readonly #editCommand: EditCommand;
  #activity: Activity | undefined;
  #hasWarnedOfTransaction = false;
  #inputCount = 0;

  constructor(shell: Shell, options: ReplOptions) {
    this.#shell = shell;
    this.#options = options;
    this.#history = new History({ ...options, settings: shell.settings });
    this.#editCommand = new EditCommand(shell.settings, (source) => this.#evaluate({ source, result: "source" }));
  }

  /** How many inputs have been started. */
  get inputCount(): number {
    return this.#inputCount;
  }

  /** Loads the history and greets. It comes before the user's start-up script. */
  async open(): Promise<void> {
    const note = await this.#history.load();
    this.#shell.history = () => this.#history.earlier;
    if (!this.#options.quiet) write(await greeting(this.#shell.database, note));
  }

  /** Runs until Ctrl+D. */
  async run(): Promise<void> {
    const completer = createCompleter(this.#shell);
    screen.findLock = () => this.#shell.screenLock;
    this.#shell.onScreenWanted = () => screen.giveWay();
    for (let draft: Draft = {};;) {
      completer.refresh();
      const { text, ending } = await (CAN_DRAW ? editLine : readPlainly)({
        ...draft,
        prompt: await this.#prompt(),
        history: this.#history.typed,
        completer,
      });
      if (ending === "leave" && this.#mayLeave()) return;
      try {
        draft = ending === "edit" ? { text } : {};
        if (ending === "edit") draft = { text: await this.#editCommand.edit(text) };
        if (ending === "submit") draft = await this.#submit(text.trimEnd());
      } catch (error) {
        this.#options.failWith(error);
      }
    }
  }

  /** Has `report` write above the prompt or the spinner. */
  aside(report: () => void): void {
    // A report, such as that of Ctrl+C, waits for the end of Deno's question, and so does the whole shell.
    if (this.#activity?.isDenoAsking) writePastLock(" Press Enter to stop. ");
    screen.aside(() => {
      this.#endOpenLine();
      report();
    });
  }

  /** For every way to leave, signals too. */
  close(): void {
    screen.close();
  }

  get #isInTransaction(): boolean {
    return this.#shell.database?.getMongo()[INTERNAL].promptFacts().inTransaction ?? false;
  }

  /** The first try to leave with an open transaction only warns. */
  #mayLeave(): boolean {
    if (!this.#isInTransaction || this.#hasWarnedOfTransaction) return true;
    this.#hasWarnedOfTransaction = true;
    write(`${paint("yellow", warningText("a transaction is open. Commit it, or leave again to abort it."))}\n`);
    return false;
  }

  async #prompt(): Promise<string> {
    const { text, failure } = await this.#shell.userPrompt();
    if (failure !== undefined) this.#options.warn(`your prompt failed. ${failure.name}: ${failure.message}`);
    const { database, isReadOnly } = this.#shell;
    const facts = database === undefined
      ? { isDirect: false, inTransaction: false }
      : await (await import("../api/database/prompt-facts.ts")).promptFactsOf(database);
    // After `db = connect(…)`, `@dev` must not stand before another server's database.
    const named = this.#shell.isOnOtherServer ? undefined : this.#options.named;
    if (text !== undefined) return withSafetyMarks(text, facts, { isReadOnly, named });
    return formatPrompt(database?.getName() ?? "", facts, { isReadOnly, named });
  }

  /** Gives what the next input starts out with. */
  async #submit(text: string): Promise<Draft> {
    const command = text.trim();
    if (command === "" || isBrokenOff(text)) return {};
    if (command === ".editor") {
      write(`${paint("gray", "// Enter starts a new line, Ctrl+D runs the text, and Ctrl+C drops it.")}\n`);
      return { isBlock: true };
    }
    const source = asSource(text);
    if (LEAVES.test(source.trim())) {
      if (!this.#mayLeave()) return {};
    } else this.#hasWarnedOfTransaction = false;
    await this.#history.add(text);
    const argument = editArgument(command);
    if (argument !== undefined) return { text: await this.#editCommand.run(argument) };
    await this.#evaluateAndShow(source);
    return {};
  }

  async #evaluate(input: Input): Promise<SandboxResult & { elapsed: number }> {
    this.#inputCount++;
    using activity = this.#activity = new Activity(this.#shell);
    return { ...await this.#shell.evaluate(input), elapsed: activity.elapsed };
  }

  async #evaluateAndShow(source: string): Promise<void> {
    const result = hasPager() ? "return" : "print";
    const { text, failure, elapsed } = await this.#evaluate({ source, result, isTyped: true });
    this.#endOpenLine();
    if (failure !== undefined) this.#options.fail(failure);
    const hint = failure && habitHint(source);
    if (hint) write(`${hint}\n`);
    if (text !== undefined && !await page(text).catch(this.#options.failWith)) writeAll("stdout", `${text}\n`);
    if (elapsed >= SLOW_MS) write(`${paint("gray", `Took ${formatDuration(elapsed)}`)}\n`);
  }

  #endOpenLine(): void {
    const lock = this.#shell.screenLock;
    if (lock.written !== Written.OpenLine) return;
    lock.written = Written.Nothing;
    if (CAN_DRAW) startFreshRow();
    else write("\n");
  }
}
