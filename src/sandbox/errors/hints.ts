// What to say when the fault is in how the code was pasted, and not in the code.
import type { SourceLine } from "./stack.ts";

const LOOK_ALIKES: readonly [RegExp, string][] = [
  [/[“”„‟‘’‚‛«»′″´]/, "curly quotes, as word processors write them: use straight ones, ' or \""],
  [/[–—−‐‑]/, "a typographic dash: use the plain -"],
  [/[\u200b-\u200f\u2060\u00ad\u202a-\u202e]/, "an invisible character: delete it, or type the line again"],
  [/[\uff01-\uff5e、。]/, "full-width punctuation: use the ASCII characters"],
  [/…/, "an ellipsis: write out what it stands for"],
];

/** `test>`, `@prod rs0 [primary] shop>`, the old shell's `rs0:PRIMARY>` and `>`, and `...` for further lines. */
const PASTED_PROMPT = /^\s*(?:(?:@\S+ )?(?:[\w-]+ )*(?:\[[\w: -]+\] )*([\w:-]*)>(?=\s|db\b)|\.\.\. )/;

function promptHint(error: Error, line: string): string | undefined {
  const [prompt, name] = PASTED_PROMPT.exec(line) ?? [];
  // `test> db.a.find()` is a comparison to JavaScript, with an unknown name on its left.
  const isCause = error instanceof SyntaxError ||
    (error instanceof ReferenceError && error.message.startsWith(`${name} `));
  return prompt !== undefined && isCause ? `starts with a shell's prompt, "${prompt.trim()}": remove that` : undefined;
}

/** What a syntax error points at. A fault within a string, or within the name after `use`, is reported at its start. */
function suspectAt({ text, column }: SourceLine): string {
  const rest = text.slice(column - 1);
  if (/\buse\s+$/.test(text.slice(Math.max(0, column - 20), column - 1))) return rest.split(/\s/, 1)[0];
  return /^['"]/.test(rest) ? rest : rest.slice(0, 2);
}

export function hintFor(error: Error, location: SourceLine): string | undefined {
  const suspect = error instanceof SyntaxError ? suspectAt(location) : "";
  const lookAlike = LOOK_ALIKES.find(([pattern]) => pattern.test(suspect))?.[1];
  const hint = lookAlike === undefined ? promptHint(error, location.text) : `has ${lookAlike}`;
  return hint && `Hint: this line ${hint}.`;
}
