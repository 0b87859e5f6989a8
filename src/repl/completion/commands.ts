// Completes the words of `use` and `show`, which are no JavaScript.
import { findTopic, TOPIC_HELP, TOPICS } from "../../catalog/topics.ts";
import { type Candidate, matching, quoted } from "./candidates.ts";
import type { Names } from "./names.ts";

const COMMAND = /(?:^|[;\n])[ \t]*(use|show)[ \t]+(?:(\w+)[ \t]+)?(["']?)([^\s;()"']*)$/;
const BARE_WORD = /^[\p{L}\p{N}_$][\p{L}\p{N}_$.-]*$/u;

/** Undefined where the rest is no word of a command, such as the query of `show plan`. */
function wordsAfter(names: Names, command: string, word: string | undefined): Candidate[] | undefined {
  if (command === "use") return word === undefined ? names.databases(names.currentHome) : undefined;
  if (word === undefined) {
    return Object.entries(TOPIC_HELP).map(([usage, note]) => ({ text: usage.split(" ")[0], note }));
  }
  const topic = findTopic(word);
  if (topic === undefined) return undefined;
  const { argument, suggestions } = TOPICS[topic];
  return argument === "collection" ? names.collections(names.currentHome) : suggestions?.map((text) => ({ text }));
}

export function completeCommand(names: Names, text: string): { start: number; candidates: Candidate[] } | undefined {
  const [, command, topic, quote, prefix] = COMMAND.exec(text) ?? [];
  const words = command === undefined ? undefined : wordsAfter(names, command, topic);
  if (words === undefined) return undefined;
  const candidates = matching(words, prefix)
    .map(({ text, note }) => ({ text: !quote && BARE_WORD.test(text) ? text : quoted(text, quote || '"'), note }))
    // These commands know no escapes.
    .filter(({ text }) => !text.includes("\\"));
  return { start: text.length - prefix.length - quote.length, candidates };
}
