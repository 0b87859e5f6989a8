// The default prompt.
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

/** Such as `@prod rs0 [direct: primary] [transaction] shop> `. It always ends with the database. */
export function formatPrompt(database: string, facts: PromptFacts, options: PromptOptions): string {
  const { replicaSet, role, isDirect, inTransaction } = facts;
  const { named } = options;
  const color = named?.promptColor as Style | undefined;
  const parts = [
    named && paint("bold", paint(color ?? [], `@${visibleText(named.name)}`)),
    replicaSet && paint(color ?? "gray", visibleText(replicaSet)),
    role && paint(color ?? "gray", `[${isDirect ? "direct: " : ""}${role}]`),
    options.isReadOnly && paint(color ?? "cyan", "[read-only]"),
    inTransaction && paint("yellow", "[transaction]"),
    paint("bold", paint(color ?? [], `${visibleText(database)}>`)),
  ];
  return `${parts.filter(Boolean).join(" ")} `;
}
