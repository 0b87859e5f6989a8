import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { Collection } from "../collection/collection.ts";
import { namesAndTypes } from "../database/collections.ts";
import type { Database } from "../database/database.ts";

const MOST_NAMES = 20;

/** The server reports on a misspelt name as it does on an empty collection, so the name is looked up first. */
export async function existingCollection(database: Database, topic: string, name: unknown): Promise<Collection> {
  if (typeof name !== "string") {
    throw new MongoshInvalidInputError(`show ${topic} needs the name of a collection, as in: show ${topic} orders`);
  }
  const names: string[] = (await namesAndTypes(database)).map((listed) => listed.name).sort();
  const found = [name, name.replace(/^db\./, "")].find((spelling) => names.includes(spelling));
  if (found !== undefined) return database.getCollection(found);
  const listing = [...names.slice(0, MOST_NAMES), ...names.length > MOST_NAMES ? ["…"] : []].join(", ");
  throw new MongoshInvalidInputError(
    `${database.getName()} has no collection ${JSON.stringify(name)}. It has ${listing ? `these: ${listing}` : "none"}`,
  );
}
