// The method table laid out as text, for a terminal of some width.
import { findTopic, TOPIC_HELP } from "../topics.ts";
import { READING_METHODS } from "./cursors.ts";
import { HELPER_GROUPS, helperHelp } from "./helpers.ts";
import { SHELL_OBJECTS } from "./shell.ts";
import { classEntry, METHOD_TABLE, methodEntry } from "./table.ts";
import type { Help } from "./types.ts";

type Row = [name: string, text: string];

/** If a column of names leaves fewer characters than this for the text beside it, the text goes on the next line. */
const NARROWEST_TEXT = 40;

const OTHER_TOPICS = Object.keys(TOPIC_HELP).map((usage) => /\w+/.exec(usage)![0]).filter((name) =>
  findTopic(name) !== "dbs"
);

const FIRST_PAGE: Record<string, Row[]> = {
  "Commands": [
    ["use shop", "Changes to a database"],
    ["show dbs", `Lists databases; also ${OTHER_TOPICS.join(", ")}`],
    ["show schema orders", "Sums up a collection's fields; show.help() explains each topic"],
    ["it", "Shows more of the last results"],
    ["edit", "Opens your editor; .editor does the same at the prompt"],
    ["cls, exit", "Clear the screen, and leave"],
  ],
  "Objects": [
    ["db", "The current database: db.stats()"],
    ["db.orders", 'A collection: db.orders.find({ status: "new" })'],
    ["rs, sh, sp", "The replica set, sharding and stream processing"],
    ["config", 'The settings: config.set("displayBatchSize", 50)'],
  ],
  "More help": [
    ["db.orders.help()", "Lists the methods of any object"],
    ["db.orders.find.help()", "Explains any method, with its options and an example"],
    ['help("index")', "Looks for a method by its name, or by a word"],
    ['help("globals")', 'Lists load, print and their kin; also "bson", "legacy"'],
  ],
};

