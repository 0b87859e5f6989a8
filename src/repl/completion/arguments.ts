// Completes inside the arguments of the API's methods: fields, operators, options and names.
import { type Form, FORMS, type Source } from "../../catalog/methods/argument-forms.ts";
import { methodEntry } from "../../catalog/methods/table.ts";
import { type Candidate, distinct, entryOf, isIdentifier, matching, quoted } from "./candidates.ts";
import { resolveChain } from "./chains.ts";
import type { Home, Names } from "./names.ts";
import type { Call, Site } from "./site.ts";

/** A place in an argument, with what is needed to list the names that fit there. */
interface Slot {
  form: Form;
  home: Home;
  /** The path, with its final dot, of the field that the place is inside. */
  parent: string;
  /** The key whose value it is. */
  key?: string;
  options: Record<string, string>;
  madeFields: string[];
}

function slotIn(names: Names, { callee, argument, path, madeFields }: Call): Slot | undefined {
  const known = resolveChain(names, callee);
  if (known === undefined || "path" in known || known.method === undefined) return undefined;
  const { args, options = {} } = methodEntry(known.className, known.method) ?? {};
  const form = args === undefined ? FORMS.options : entryOf(FORMS, args[argument]);
  if (form === undefined) return undefined;
  const slot: Slot = { form, home: known, parent: "", key: Object.keys(options)[argument], options, madeFields };
  for (const { key, strings } of path) {
    const { by, operator, other, item, nests, foreign } = slot.form;
    const isOperator = key?.startsWith("$");
    const next = key === undefined ? item : entryOf(by, key) ?? (isOperator ? operator : other);
    if (next === undefined) return undefined;
    // Indexes and positional operators are no part of a field's name.
    if (key && nests && !isOperator) slot.parent += `${key.replace(/\.(\d+|\$[^.]*)(?=\.|$)/g, "")}.`;
    if (key && foreign?.includes(key)) {
      slot.home = { ...slot.home, collection: strings.get("from") ?? strings.get("coll") };
      slot.madeFields = [];
    }
    Object.assign(slot, { form: FORMS[next], key });
  }
  return slot;
}

function fieldsAt(names: Names, { home, madeFields }: Slot, parent: string): Candidate[] {
  return [...names.fields(home), ...madeFields.map((text) => ({ text, note: "from an earlier stage" }))]
    .filter(({ text }) => text.startsWith(parent))
    .map(({ text, note }) => ({ text: text.slice(parent.length), note }));
}

function candidatesOf(names: Names, slot: Slot, source: Source): Candidate[] {
  const plain = (words: readonly string[] = []): Candidate[] => words.map((text) => ({ text }));
  const { home, parent, options, key = "" } = slot;
  if (Array.isArray(source)) return plain(source);
  switch (source) {
    case "fields":
      return fieldsAt(names, slot, parent);
    case "children":
      return fieldsAt(names, slot, parent).filter(({ text }) => !text.includes("."));
    case "references":
      return fieldsAt(names, slot, "").map(({ text, note }) => ({ text: `$${text}`, note }));
    case "collections":
      return names.collections(home);
    case "databases":
      return names.databases(home.connection ? home : names.currentHome);
    case "commands":
      return names.commands(home);
    case "settings":
      return names.settings;
    case "options":
      return Object.entries(options).filter(([text]) => isIdentifier(text)).map(([text, note]) => ({ text, note }));
    case "optionValues": {
      // An option's help quotes the words that it takes.
      const help = entryOf(options, key) ?? "";
      return plain(/[{[]/.test(help) ? [] : help.match(/(?<=\B')\w+(?='\B)/g) ?? []);
    }
    case "operands":
      return plain(entryOf(names.operators(home)?.operands, key));
    default:
      return names.operators(home)?.kinds[source] ?? [];
  }
}

/** A key without quotes goes one level at a time, so that `add` becomes `address` and not a choice of its parts. */
function bareKeys(all: Candidate[], prefix: string): Candidate[] {
  const found = matching(all, prefix);
  if (prefix.includes(".")) return found;
  const top = found.filter(({ text }) => !text.includes("."));
  if (top.length === 1 && top[0].text === prefix) return found;
  return top.length > 0 ? top : [...found, ...all.filter(({ text }) => text.includes(`.${prefix}`))];
}

/** Starts the loads that the inside of this call will need. */
export function prepareCall(names: Names, call: Call): void {
  const slot = slotIn(names, { ...call, path: [] });
  if (slot === undefined || slot.form === FORMS.options) return;
  names.operators(slot.home);
  names.fields(slot.home);
}

/** Nothing, where the place is none that is known, or takes any expression. */
export function completeArgument(names: Names, { call, role, prefix, quote }: Site): Candidate[] {
  const slot = call && slotIn(names, call);
  if (slot === undefined) return [];
  const sources = (role === "key" ? slot.form.keys : slot.form.strings) ?? [];
  let all = distinct(sources.flatMap((source) => candidatesOf(names, slot, source)));
  // Operators are many, and would bury the fields and keys of a place that has some.
  const isUnmarked = ({ text }: Candidate): boolean => !text.startsWith("$");
  if (prefix === "" && role === "key" && (sources.includes("fields") || all.some(isUnmarked))) {
    all = all.filter(isUnmarked);
  }
  const isBare = role === "key" && quote === undefined;
  const found = isBare ? bareKeys(all, prefix) : matching(all, prefix);
  return found.map(({ text, note }) => ({ text: isBare && isIdentifier(text) ? text : quoted(text, quote), note }));
}
