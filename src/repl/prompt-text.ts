// The prompt: the default one, and the marks that stay before one of the user's.
import type { PromptFacts } from "../api/mongo/mongo.ts";
import { visibleText } from "../inspect/visible-text.ts";
import { paint, type Style } from "./terminal/terminal.ts";

export interface NamedConnection {
  name: string;
  /** A colour of `util.styleText`, such as `red`. */
  promptColor?: string;
}

export interface PromptOptions {
  isReadOnly: boolean;
  named?: NamedConnection;
}

/** The marks that tell what becomes of a write. */
function safetyMarks({ inTransaction }: PromptFacts, { isReadOnly, named }: PromptOptions): [Style, string][] {
  const marks: [Style, string][] = [];
  if (isReadOnly) marks.push([named?.promptColor as Style | undefined ?? "cyan", "[read-only]"]);
  if (inTransaction) marks.push(["yellow", "[transaction]"]);
  return marks;
}

/** Puts those marks at the start of the last line of a prompt of the user's, unless it has them already. */
export function withSafetyMarks(text: string, facts: PromptFacts, options: PromptOptions): string {
  const missing = safetyMarks(facts, options).filter(([, mark]) => !text.includes(mark));
  const start = text.lastIndexOf("\n") + 1;
  return text.slice(0, start) + missing.map(([style, mark]) => `${paint(style, mark)} `).join("") + text.slice(start);
}

/** Such as `@prod rs0 [direct: primary] [transaction] shop> `. It always ends with the database. */
export function formatPrompt(database: string, facts: PromptFacts, options: PromptOptions): string {
  const { replicaSet, role, isDirect } = facts;
  const { named } = options;
  const color = named?.promptColor as Style | undefined;
  const parts = [
    named && paint("bold", paint(color ?? [], `@${visibleText(named.name)}`)),
    replicaSet && paint(color ?? "gray", visibleText(replicaSet)),
    role && paint(color ?? "gray", `[${isDirect ? "direct: " : ""}${role}]`),
    ...safetyMarks(facts, options).map(([style, mark]) => paint(style, mark)),
    paint("bold", paint(color ?? [], `${visibleText(database)}>`)),
  ];
  return `${parts.filter(Boolean).join(" ")} `;
}
