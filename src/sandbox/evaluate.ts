// Runs one input from the host, and shows its value.
import { formatValue, formatWhole } from "../inspect/format.ts";
import type { Input, SandboxResult } from "../protocol/messages.ts";
import { CommandResult } from "../protocol/results.ts";
import { takeSnapshot } from "../protocol/values/snapshot.ts";
import { remember, sourceOf } from "./at-prompt.ts";
import { type AnyFunction, Caller, type ShellTask } from "./calls/caller.ts";
import { announceFailure } from "./ending/exit.ts";
import { failureOf } from "./errors/failure.ts";
import { isInterrupted } from "./interrupt/runs.ts";
import { currentFormat, endRows, hasPrintedResults, writeResult } from "./output/formats.ts";
import { CursorIterationResult, pageOf } from "./output/paging.ts";
import { present } from "./output/present.ts";
import { write } from "./output/write.ts";
import { ApiProxy } from "./proxies/api-proxy.ts";
import { CursorProxy } from "./proxies/cursor-reader.ts";
import { runScript } from "./scripts.ts";
import { sandbox } from "./state.ts";

/** Functions that are called when their name is the whole input, or the last line of a paste. */
const BARE_COMMAND = /^(it|exit|quit|cls)\s*;?$/;

function* valueOf(caller: Caller, input: Input): ShellTask {
  const { value } = yield* runScript(caller, input);
  if (typeof value !== "function" || input.path !== undefined) return value;
  const text = input.source.trim();
  const command = BARE_COMMAND.exec(input.isTyped ? text.slice(text.lastIndexOf("\n") + 1).trim() : text)?.[1];
  return command !== undefined && value === Reflect.get(globalThis, command)
    ? yield caller.invoke(value as AnyFunction, [])
    : value;
}

function* show(caller: Caller, value: unknown, sink: (text: string) => void, layout = formatValue): ShellTask<void> {
  const format = currentFormat();
  endRows();
  if (format === undefined) sink(`${yield* present(caller, value, layout)}\n`);
  else yield* writeResult(caller, value, format, sink);
}

function* evaluation(caller: Caller, input: Input): ShellTask<SandboxResult> {
  const value = yield* valueOf(caller, input);
  const { result, path } = input;
  if (value === undefined) return {};
  if (input.isTyped) remember("_", value);
  if (result === "source") return { text: sourceOf(value) };
  if (result === "return") {
    let text = "";
    const isPaged = input.isForProgram && CursorProxy.isShownByPages(value);
    const shown = isPaged ? yield* pageOf(caller, CursorProxy.readerOf(value)) : value;
    yield* show(caller, shown, (piece) => text += piece);
    return { text: text.replace(/\r?\n$/, ""), ...input.isForProgram && resultSnapshot(shown) };
  }
  if (result === "print" || (result === "export" && currentFormat() !== undefined && !hasPrintedResults())) {
    // As in mongosh, the value of --eval is not cut as one at the prompt is.
    const layout = input.isTyped || !sandbox.options.deepInspect ? formatValue : formatWhole;
    yield* show(caller, value, (piece) => write("stdout", piece), layout);
  } else if (result === "discard" && path === undefined && CursorProxy.isShownByPages(value)) {
    // An earlier --eval is not shown, but a later `it` goes on from where it would have stopped.
    yield* pageOf(caller, CursorProxy.readerOf(value));
  }
  return {};
}

export async function evaluate(input: Input): Promise<SandboxResult> {
  try {
    let hasFailed = true;
    try {
      const result = await Caller.AWAITING.perform(evaluation(Caller.AWAITING, input));
      hasFailed = false;
      return result;
    } finally {
      // The rows of a script share one header to its very end; those printed before an error are not lost.
      if ((hasFailed || sandbox.options.isAtTerminal || input.isForProgram) && !isInterrupted()) endRows();
    }
  } catch (error) {
    if (input.isTyped) remember("_error", error);
    if (!sandbox.options.isInteractive && !input.isForProgram && !isInterrupted()) announceFailure();
    return { failure: failureOf(error), ...input.isForProgram && resultSnapshot(error) };
  }
}

function dataOf(value: unknown): unknown {
  if (ApiProxy.is(value)) return undefined;
  if (value instanceof CommandResult) return value.value;
  return value instanceof CursorIterationResult ? value.documents : value;
}

/** For a program that embeds the shell: an input's value or error as data. A cursor has been read into a page. */
function resultSnapshot(value: unknown): Pick<SandboxResult, "snapshot" | "hasMore"> {
  const hasMore = value instanceof CursorIterationResult && value.cursorHasMore;
  return { snapshot: takeSnapshot(value, dataOf), hasMore };
}
