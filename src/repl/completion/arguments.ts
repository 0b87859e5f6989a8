// Completes inside the arguments of the API's methods: fields, operators, options and names.
import { type ArgumentForm, FORMS, type NameSource } from "../../catalog/methods/argument-forms.ts";
import { methodEntry } from "../../catalog/methods/table.ts";
import { type Candidate, distinct, entryOf, isIdentifier, matching, quoted } from "./candidates.ts";
import { resolveChain } from "./chains.ts";
import type { Names, Namespace } from "./names.ts";
import type { Call, Site } from "./site.ts";

/** Where the caret is inside an argument, with what is needed to list the names that fit there. */
interface ArgumentSlot {
  form: ArgumentForm;
  namespace: Namespace;
  /** The dotted path of the enclosing field, with a final dot: `address.` in `{ address: { $elemMatch: { `. */
  parent: string;
  /** The key whose value the caret is in. */
  key?: string;
  options: Record<string, string>;
  stageFields: string[];
}

function slotIn(names: Names, { callee, argument, path, stageFields }: Call): ArgumentSlot | undefined {
  const known = resolveChain(names, callee);
  if (known === undefined || "path" in known || known.method === undefined) return undefined;
  const { args, options = {} } = methodEntry(known.className, known.method) ?? {};
  const form = args === undefined ? FORMS.options : entryOf(FORMS, args[argument]);
  if (form === undefined) return undefined;
  const slot: ArgumentSlot = {
    form,
    namespace: known,
    parent: "",
    key: Object.keys(options)[argument],
    options,
    stageFields,
  };
  for (const { key, strings } of path) {
    const { byKey, operator, other, item, extendsPath, joinedKeys } = slot.form;
    const isOperator = key?.startsWith("$");
    const next = key === undefined ? item : entryOf(byKey, key) ?? (isOperator ? operator : other);
    if (next === undefined) return undefined;
    // Indexes and positional operators are no part of a field's name.
    if (key && extendsPath && !isOperator) slot.parent += `${key.replace(/\.(\d+|\$[^.]*)(?=\.|$)/g, "")}.`;
    if (key && joinedKeys?.includes(key)) {
      slot.namespace = { ...slot.namespace, collection: strings.get("from") ?? strings.get("coll") };
      slot.stageFields = [];
    }
    Object.assign(slot, { form: FORMS[next], key });
  }
  return slot;
}

function fieldsAt(names: Names, { namespace, stageFields }: ArgumentSlot, parent: string): Candidate[] {
  return [...names.fields(namespace), ...stageFields.map((text) => ({ text, note: "from an earlier stage" }))]
    .filter(({ text }) => text.startsWith(parent))
    .map(({ text, note }) => ({ text: text.slice(parent.length), note }));
}

function candidatesOf(names: Names, slot: ArgumentSlot, source: NameSource): Candidate[] {
  const plain = (words: readonly string[] = []): Candidate[] => words.map((text) => ({ text }));
  const { namespace, parent, options, key = "" } = slot;
  if (Array.isArray(source)) return plain(source);
  switch (source) {
    case "fields":
      return fieldsAt(names, slot, parent);
    case "children":
      return fieldsAt(names, slot, parent).filter(({ text }) => !text.includes("."));
    case "references":
      return fieldsAt(names, slot, "").map(({ text, note }) => ({ text: `$${text}`, note }));
    case "collections":
      return names.collections(namespace);
    case "databases":
      return names.databases(namespace.connection ? namespace : names.currentNamespace);
    case "commands":
      return names.commands(namespace);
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
      return plain(entryOf(names.operators(namespace)?.operands, key));
    default:
      return names.operators(namespace)?.kinds[source] ?? [];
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

/** Starts to fetch the operators and field names that completion inside this call will need. */
export function preloadCall(names: Names, call: Call): void {
  const slot = slotIn(names, { ...call, path: [] });
  if (slot === undefined || slot.form === FORMS.options) return;
  names.operators(slot.namespace);
  names.fields(slot.namespace);
}

/** The keys or strings that fit at the caret. Empty if the method is unknown, or any expression fits there. */
export function completeArgument(names: Names, { call, role, prefix, quote }: Site): Candidate[] {
  const slot = call && slotIn(names, call);
  if (slot === undefined) return [];
  const sources = (role === "key" ? slot.form.keys : slot.form.strings) ?? [];
  let all = distinct(sources.flatMap((source) => candidatesOf(names, slot, source)));
  // Operators are many, and would bury the field names and options. They are offered once `$` is typed.
  const isUnmarked = ({ text }: Candidate): boolean => !text.startsWith("$");
  if (prefix === "" && role === "key" && (sources.includes("fields") || all.some(isUnmarked))) {
    all = all.filter(isUnmarked);
  }
  const isBare = role === "key" && quote === undefined;
  const found = isBare ? bareKeys(all, prefix) : matching(all, prefix);
  return found.map(({ text, note }) => ({ text: isBare && isIdentifier(text) ? text : quoted(text, quote), note }));
}
