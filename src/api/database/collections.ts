// Lists and measures a database's collections.
import { type Document, type ListCollectionsOptions, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { CommandResult } from "../../protocol/results.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import { isServerError, ServerCode } from "../commands.ts";
import { optionalFields } from "../arguments/checks.ts";
import type { Database } from "./database.ts";

/** Lists the collections and views: all of them, or else those that the user has some right to. */
export async function namesAndTypes(database: Database): Promise<Document[]> {
  try {
    return await database.getCollectionInfos({}, true);
  } catch (error) {
    if (!isServerError(error, ServerCode.Unauthorized)) throw error;
    return await database.getCollectionInfos({}, true, true);
  }
}

export async function listCollections(
  database: Database,
  filter: Document | undefined,
  nameOnly: boolean | ListCollectionsOptions,
  authorizedCollections: boolean,
  options?: ListCollectionsOptions,
): Promise<Document[]> {
  const flags = isDocument(nameOnly) ? nameOnly : { nameOnly };
  const given = { authorizedCollections, ...flags, ...optionalFields("getCollectionInfos", "options", options) };
  const scope = database[SCOPE];
  // A set that has lost its primary can still say what it holds.
  const isPrimary = database[DRIVER].readPreference.mode === "primary" && !scope.inTransaction;
  const chosen = scope.options({ ...isPrimary && { readPreference: "primaryPreferred" as const }, ...given });
  return await database[DRIVER].listCollections(optionalFields("getCollectionInfos", "filter", filter), chosen)
    .toArray();
}

export async function statsOfCollections(
  database: Database,
  scale: number,
): Promise<CommandResult<Record<string, Document>>> {
  if (typeof scale !== "number" || !(scale >= 1)) {
    throw new MongoshInvalidInputError(`The scale of printCollectionStats() is a number from 1 up, not ${scale}`);
  }
  const reports: [string, Document][] = [];
  for (const name of await database.getCollectionNames()) {
    try {
      reports.push([name, await database.getCollection(name).stats(scale)]);
    } catch (error) {
      // A view has no figures, which is no reason to withhold the others'.
      if (!(error instanceof MongoServerError)) throw error;
      reports.push([name, { ok: 0, errmsg: error.message }]);
    }
  }
  return new CommandResult("StatsResult", Object.fromEntries(reports));
}
