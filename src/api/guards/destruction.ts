// Tells from a command, as the server will read it, whether it destroys or changes all of a collection.
import { BSON, type Document } from "mongodb";

export interface Stake {
  action: "drop" | "delete" | "update" | "replace";
  database: string;
  /** Missing for a whole database. */
  collection?: string;
}

const isOn = (flag: unknown): boolean => Boolean(flag) && Number(`${flag}`) !== 0;

function matchesAll(filter: Document): boolean {
  return Object.entries(filter ?? {}).every(([name, value]) => {
    if (name === "$and" || name === "$or") {
      return Array.isArray(value) && value[name === "$and" ? "every" : "some"](matchesAll);
    }
    return name === "$comment" || name === "$alwaysTrue" ||
      (name === "$expr" && (value === true || (typeof value === "number" && value !== 0)));
  });
}

/** Whatever kinds of object it was built from. */
function asSent(value: unknown, ignoreUndefined = false): Document[] {
  const { list } = BSON.deserialize(BSON.serialize({ list: value }, { ignoreUndefined }), { bsonRegExp: true });
  return Array.isArray(list) ? list.filter(Boolean) : [];
}

function inNamespace(action: Stake["action"], namespace: unknown): Stake {
  const [database, ...collection] = String(namespace).split(".");
  return { action, database, collection: collection.join(".") };
}

/** One statement at a time, since all those of a bulk write need not fit one document. */
function unfiltered(
  list: unknown,
  ignoreUndefined: boolean,
  isOfInterest: (statement: Document) => boolean,
): Document[] {
  if (!Array.isArray(list)) return [];
  return list.map((each) => each instanceof Map ? Object.fromEntries(each) : each ?? {}).filter(isOfInterest)
    .filter(({ q, filter }) => asSent([q ?? filter], ignoreUndefined).every(matchesAll));
}

/** With the driver's `ignoreUndefined`, a filter such as `{ _id: undefined }` is sent as `{}`. */
export function stakesOf(database: string, command: Document, ignoreUndefined = false): Stake[] {
  const [[name, target] = []] = Object.entries(command);
  const here = (action: Stake["action"]): Stake => ({ action, database, collection: String(target) });
  switch (name) {
    case "dropDatabase":
      return [{ action: "drop", database }];
    case "drop":
      return [here("drop")];
    case "renameCollection":
      return isOn(command.dropTarget) ? [inNamespace("replace", command.to)] : [];
    case "delete":
      return unfiltered(command.deletes, ignoreUndefined, ({ limit }) => !isOn(limit)).map(() => here("delete"));
    case "update":
      return unfiltered(command.updates, ignoreUndefined, ({ multi }) => isOn(multi)).map(() => here("update"));
    case "bulkWrite":
      return unfiltered(command.ops, ignoreUndefined, ({ multi }) => isOn(multi)).map((operation) => {
        const action = "delete" in operation ? "delete" : "update";
        return inNamespace(action, asSent([command.nsInfo?.[Number(operation[action])]])[0]?.ns);
      });
    default:
      return [];
  }
}
