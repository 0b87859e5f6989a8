// print, printjson and the console.
import process from "node:process";
import { types } from "node:util";
import { formatConsole, formatExpanded, formatValue } from "../../inspect/format.ts";
import { inspectInterruptibly, setInterruptCheck } from "../../inspect/interrupt.ts";
import type { Stream } from "../../protocol/messages.ts";
import { CommandResult } from "../../protocol/results.ts";
import { type AnyFunction, Caller, isPromise, named, type ShellTask } from "../calls/caller.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { lazyModule } from "../modules/lazy.ts";
import { currentFormat, printFormatted } from "../output/formats.ts";
import { type Layout, present, printedForm, textOf } from "../output/present.ts";
import { printStyle, write } from "../output/write.ts";
import { runSignalHandlers } from "../platform/signals.ts";
import { CursorProxy } from "../proxies/cursor-reader.ts";

function needsWaiting(value: unknown): boolean {
  return CursorProxy.is(value) || isPromise(value);
}

function* printWaiting(caller: Caller, values: unknown[], layout: Layout): ShellTask<void> {
  const texts: string[] = [];
  for (const value of values) {
    texts.push(yield* present(caller, isPromise(value) && caller.canAwaitPromise ? yield value : value, layout));
  }
  write("stdout", `${texts.join(" ")}\n`);
}

function printer(name: string, isExpanded: boolean): AnyFunction {
  const layout = isExpanded ? formatExpanded : formatValue;
  const entry = (...values: unknown[]): unknown => {
    runSignalHandlers();
    const format = isExpanded ? currentFormat() : undefined;
    if (format !== undefined || values.some(needsWaiting)) {
      const caller = new Caller(entry);
      return caller.perform(
        format ? printFormatted(caller, values, format) : printWaiting(caller, values, layout),
      );
    }
    write("stdout", `${values.map((value) => textOf(value, layout)).join(" ")}\n`);
  };
  return named(name, entry);
}

export const PRINTING_GLOBALS: Record<string, AnyFunction> = {
  print: printer("print", false),
  printjson: printer("printjson", true),
};

function consoleArgument(value: unknown): unknown {
  const { BLOCKING } = Caller;
  if (CursorProxy.is(value) || value instanceof CommandResult) return BLOCKING.perform(present(BLOCKING, value));
  return printedForm(value);
}

/** Deno's own write past the shell. */
const NODE_CONSOLE_METHODS = [
  ...["count", "countReset", "time", "timeLog", "timeEnd"],
  ...["group", "groupCollapsed", "groupEnd", "assert", "trace"],
] as const;

let madeConsole: Console | undefined;

function nodeConsole(): Console {
  const to = (stream: Stream) => ({ write: (text: string) => write(stream, text) }) as unknown as NodeJS.WritableStream;
  return madeConsole ??= new (process.getBuiltinModule("node:console").Console)({
    stdout: to("stdout"),
    stderr: to("stderr"),
    ignoreErrors: false,
    colorMode: printStyle().colors,
  });
}

type TableModule = typeof import("../../inspect/console-table.ts");
const TABLE_URL = import.meta.resolve("../../inspect/console-table.ts");
const loadTable = lazyModule(TABLE_URL, () => import("../../inspect/console-table.ts"));

function table(data: unknown, wanted?: string[]): void {
  // Only the engine can look into an iterator without using it up. Node's also words the error for a bad argument.
  const isForNode = typeof data !== "object" || data === null || types.isMapIterator(data) ||
    types.isSetIterator(data) || (wanted !== undefined && !Array.isArray(wanted));
  if (isForNode) return nodeConsole().table(data, wanted);
  const { formatConsoleTable } = Caller.BLOCKING.perform(loadTable(Caller.BLOCKING)) as TableModule;
  nodeConsole().log("%s", formatConsoleTable(data, wanted, printStyle().colors));
}

/** Makes the console print the shell's values as `print` does. Warnings and errors go to stderr. */
export function adaptConsole(): void {
  setInterruptCheck(checkInterrupt);
  const streams: Record<string, Stream> = {
    log: "stdout",
    info: "stdout",
    debug: "stdout",
    warn: "stderr",
    error: "stderr",
  };
  for (const [name, stream] of Object.entries(streams)) {
    const log = (...values: unknown[]): void =>
      write(stream, `${formatConsole(values.map(consoleArgument), printStyle())}\n`);
    Object.assign(console, { [name]: named(name, log) });
  }
  for (const name of NODE_CONSOLE_METHODS) {
    const method = (...values: unknown[]): unknown => Reflect.apply(nodeConsole()[name], nodeConsole(), values);
    Object.assign(console, { [name]: named(name, method) });
  }
  console.table = table;
  console.dir = (value, options) =>
    nodeConsole().log("%s", inspectInterruptibly(value, { colors: printStyle().colors, ...options }));
}
