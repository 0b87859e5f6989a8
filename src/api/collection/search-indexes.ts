import type { AggregateOptions, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { optionalFields, requireArray, requireDocument } from "../documents.ts";
import { CollectionIndexes } from "./indexes.ts";

/** An index of Atlas Search or Vector Search. */
export interface SearchIndex {
  name?: string;
  /** "search" unless given, or "vectorSearch". */
  type?: string;
  definition: Document;
}

/** Reads `(description)`, `(definition)`, `(name, definition)` and `(name, type, definition)`. */
function describedIndex(args: (string | Document | undefined)[]): SearchIndex {
  const [first] = args;
  if (typeof first === "object" && first !== null && "definition" in first) {
    if (args[1] === undefined) return first as SearchIndex;
    throw new MongoshInvalidInputError("createSearchIndex() takes nothing after a whole description of the index");
  }
  const [name, type] = args.slice(0, 2).map((arg) => typeof arg === "string" ? arg : undefined);
  const definition = args.find((arg) => typeof arg === "object" && arg !== null) as Document | undefined;
  return { name: name ?? "default", ...type !== undefined && { type }, definition: definition ?? {} };
}

/** The methods of `Collection` for the indexes of Atlas Search and Vector Search. */
export abstract class CollectionSearchIndexes extends CollectionIndexes {
  /** Describes the search indexes, or the one with a name. */
  async getSearchIndexes(nameOrOptions?: string | AggregateOptions, options?: AggregateOptions): Promise<Document[]> {
    const isName = typeof nameOrOptions === "string";
    const given = optionalFields("getSearchIndexes", "options", isName ? options : nameOrOptions ?? options);
    const chosen = this[SCOPE].options(given);
    const cursor = isName
      ? this.driver.listSearchIndexes(nameOrOptions, chosen)
      : this.driver.listSearchIndexes(chosen);
    return await cursor.toArray();
  }

  /** Starts to build a search index, and gives its name. */
  async createSearchIndex(
    nameOrDefinition?: string | SearchIndex | Document,
    typeOrDefinition?: string | Document,
    definition?: Document,
  ): Promise<string> {
    return (await this.createSearchIndexes([describedIndex([nameOrDefinition, typeOrDefinition, definition])]))[0];
  }

  /** Starts to build several search indexes, and gives their names. */
  async createSearchIndexes(descriptions: SearchIndex[]): Promise<string[]> {
    requireArray("createSearchIndexes", "descriptions", descriptions);
    const indexes = descriptions.map((description) => {
      requireDocument("createSearchIndexes", "description", description);
      // Servers from before vector search know no type at all.
      return Object.fromEntries(
        Object.entries(description).filter(([key, value]) => key !== "type" || value !== "search"),
      );
    });
    const { indexesCreated = [] } = await this.getDB().runCommand({ createSearchIndexes: this.getName(), indexes });
    return indexesCreated.map(({ name }: Document) => name);
  }

  /** Gives a search index a new definition. */
  async updateSearchIndex(name: string, definition: Document): Promise<void> {
    requireType("updateSearchIndex", "name", name, "string");
    requireDocument("updateSearchIndex", "definition", definition);
    await this.getDB().runCommand({ updateSearchIndex: this.getName(), name, definition });
  }

  /** Drops a search index. */
  async dropSearchIndex(name: string): Promise<void> {
    requireType("dropSearchIndex", "name", name, "string");
    await this.driver.dropSearchIndex(name);
  }
}
