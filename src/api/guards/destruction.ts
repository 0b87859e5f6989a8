// Tells from a command, as the server will read it, whether it destroys or changes all of a collection.
import { BSON, type Document } from "mongodb";
import { fieldsOf, isOn } from "../../protocol/command-effects.ts";
import type { Command } from "./guards.ts";

export interface Destruction {
  action: "drop" | "delete" | "update" | "replace";
  database: string;
  /** Missing for a whole database. */
  collection?: string;
  /** Whether the collection takes a command's output. If it does not exist yet, nothing is lost. */
  isOutput?: boolean;
}

function matchesAll(filter: Document): boolean {
  return Object.entries(filter ?? {}).every(([name, value]) => {
    if (name === "$and" || name === "$or") {
      return Array.isArray(value) && value[name === "$and" ? "every" : "some"](matchesAll);
    }
    return name === "$comment" || name === "$alwaysTrue" ||
      (name === "$expr" && (value === true || (typeof value === "number" && value !== 0)));
  });
}

/**
 * The list as the server would read it, after a round trip through BSON, which resolves Maps, `toBSON` and the like.
 */
function asSent(value: unknown, ignoreUndefined = false): Document[] {
  const { list } = BSON.deserialize(BSON.serialize({ list: value }, { ignoreUndefined }), { bsonRegExp: true });
  return Array.isArray(list) ? list.filter(Boolean) : [];
}

function inNamespace(action: Destruction["action"], namespace: unknown): Destruction {
  const [database, ...collection] = String(namespace).split(".");
  return { action, database, collection: collection.join(".") };
}

function outputTo(database: unknown, collection: unknown): Destruction {
  return { action: "replace", database: String(database), collection: String(collection), isOutput: true };
}

/** One statement at a time, since all those of a bulk write need not fit one document. */
function unfiltered(
  list: unknown,
  ignoreUndefined: boolean,
  isOfInterest: (statement: Document) => boolean,
): Document[] {
  if (!Array.isArray(list)) return [];
  return list.map((each): Document => fieldsOf(each)).filter(isOfInterest)
    .filter(({ q, filter }) => asSent([q ?? filter], ignoreUndefined).every(matchesAll));
}

/** With the driver's `ignoreUndefined`, a filter such as `{ _id: undefined }` is sent as `{}`. */
export function destructionBy({ name, effect, database, body }: Command, ignoreUndefined: boolean): Destruction[] {
  const command: Document = fieldsOf(body);
  const here = (action: Destruction["action"]): Destruction => ({
    action,
    database,
    collection: String(command[name]),
  });
  switch (name) {
    case "dropDatabase":
      return [{ action: "drop", database }];
    case "drop":
      return [here("drop")];
    case "renameCollection":
      return effect === "destroys" ? [inNamespace("replace", command.to)] : [];
    case "aggregate": {
      if (effect !== "destroys" || isOn(command.explain) || !Array.isArray(command.pipeline)) return [];
      const output = asSent(command.pipeline.slice(-1))[0]?.$out;
      return [outputTo(output?.db ?? database, output?.coll ?? output)];
    }
    case "mapReduce": {
      if (effect !== "destroys") return [];
      const [{ out }] = asSent([{ out: command.out }]);
      return [outputTo(out?.db ?? database, out?.replace ?? out)];
    }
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
