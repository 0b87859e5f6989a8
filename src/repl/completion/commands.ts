// Completes the words of `use` and `show`, which are no JavaScript.
import { findTopic, TOPIC_HELP, TOPICS } from "../../catalog/topics.ts";
import { type Candidate, matching, quoted } from "./candidates.ts";
import type { Names } from "./names.ts";

const COMMAND = /(?:^|[;\n])[ \t]*(use|show)[ \t]+(?:(\w+)[ \t]+)?(["']?)([^\s;()"']*)$/;
const BARE_WORD = /^[\p{L}\p{N}_$][\p{L}\p{N}_$.-]*$/u;

/**
 * The words that may follow `use`, `show` or `show <word>`. Undefined where JavaScript follows, as after `show plan`.
 */
function wordsAfter(names: Names, command: string, word: string | undefined): Candidate[] | undefined {
  if (command === "use") return word === undefined ? names.databases(names.currentNamespace) : undefined;
  if (word === undefined) {
    return Object.entries(TOPIC_HELP).map(([usage, note]) => ({ text: usage.split(" ")[0], note }));
  }
  const topic = findTopic(word);
  if (topic === undefined) return undefined;
  const { argument, suggestions } = TOPICS[topic];
  return argument === "collection" ? names.collections(names.currentNamespace) : suggestions?.map((text) => ({ text }));
}

export function completeCommand(names: Names, text: string): { start: number; candidates: Candidate[] } | undefined {
  const [, command, topic, quote, prefix] = COMMAND.exec(text) ?? [];
  const words = command === undefined ? undefined : wordsAfter(names, command, topic);
  if (words === undefined) return undefined;
  const candidates = matching(words, prefix)
    .map(({ text, note }) => ({ text: !quote && BARE_WORD.test(text) ? text : quoted(text, quote || '"'), note }))
    // `use` and `show` do not read backslash escapes, so a name that needs one cannot be typed there.
    .filter(({ text }) => !text.includes("\\"));
  return { start: text.length - prefix.length - quote.length, candidates };
}
