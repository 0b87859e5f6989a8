import { METHOD_TABLE } from "../../protocol/methods/table.ts";
import type { Shell } from "../../shell/shell.ts";

export interface Completer {
  complete(textBeforeCursor: string): { start: number; candidates: { text: string; note?: string }[] };
  /** Starts to load what `complete` would need for this text. To be called after each key. */
  anticipate(textBeforeCursor: string): void;
  /** To be called before each prompt. */
  refresh(): void;
}

export function createCompleter(shell: Shell): Completer {
  let collections: string[] = [];
  const load = (): void => void shell.database?.getCollectionNames().then((names) => collections = names, () => {});
  return {
    refresh: load,
    anticipate: (text) => text === "db" ? load() : undefined,
    complete(text) {
      const [, owner, prefix] = /(db\.(?:\w+\.)?)?(\w*)$/.exec(text)!;
      const className = owner === undefined ? "ShellApi" : owner === "db." ? "Database" : "Collection";
      const names = [...owner === "db." ? collections : [], ...Object.keys(METHOD_TABLE[className].methods)];
      const candidates = names.filter((name) => name.startsWith(prefix)).map((text) => ({ text }));
      return { start: text.length - prefix.length, candidates };
    },
  };
}
