// A shell in this process, with its completer.
import { createCompleter } from "../../src/repl/completion/completer.ts";
import { shellInProcess } from "../support/in-process.ts";

export async function startCompleting(uri?: string) {
  const shell = shellInProcess();
  if (uri !== undefined) await shell.connect({ uri, options: {} });
  const completer = createCompleter(shell);
  return {
    completer,
    /** Runs an input as the prompt does, and gives its printed value. */
    async run(source: string) {
      const { text, failure } = await shell.evaluate({ source, result: "return" });
      if (failure) throw new Error(failure.text);
      completer.refresh();
      return text;
    },
    /** The completions, once all their names have come. */
    async settled(text: string) {
      for (;;) {
        const completions = completer.complete(text);
        if (completions.pending === undefined) return completions;
        await completions.pending;
      }
    },
    [Symbol.asyncDispose]: () => shell[Symbol.asyncDispose](),
  };
}
