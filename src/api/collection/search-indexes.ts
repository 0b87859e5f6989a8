// The indexes of Atlas Search and Vector Search.
import type { AggregateOptions, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { optionalFields, requireArray, requireDocument } from "../arguments/checks.ts";
import type { AnyCollection } from "./collection.ts";

/** An index of Atlas Search or Vector Search. */
export interface SearchIndex {
  name?: string;
  /** "search" unless given, or "vectorSearch". */
  type?: string;
  definition: Document;
}

/** Reads `(description)`, `(definition)`, `(name, definition)` and `(name, type, definition)`. */
export function describedIndex(args: (string | Document | undefined)[]): SearchIndex {
  const [first] = args;
  if (typeof first === "object" && first !== null && "definition" in first) {
    if (args[1] === undefined) return first as SearchIndex;
    throw new MongoshInvalidInputError("createSearchIndex() takes nothing after a whole description of the index");
  }
  const [name, type] = args.slice(0, 2).map((arg) => typeof arg === "string" ? arg : undefined);
  const definition = args.find((arg) => typeof arg === "object" && arg !== null) as Document | undefined;
  return { name: name ?? "default", ...type !== undefined && { type }, definition: definition ?? {} };
}

export async function getSearchIndexes(
  collection: AnyCollection,
  nameOrOptions?: string | AggregateOptions,
  options?: AggregateOptions,
): Promise<Document[]> {
  const isName = typeof nameOrOptions === "string";
  const given = optionalFields("getSearchIndexes", "options", isName ? options : nameOrOptions ?? options);
  const chosen = collection[SCOPE].options(given);
  const cursor = isName
    ? collection[DRIVER].listSearchIndexes(nameOrOptions, chosen)
    : collection[DRIVER].listSearchIndexes(chosen);
  return await cursor.toArray();
}

export async function createSearchIndexes(collection: AnyCollection, descriptions: SearchIndex[]): Promise<string[]> {
  requireArray("createSearchIndexes", "descriptions", descriptions);
  const indexes = descriptions.map((description) => {
    requireDocument("createSearchIndexes", "description", description);
    // Servers from before vector search know no type at all.
    return Object.fromEntries(
      Object.entries(description).filter(([key, value]) => key !== "type" || value !== "search"),
    );
  });
  const { indexesCreated = [] } = await collection.getDB().runCommand({
    createSearchIndexes: collection.getName(),
    indexes,
  });
  return indexesCreated.map(({ name }: Document) => name);
}
