// Finds `undefined` in the filter of a write. It is nearly always a misspelt property, and is sent as null, which
// matches every document that lacks the field; with the driver's `ignoreUndefined`, the condition is left out.
import type { Document } from "mongodb";
import { visibleText } from "../../inspect/visible-text.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { fieldsOf } from "../../protocol/command-effects.ts";
import type { Command } from "./guards.ts";

/** Stands for `undefined` where the driver would leave that out, and is encoded as null. */
export const UNDEFINED_AS_NULL: object = Object.freeze({ toBSON: () => null });

/** The fields that hold a filter, in a command, in one of its statements or in a stage of its pipeline. */
const FILTERS = ["q", "query", "filter", "arrayFilters", "$match"];
const STATEMENT_LISTS = ["updates", "deletes", "ops", "pipeline"];
/** No server takes more levels, and a value that holds itself has no end. */
const DEEPEST = 200;
const MOST_NAMED = 5;

/** Collects the paths, without array indexes. Gives false at a value that is too deep to be sent. */
function collect(value: unknown, path: string[], found: Set<string>): boolean {
  if (value === undefined || value === UNDEFINED_AS_NULL) found.add(path.filter(Boolean).join("."));
  else if (Array.isArray(value) || isDocument(value)) {
    if (path.length > DEEPEST) return false;
    const fields = Array.isArray(value) ? value : fieldsOf(value) as Document;
    for (const key of Array.isArray(fields) ? fields.keys() : Object.keys(fields)) {
      path.push(typeof key === "string" ? key : "");
      if (!collect((fields as Document)[key], path, found)) return false;
      path.pop();
    }
  }
  return true;
}

function namespaceOf({ name, database }: Command, body: Document, statement: Document): string {
  if (name !== "bulkWrite") return `${database}.${body[name]}`;
  return `${fieldsOf(body.nsInfo?.[Number(statement.update ?? statement.delete)]).ns}`;
}

/** Gives the paths that are undefined in the commands' filters, by the namespace that is written. */
function undefinedPaths(commands: Command[]): Map<string, Set<string>> {
  const byNamespace = new Map<string, Set<string>>();
  const found = new Set<string>();
  for (const command of commands) {
    const body: Document = fieldsOf(command.body);
    const statements = STATEMENT_LISTS.map((list) => body[list]).find(Array.isArray) ?? [body];
    for (const statement of statements) {
      const fields = fieldsOf(statement);
      for (const filter of FILTERS) {
        // The driver leaves `arrayFilters: undefined` in commands of its own making.
        const isThere = filter === "arrayFilters" ? fields[filter] !== undefined : filter in fields;
        if (isThere) collect(fields[filter], [], found);
      }
      if (found.size === 0) continue;
      const namespace = namespaceOf(command, body, fields);
      byNamespace.set(namespace, found.union(byNamespace.get(namespace) ?? new Set()));
      found.clear();
    }
  }
  return byNamespace;
}

function described(paths: Set<string>): string {
  const names = [...paths].slice(0, MOST_NAMED).map((path) => path === "" ? "the filter itself" : `"${path}"`);
  return `${names.join(", ")}${paths.size > MOST_NAMED ? " and more" : ""} ${paths.size > 1 ? "are" : "is"} undefined`;
}

/**
 * Warns of each namespace with such a filter. Gives the text for the user to confirm, or undefined if there is none.
 */
export function warnOfUndefinedFilters(
  commands: Command[],
  ignoreUndefined: boolean,
  warn: (message: string) => void,
): string | undefined {
  const effect = ignoreUndefined
    ? "With ignoreUndefined such a condition is left out, and the write matches more documents"
    : "That is sent as null, which matches every document that lacks the field";
  const actions = Array.from(undefinedPaths(commands), ([namespace, paths]) => {
    const fault = `in the filter of a write to ${namespace}, ${described(paths)}`;
    warn(visibleText(`${fault}. ${effect}. If you mean null, write null`));
    return `write to ${namespace} with a filter in which ${described(paths)}`;
  });
  return actions.length > 0 ? visibleText(actions.join(" and ")) : undefined;
}
