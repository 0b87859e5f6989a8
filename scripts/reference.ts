// Writes docs/reference/ from the method table: deno task reference
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { helperTitle } from "../src/protocol/methods/help-text.ts";
import { HELPER_GROUPS } from "../src/protocol/methods/helpers.ts";
import { SHELL_OBJECTS } from "../src/protocol/methods/shell.ts";
import { METHOD_TABLE } from "../src/protocol/methods/table.ts";
import type { MethodEntry } from "../src/protocol/methods/types.ts";

interface Page {
  file: string;
  title: string;
  summary: string;
  entries: [title: string, entry: MethodEntry][];
}

export const REFERENCE_FOLDER: URL = new URL("../docs/reference/", import.meta.url);

const NOTICE = "<!-- Made by `deno task reference` from src/protocol/methods/: edit the table there. -->";
const HELPER_SUMMARIES: Record<string, string> = {
  bson: "The functions that make BSON values, and Extended JSON",
  legacy: "tojson, cat, assert.eq and their kin",
};

function prose(text: string): string {
  return text.replace(/[\\`*<[|$]|\b_|_\b/g, "\\$&");
}

function fileOf(className: string): string {
  return className === "ShellApi" ? "globals.md" : `${className.replace(/(?<=.)[A-Z]/g, "-$&").toLowerCase()}.md`;
}

function entryText(title: string, { summary, example, options = {}, returns, deprecated }: MethodEntry): string {
  const result = returns === "this" ? " Chains." : returns ? ` Gives: [${returns}](${fileOf(returns)}).` : "";
  const list = Object.entries(options).map(([name, text]) => `- \`${name}\`: ${prose(text)}`).join("\n");
  const lead = `${deprecated ? "**Deprecated.** " : ""}${prose(summary)}.${result}`;
  // Examples are shown as the shell's help shows them.
  const code = `<!-- deno-fmt-ignore -->\n\`\`\`js\n${example}\n\`\`\``;
  return [`## \`${title}\``, lead, list, code].filter(Boolean).join("\n\n");
}

function pages(): Page[] {
  const classes = Object.entries(METHOD_TABLE).map(([className, { summary, methods }]): Page => {
    const global = Object.keys(SHELL_OBJECTS).find((name) => SHELL_OBJECTS[name] === className);
    return {
      file: fileOf(className),
      title: className === "ShellApi" ? "Globals" : global ? `${className} (\`${global}\`)` : className,
      summary,
      entries: Object.entries(methods).map(([name, entry]) => [`${name}()`, entry]),
    };
  });
  const helpers = Object.entries(HELPER_GROUPS).map(([name, { title, helpers }]): Page => ({
    file: `${name}.md`,
    title,
    summary: HELPER_SUMMARIES[name],
    entries: Object.entries(helpers).map(([path, entry]) => [helperTitle(path), entry]),
  }));
  return [...classes, ...helpers].filter(({ entries }) => entries.length > 0);
}

/** The text of each file, by its name. */
export function referenceFiles(): Record<string, string> {
  const all = pages();
  const text = (...parts: string[]): string => `${[NOTICE, ...parts].join("\n\n")}\n`;
  const index = text(
    "# Reference",
    'In the shell, `.help()` on any object or method gives the same text, and `help("word")` searches it.',
    all.map(({ file, title, summary }) => `- [${title}](${file}): ${prose(summary)}.`).join("\n"),
  );
  const files = all.map(({ file, title, summary, entries }) => [
    file,
    text(`# ${title}`, `${prose(summary)}.`, ...entries.map((each) => entryText(...each))),
  ]);
  return { "README.md": index, ...Object.fromEntries(files) };
}

if (import.meta.main) {
  rmSync(REFERENCE_FOLDER, { recursive: true, force: true });
  mkdirSync(REFERENCE_FOLDER, { recursive: true });
  for (const [file, text] of Object.entries(referenceFiles())) writeFileSync(new URL(file, REFERENCE_FOLDER), text);
}
