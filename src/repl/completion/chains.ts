// Resolves a chain of names and calls, such as `db.orders.find()`, to its class without running it, and lists the
// members that may follow its last dot.
import { helperHelp, VALUE_CLASSES } from "../../catalog/methods/helpers.ts";
import { SHELL_OBJECTS } from "../../catalog/methods/shell.ts";
import { classEntry, METHOD_TABLE, methodEntry } from "../../catalog/methods/table.ts";
import type { Shape } from "../../protocol/members.ts";
import { type Candidate, distinct, entryOf, isIdentifier, matching, quoted } from "./candidates.ts";
import type { Names, Namespace } from "./names.ts";
import type { ChainLink } from "./site.ts";

/**
 * An instance of one of the method table's classes, such as `db.orders`; or with `method` one of its methods, uncalled.
 */
export interface ShellValue extends Namespace {
  className: string;
  method?: string;
}

/** Any other value, by its path from the global object. */
interface PlainValue {
  path: string[];
}

const HELP: Candidate = { text: "help", note: "Explains it" };
const KEYWORDS = "async await break catch class const continue delete else false finally for function instanceof let " +
  "new null return switch throw true try typeof var while";

function memberOf(known: ShellValue, name: string): ShellValue | undefined {
  const { className, method, collection } = known;
  if (method !== undefined) return undefined;
  if (methodEntry(className, name) !== undefined) return { ...known, method: name };
  if (name === "help" || name.startsWith("_")) return undefined;
  if (className === "Database") return { ...known, className: "Collection", collection: name };
  if (className === "Collection") return { ...known, collection: collection && `${collection}.${name}` };
  return className === "Streams" ? { className: "StreamProcessor" } : undefined;
}

function resultOf({ method, ...known }: ShellValue, argument: string | undefined): ShellValue | PlainValue | undefined {
  if (method === undefined) return undefined;
  const className = methodEntry(known.className, method)?.returns;
  if (className === "Array") return { path: ["Array", "prototype"] };
  if (className === undefined || className === "this") return className && known;
  // A new connection is not made just to complete on it.
  if (known.className === "ShellApi") return { className };
  const { connection, database } = known;
  if (className === "Database") {
    return { className, connection, database: known.className === "Collection" ? database : argument };
  }
  if (className !== "Collection" || known.className === "Explainable") return { ...known, className };
  if (known.className === "Database") return { ...known, className, collection: argument };
  const [, first, rest] = /^([^.]*)\.(.*)$/s.exec(argument ?? "") ?? [];
  return { className, connection, database: first, collection: rest };
}

function plainMember(names: Names, { path }: PlainValue, name: string): ShellValue | PlainValue {
  let shape: Shape | undefined = entryOf(names.shape(path)?.members, name);
  if (path.length === 0 && shape?.isGiven !== false) {
    if (methodEntry("ShellApi", name) !== undefined) return { className: "ShellApi", method: name };
    const className = (shape?.type ?? "unknown") === "unknown" ? entryOf(SHELL_OBJECTS, name) : undefined;
    if (className !== undefined) return { className, ...names.currentNamespace };
  }
  if (shape?.type === "unknown") shape = names.shape([...path, name]);
  return shape?.className === undefined
    ? { path: [...path, name] }
    : { className: shape.className, ...names.namespaceOf(shape.home) };
}

export function resolveChain(names: Names, chain: ChainLink[]): ShellValue | PlainValue | undefined {
  let value: ShellValue | PlainValue | undefined = { path: [] };
  for (const link of chain) {
    if (value === undefined) break;
    if (!("path" in value)) value = typeof link === "string" ? memberOf(value, link) : resultOf(value, link.argument);
    else if (typeof link === "string") value = plainMember(names, value, link);
    else {
      const made: string | undefined = entryOf(VALUE_CLASSES, value.path.join("."));
      value = made === undefined ? undefined : { path: [made, "prototype"] };
    }
  }
  return value;
}

