// Completes the words of `use` and `show`, which are no JavaScript.
import { METHOD_TABLE } from "../../protocol/methods/table.ts";
import { type Candidate, matching, quoted } from "./candidates.ts";
import type { Names } from "./names.ts";

const COMMAND = /(?:^|[;\n])[ \t]*(use|show)[ \t]+(?:(schema|latency|log)[ \t]+)?(["']?)([^\s;()"']*)$/;
const BARE_WORD = /^[\p{L}\p{N}_$][\p{L}\p{N}_$.-]*$/u;

function wordsAfter(names: Names, command: string, topic: string | undefined): Candidate[] {
  if (command === "use") return topic === undefined ? names.databases(names.currentHome) : [];
  if (topic === "log") return [{ text: "global" }, { text: "startupWarnings" }];
  if (topic !== undefined) return names.collections(names.currentHome);
  const topics = Object.entries(METHOD_TABLE.ShellApi.methods.show.options ?? {});
  return topics.map(([usage, note]) => ({ text: usage.split(" ")[0], note }));
}

export function completeCommand(names: Names, text: string): { start: number; candidates: Candidate[] } | undefined {
  const [, command, topic, quote, prefix] = COMMAND.exec(text) ?? [];
  if (command === undefined) return undefined;
  const candidates = matching(wordsAfter(names, command, topic), prefix)
    .map(({ text, note }) => ({ text: !quote && BARE_WORD.test(text) ? text : quoted(text, quote || '"'), note }))
    // These commands know no escapes.
    .filter(({ text }) => !text.includes("\\"));
  return { start: text.length - prefix.length - quote.length, candidates };
}
