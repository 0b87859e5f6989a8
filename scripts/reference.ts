// Writes the generated pages of docs/reference/ (methods, flags and settings) from their tables: deno task reference
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { FORMATS } from "../src/catalog/formats.ts";
import { FLAGS, SECTIONS } from "../src/cli/flags/catalog.ts";
import { listed } from "../src/cli/flags/usage.ts";
import { helperTitle } from "../src/catalog/methods/help-text.ts";
import { HELPER_GROUPS } from "../src/catalog/methods/helpers.ts";
import { SHELL_OBJECTS } from "../src/catalog/methods/shell.ts";
import { METHOD_TABLE } from "../src/catalog/methods/table.ts";
import type { MethodEntry } from "../src/catalog/methods/types.ts";
import { type AllSettings, DEFAULTS, SETTINGS } from "../src/shell/config/options.ts";

interface Page {
  file: string;
  title: string;
  summary: string;
  entries: [title: string, entry: MethodEntry][];
}

export const REFERENCE_FOLDER: URL = new URL("../docs/reference/", import.meta.url);

const HELPER_SUMMARIES: Record<string, string> = {
  bson: "The functions that make BSON values, and Extended JSON",
  legacy: "tojson, cat, assert.eq and the like",
};

function prose(text: string): string {
  return text.replace(/[\\`*<[|$]|\b_|_\b/g, "\\$&");
}

function pageText(source: string, ...parts: string[]): string {
  return `${
    [`<!-- Made by \`deno task reference\` from ${source}: edit the table there. -->`, ...parts].join("\n\n")
  }\n`;
}

/** Its columns are not padded, so a change to one row changes one line. */
function table(heading: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replace(/\\?\|/g, "\\|")).join(" | ")} |`;
  return ["<!-- deno-fmt-ignore -->", ...[heading, heading.map(() => "---"), ...rows].map(line)].join("\n");
}

function fileOf(className: string): string {
  return className === "ShellApi" ? "globals.md" : `${className.replace(/(?<=.)[A-Z]/g, "-$&").toLowerCase()}.md`;
}

function entryText(title: string, { summary, example, options = {}, returns, deprecated }: MethodEntry): string {
  const result = returns === "this"
    ? " Chains."
    : returns && returns !== "Array"
    ? ` Gives: [${returns}](${fileOf(returns)}).`
    : "";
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

function methodFiles(): Record<string, string> {
  const all = pages();
  const text = (...parts: string[]): string => pageText("src/catalog/methods/", ...parts);
  const index = text(
    "# Methods",
    'In the shell, `.help()` on any object or method gives the same text, and `help("word")` searches it.',
    all.map(({ file, title, summary }) => `- [${title}](${file}): ${prose(summary)}.`).join("\n"),
  );
  const files = all.map(({ file, title, summary, entries }) => [
    `methods/${file}`,
    text(`# ${title}`, `${prose(summary)}.`, ...entries.map((each) => entryText(...each))),
  ]);
  return { "methods/README.md": index, ...Object.fromEntries(files) };
}

function flagsText(): string {
  const sections = SECTIONS.flatMap(({ title, flags }) => [
    `## ${title}`,
    table(["Flag", "Effect"], listed(flags).map(({ usage, summary }) => [`\`${usage}\``, prose(summary)])),
  ]);
  const all = Object.entries(FLAGS);
  const renamed = all.filter(([, { formerly }]) => formerly);
  const refused = all.filter(([, { refusal }]) => refusal);
  const unlisted = all.filter(([, { refusal, summary }]) => !refusal && !summary);
  return pageText(
    "src/cli/flags/catalog.ts and src/catalog/formats.ts",
    "# Flags",
    "[The command line](command-line.md) says how flags are written. [Permissions](permissions.md), " +
      "[connections](connections.md) and [output formats](output.md) have the details.",
    ...sections,
    "## Formats",
    "`--json`, `--format` and the `format` setting choose among these.",
    table(["Format", "Writes"], Object.entries(FORMATS).map(([name, { summary }]) => [`\`${name}\``, prose(summary)])),
    "## Older flags",
    `These ask for what dmsh does by default, and are accepted so that old command lines work: ${
      unlisted.map(([name]) => `\`--${name}\``).join(", ")
    }.`,
    table(["Older name", "Stands for"], renamed.map(([name, { formerly }]) => [`\`--${formerly}\``, `\`--${name}\``])),
    "## Flags that are refused",
    table(["Flag", "Why"], refused.map(([name, { refusal }]) => [`\`--${name}\``, refusal!])),
  );
}

function settingsText(): string {
  const rows = Object.entries(SETTINGS).map(([name, { summary, wanted }]) => {
    return [`\`${name}\``, `\`${JSON.stringify(DEFAULTS[name as keyof AllSettings])}\``, summary, wanted];
  });
  return pageText(
    "src/shell/config/options.ts",
    "# Settings",
    "`config.set(name, value)` changes a setting for this run and later ones, in the " +
      "[config file](configuration.md#the-config-file). `config.get(name)` reads a setting, `config.reset(name)` " +
      "restores its default, and `config` lists them all.",
    table(["Setting", "Default", "Meaning", "Must be"], rows),
    "See also [printing](values.md#printing), [output formats](output.md) and [the history](prompt.md#history).",
  );
}

/** The text of each generated file, by its path in the reference. */
export function referenceFiles(): Record<string, string> {
  return { ...methodFiles(), "flags.md": flagsText(), "settings.md": settingsText() };
}

if (import.meta.main) {
  const methods = new URL("methods/", REFERENCE_FOLDER);
  rmSync(methods, { recursive: true, force: true });
  mkdirSync(methods, { recursive: true });
  for (const [file, text] of Object.entries(referenceFiles())) writeFileSync(new URL(file, REFERENCE_FOLDER), text);
}