function methodsOf(className: string): Candidate[] {
  const { methods = {}, properties = {} } = classEntry(className) ?? {};
  const current = Object.entries(methods).filter(([, { deprecated }]) => !deprecated);
  const listed = current.map(([text, { summary }]) => ({ text, note: summary }));
  return [
    ...listed.sort((one, other) => one.text.localeCompare(other.text)),
    ...Object.entries(properties).map(([text, note]) => ({ text, note })),
    HELP,
  ];
}

/** Whether `db.<name>` gives this collection. It does not for `db.stats` or `db.order-items`, say. */
function isReachable(name: string): boolean {
  return name.split(".").every((part, index) =>
    isIdentifier(part) && !part.startsWith("_") && part !== "help" && !(part in Object.prototype) &&
    methodEntry(index === 0 ? "Database" : "Collection", part) === undefined
  );
}

/** The text to put after `db.` for a collection: its name, or else `getCollection("name")`. */
export function collectionAccess({ text, note }: Candidate): Candidate {
  return { text: isReachable(text) ? text : `getCollection(${quoted(text)})`, note };
}

function shellMembers(names: Names, known: ShellValue, prefix: string): Candidate[] {
  const { className, method, collection } = known;
  if (method !== undefined) return matching([HELP], prefix);
  const methods = methodsOf(className);
  if (className === "Database") {
    const own = new Set(methods);
    const found = matching([...names.collections(known), ...methods], prefix);
    return found.map((each) => own.has(each) ? each : collectionAccess(each));
  }
  const parent = `${collection}.`;
  const children = (className === "Collection" ? names.collections(known) : [])
    .filter(({ text }) => text.startsWith(parent) && isReachable(text))
    .map(({ text, note }) => ({ text: text.slice(parent.length), note }));
  return matching([...children, ...methods], prefix);
}

function noteOf(path: string[], { type, className, isGiven }: Shape): string | undefined {
  return isGiven ? helperHelp(path.join("."))?.summary : className ?? helperHelp(path.join("."))?.summary ?? type;
}

/** The properties of the value at `path`: first those that the user has made, then the built-in ones. */
export function plainMembers(names: Names, path: string[]): (Candidate & { isGiven: boolean })[] {
  const members = Object.entries(names.shape(path)?.members ?? {});
  return members
    .map(([text, shape]) => ({ text, note: noteOf([...path, text], shape), isGiven: shape.isGiven === true }))
    .filter(({ text, isGiven }) => !isGiven || !/^(_.|(arguments|caller)$)/.test(text) || text === "_getEnv")
    .sort((one, other) => +one.isGiven - +other.isGiven || (one.isGiven && one.text < other.text ? -1 : +one.isGiven));
}

export function completeMember(names: Names, owner: ChainLink[], prefix: string): Candidate[] {
  const value = owner.length > 0 ? resolveChain(names, owner) : undefined;
  if (value === undefined) return [];
  if (!("path" in value)) return shellMembers(names, value, prefix);
  return matching(plainMembers(names, value.path).filter(({ text }) => isIdentifier(text)), prefix);
}

/** The platform has hundreds of globals, so those are offered only where none of the user's or the shell's fits. */
export function completeGlobal(names: Names, prefix: string): Candidate[] {
  const globals = plainMembers(names, []).filter(({ text }) => isIdentifier(text));
  const objects = Object.entries(SHELL_OBJECTS).map(([text, name]) => ({ text, note: METHOD_TABLE[name].summary }));
  const near = distinct([
    ...globals.filter(({ isGiven }) => !isGiven),
    ...objects,
    ...methodsOf("ShellApi"),
    { text: "edit", note: "Opens your editor" },
    ...globals.filter(({ text, note }) => note !== undefined || /^(console|Date|JSON|Math|Object|Array)$/.test(text)),
    ...prefix === "" ? [] : KEYWORDS.split(" ").map((text) => ({ text })),
  ]);
  const exact = near.filter(({ text }) => text.startsWith(prefix));
  return exact.length > 0 ? exact : matching(distinct([...near, ...globals]), prefix);
}
