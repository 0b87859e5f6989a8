import { type CreateCollectionOptions, type Document, type ListCollectionsOptions, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments.ts";
import { isServerError, sendRead, sendWrite, ServerCode } from "../commands.ts";
import { optionalFields } from "../documents.ts";
import { type WithBareConcern, withWriteConcern } from "../write-concern.ts";
import { DatabaseReplication } from "./replication.ts";

/** Lists the collections and views: all of them, or else those that the user has some right to. */
export async function namesAndTypes(database: DatabaseCatalog): Promise<Document[]> {
  try {
    return await database.getCollectionInfos({}, true);
  } catch (error) {
    if (!isServerError(error, ServerCode.Unauthorized)) throw error;
    return await database.getCollectionInfos({}, true, true);
  }
}

/** The methods of `Database` that make, list and measure its collections, and the one that drops them all. */
export abstract class DatabaseCatalog extends DatabaseReplication {
  /** Makes a collection. Only one with options needs this: a first write makes a plain one. */
  async createCollection(name: string, options?: WithBareConcern<CreateCollectionOptions>): Promise<{ ok: 1 }> {
    requireType("createCollection", "name", name, "string");
    const given = withWriteConcern(optionalFields("createCollection", "options", options));
    await this.driver.createCollection(name, this[SCOPE].options(given));
    return { ok: 1 };
  }

  /** Makes a read-only view of what a pipeline gives for a collection or another view. */
  async createView(name: string, source: string, pipeline: Document[], options?: Document): Promise<{ ok: 1 }> {
    requireType("createView", "name", name, "string");
    requireType("createView", "source", source, "string");
    requireArguments("createView", { pipeline });
    const given = optionalFields("createView", "options", options);
    return await this.createCollection(name, { viewOn: source, pipeline, ...given });
  }

  /** Describes the collections and views that match. The options may also stand in the place of `nameOnly`. */
  async getCollectionInfos(
    filter?: Document,
    nameOnly: boolean | ListCollectionsOptions = false,
    authorizedCollections: boolean = false,
    options?: ListCollectionsOptions,
  ): Promise<Document[]> {
    const flags = isDocument(nameOnly) ? nameOnly : { nameOnly };
    const given = { authorizedCollections, ...flags, ...optionalFields("getCollectionInfos", "options", options) };
    const scope = this[SCOPE];
    // A set that has lost its primary can still say what it holds.
    const isPrimary = this.driver.readPreference.mode === "primary" && !scope.session?.driver.inTransaction();
    const chosen = scope.options({ ...isPrimary && { readPreference: "primaryPreferred" as const }, ...given });
    return await this.driver.listCollections(optionalFields("getCollectionInfos", "filter", filter), chosen).toArray();
  }

  /** Gives the names of the collections and views. A user who may not list them gets those that they may use. */
  async getCollectionNames(): Promise<string[]> {
    return (await namesAndTypes(this)).map(({ name }) => name);
  }

  /** Reports the database's counts and sizes. */
  async stats(scaleOrOptions: number | Document = 1): Promise<Document> {
    requireType("stats", "options", scaleOrOptions, "number", "object");
    const options = isDocument(scaleOrOptions)
      ? optionalFields("stats", "options", scaleOrOptions)
      : { scale: scaleOrOptions ?? 1 };
    return await sendRead(this[SCOPE], this.getName(), { dbStats: 1, scale: 1, ...options });
  }

  /** Reports the `stats()` of each collection. */
  async printCollectionStats(scale: number = 1): Promise<CommandResult<Record<string, Document>>> {
    if (typeof scale !== "number" || !(scale >= 1)) {
      throw new MongoshInvalidInputError(`The scale of printCollectionStats() is a number from 1 up, not ${scale}`);
    }
    const reports: [string, Document][] = [];
    for (const name of await this.getCollectionNames()) {
      try {
        reports.push([name, await this.getCollection(name).stats(scale)]);
      } catch (error) {
        // A view has no figures, which is no reason to withhold the others'.
        if (!(error instanceof MongoServerError)) throw error;
        reports.push([name, { ok: 0, errmsg: error.message }]);
      }
    }
    return new CommandResult("StatsResult", Object.fromEntries(reports));
  }

  /** Drops the database with all its collections. Its users and roles stay. */
  async dropDatabase(writeConcern?: Document): Promise<{ ok: 1; dropped: string }> {
    const options = optionalFields("dropDatabase", "writeConcern", writeConcern);
    await sendWrite(this[SCOPE], this.getName(), { dropDatabase: 1 }, this[SCOPE].options(options));
    return { ok: 1, dropped: this.getName() };
  }
}