/** What the fields of the write methods' results mean. */
const RESULT_FIELDS: Readonly<Record<string, string>> = {
  acknowledged: "Whether the server confirmed the write; false with a write concern of 0",
  insertedId: "The _id of the new document; null if an update made none",
  insertedIds: "The _id of each new document, by its place in the list",
  insertedCount: "How many documents were inserted",
  matchedCount: "How many documents the filters of updates matched",
  modifiedCount: "How many of those were changed",
  deletedCount: "How many documents were deleted",
  upsertedCount: "How many documents upserts made",
  upsertedIds: "The _id of each of those, by the place of its operation",
  insertResults: "The result of each insert, with verboseResults",
  updateResults: "The result of each update, with verboseResults",
  deleteResults: "The result of each deletion, with verboseResults",
};

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    if (lines.length > 0 && lines.at(-1)!.length + 1 + word.length <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function paragraph(text: string, width: number, margin = ""): string {
  return wrapped(text, width - margin.length).map((line) => margin + line).join("\n");
}

function columns(rows: Row[], width: number, longest = Math.max(...rows.map(([name]) => name.length))): string {
  const nameWidth = Math.min(longest, Math.max(4, width - NARROWEST_TEXT - 4));
  const margin = " ".repeat(nameWidth + 4);
  return rows.map(([name, text]) => {
    const body = paragraph(text, width, margin);
    return name.length > nameWidth ? `  ${name}\n${body}` : `  ${name}${body.slice(name.length + 2)}`;
  }).join("\n");
}

function listing(heading: string, rows: Row[], width: number): string {
  const ending = "Add .help() to a name for its options and an example.";
  return [paragraph(heading, width), ...rows.length ? [columns(rows, width), paragraph(ending, width)] : []].join(
    "\n\n",
  );
}

function entryText(title: string, { summary, example, options }: Help, width: number): string {
  return [
    `${title}\n${paragraph(`${summary}.`, width, "  ")}`,
    ...options ? [`Options:\n${columns(Object.entries(options), width)}`] : [],
    // An example stays on one line, so that it can be copied.
    `Example:\n  ${example}`,
  ].join("\n\n");
}

export function firstPageText(width: number): string {
  const longest = Math.max(...Object.values(FIRST_PAGE).flat().map(([name]) => name.length));
  const sections = Object.entries(FIRST_PAGE).map(([title, rows]) => `${title}\n${columns(rows, width, longest)}`);
  return sections.join("\n\n");
}

export function classHelpText(className: string, width: number): string {
  const { summary, methods } = classEntry(className)!;
  const current = Object.entries(methods).filter(([, { deprecated }]) => !deprecated);
  return listing(`${summary}.`, current.map(([name, method]) => [name, method.summary]), width);
}

export function resultHelpText(className: string, fields: string[], width: number): string {
  const rows = fields.filter((name) => Object.hasOwn(RESULT_FIELDS, name)).map((
    name,
  ): Row => [name, RESULT_FIELDS[name]]);
  return `${className}: what a write has done.\n\n${columns(rows, width)}`;
}

/** Every kind of cursor shares the code that reads it, so those methods are named after none of them. */
function methodTitle(className: string, name: string): string {
  if (className === "ShellApi") return `${name}()`;
  if (Object.hasOwn(READING_METHODS, name) && methodEntry(className, name) === Reflect.get(READING_METHODS, name)) {
    return `cursor.${name}()`;
  }
  return `${Object.keys(SHELL_OBJECTS).find((global) => SHELL_OBJECTS[global] === className) ?? className}.${name}()`;
}

export function methodHelpText(className: string, name: string, width: number): string {
  const entry = methodEntry(className, name)!;
  return entryText(`${methodTitle(className, name)}${entry.deprecated ? " (deprecated)" : ""}`, entry, width);
}

export function helperTitle(path: string): string {
  return path === "EJSON" || path === "DBQuery" ? path : `${path.replace(".prototype", "()")}()`;
}

function helperRows(isWanted: (path: string, help: Help) => boolean): Row[] {
  const all = Object.values(HELPER_GROUPS).flatMap(({ helpers }) => Object.entries(helpers));
  return all.filter(([path, help]) => isWanted(path, help)).map(([path, { summary }]) => [helperTitle(path), summary]);
}

export function helperHelpText(path: string, width: number): string {
  const members = helperRows((each) => each.startsWith(`${path}.`));
  const own = entryText(helperTitle(path), helperHelp(path)!, width);
  return members.length > 0 ? `${own}\n\nMethods:\n${columns(members, width)}` : own;
}

/** The methods that pass the test. Those that several classes share under one title, as cursors do, count once. */
function methodsWhere(fits: (name: string, help: Help) => boolean): [className: string, name: string][] {
  const found = new Map<string, [string, string]>();
  for (const [className, { methods }] of Object.entries(METHOD_TABLE)) {
    for (const [name, help] of Object.entries(methods)) {
      if (fits(name, help)) found.set(methodTitle(className, name), [className, name]);
    }
  }
  return [...found.values()];
}

function searchText(word: string, width: number): string {
  const fits = (name: string, { summary }: Help): boolean =>
    `${name} ${summary}`.toLowerCase().includes(word.toLowerCase());
  const rows = methodsWhere(fits).filter(([className, name]) => !methodEntry(className, name)!.deprecated)
    .map(([className, name]): Row => [methodTitle(className, name), methodEntry(className, name)!.summary]);
  rows.push(...helperRows(fits));
  const quoted = JSON.stringify(word);
  return listing(
    rows.length > 0 ? `About ${quoted}:` : `No help mentions ${quoted}. Type help for a start.`,
    rows,
    width,
  );
}

/** The help for a group, a class, a method or a helper of this name; or else what mentions it. */
export function topicText(written: string, width: number): string {
  const topic = written.trim().replace(/\(\)$/, "");
  if (Object.hasOwn(HELPER_GROUPS, topic)) {
    const { title, helpers } = HELPER_GROUPS[topic];
    // The methods of a helper are listed in its own help.
    const isTop = (path: string): boolean => !path.includes(".") || !(path.split(".")[0] in helpers);
    return listing(`${title}.`, helperRows((path) => path in helpers && isTop(path)), width);
  }
  const classOf = (name: string): string => Object.hasOwn(SHELL_OBJECTS, name) ? SHELL_OBJECTS[name] : name;
  if (topic === "globals" || classEntry(classOf(topic))) {
    return classHelpText(topic === "globals" ? "ShellApi" : classOf(topic), width);
  }
  if (helperHelp(topic) !== undefined) return helperHelpText(topic, width);
  const parts = topic.split(".");
  const name = parts.pop()!;
  const owner = parts.length > 1 ? "Collection" : classOf(parts[0] ?? "");
  const named = methodsWhere((each) => each === name);
  const preferred = [owner, "ShellApi", "Collection", "Cursor", "Database"].find((each) => methodEntry(each, name));
  const className = preferred ?? named[0]?.[0];
  if (className === undefined) return topic === "" ? firstPageText(width) : searchText(topic, width);
  const others = named.map((each) => methodTitle(...each)).filter((title) => title !== methodTitle(className, name));
  const also = others.length > 0 ? `\n\n${paragraph(`See also: ${others.join(", ")}`, width)}` : "";
  return methodHelpText(className, name, width) + also;
}
