// A shell in this process, with its completer.
import { createCompleter } from "../../src/repl/completion/completer.ts";
import { SettingsStore } from "../../src/shell/config/store.ts";
import { Grants } from "../../src/shell/grants/grants.ts";
import { Shell } from "../../src/shell/shell.ts";

export async function startCompleting(uri?: string) {
  const ignore = () => {};
  const shell = new Shell({
    grants: new Grants({}, { scriptPaths: [] }),
    settings: new SettingsStore(undefined, ignore),
    sandbox: {
      isInteractive: true,
      isAtTerminal: false,
      colors: false,
      deepInspect: true,
      guardFormulas: true,
      args: [],
    },
    isReadOnly: false,
    warn: ignore,
    redact: (text) => text,
    askPassword: () => Promise.resolve(""),
    onExit: ignore,
    onUncaught: ignore,
  });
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
