import type { Document } from "mongodb";
import { MongoshInvalidInputError, MongoshRuntimeError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { requireArguments, requireType } from "../arguments.ts";
import { isServerError, sendRead, sendWrite, ServerCode } from "../commands.ts";
import { plainFields } from "../crud-documents.ts";
import { optionalFields } from "../documents.ts";
import { verbosityName } from "../explain/verbosity.ts";
import { PlanCache } from "../plan-cache.ts";
import { withWriteConcern } from "../write-concern.ts";
import type { Collection } from "./collection.ts";
import { mapReduceCommand, type ServerFunction } from "./map-reduce.ts";
import { reviewTogether } from "../guards/guards.ts";
import { CollectionStats } from "./stats.ts";

/** The methods of `Collection` that check, change or drop the collection itself. */
export abstract class CollectionAdmin extends CollectionStats {
  /** Drops the collection with its indexes. Before MongoDB 7.0, gives false if there was none. */
  async drop(options?: Document): Promise<boolean> {
    const scope = this[SCOPE];
    const { encryptedFields: given, ...rest } = optionalFields("drop", "options", options);
    const encryptedFields = given ?? await this.#encryptedFields();
    if (encryptedFields) {
      const all = scope.options({ ...withWriteConcern(rest), encryptedFields });
      const drop = { drop: this.getName() };
      // The driver knows the collections that hold the state of queryable encryption, and drops them first.
      return await this.driver.drop(await reviewTogether(scope.connection, this.getDB().getName(), [drop], all));
    }
    try {
      await sendWrite(scope, this.getDB().getName(), { drop: this.getName() }, scope.options(rest));
      return true;
    } catch (error) {
      if (isServerError(error, ServerCode.NamespaceNotFound)) return false;
      throw error;
    }
  }

  /** Gives the collection another name in its database. With `dropTarget`, it replaces one that has that name. */
  async renameCollection(newName: string, dropTarget: boolean | Document = false): Promise<{ ok: 1 }> {
    requireType("renameCollection", "newName", newName, "string");
    const options = this[SCOPE].options(isDocument(dropTarget) ? plainFields(dropTarget) : { dropTarget });
    const command = { renameCollection: this.getFullName(), to: `${this.getDB().getName()}.${newName}` };
    await sendWrite(this[SCOPE], "admin", command, { ...options, dropTarget: Boolean(options.dropTarget) });
    return { ok: 1 };
  }

  /** Describes the collection, or gives null if there is none. */
  async exists(): Promise<Document | null> {
    return (await this.getDB().getCollectionInfos({ name: this.getName() }))[0] ?? null;
  }

  /** Tells whether the collection is capped. */
  async isCapped(): Promise<boolean> {
    const info = await this.exists();
    if (info !== null) return Boolean(info.options?.capped);
    throw Object.assign(new MongoshRuntimeError(`The collection ${this.getFullName()} was not found`), {
      code: undefined,
    });
  }

  /** Makes the collection a capped one of so many bytes. Only the index of `_id` is kept. */
  async convertToCapped(size: number): Promise<Document> {
    requireArguments("convertToCapped", { size });
    return await this.runCommand("convertToCapped", { size });
  }

  /** Checks the data and the indexes for damage. `true` stands for `{ full: true }`. */
  async validate(options: boolean | Document = false): Promise<Document> {
    const fields = isDocument(options) ? plainFields(options) : { full: Boolean(options) };
    return await sendRead(this[SCOPE], this.getDB().getName(), { validate: this.getName(), ...fields });
  }

  /** Sends `{ [command]: collection, ...fields }`, or else a whole command document as it is. */
  async runCommand(command: string | Document, fields?: Document): Promise<Document> {
    requireType("runCommand", "command", command, "string", "object");
    if (typeof command !== "string") {
      if (fields === undefined) return await this.getDB().runCommand(command);
      throw new MongoshInvalidInputError("runCommand() takes further fields only after the name of a command");
    }
    const rest = optionalFields("runCommand", "fields", fields);
    if (Object.hasOwn(rest, command)) {
      throw new MongoshInvalidInputError(
        `runCommand() sets "${command}" to this collection: leave it out of the fields`,
      );
    }
    return await this.getDB().runCommand({ [command]: this.getName(), ...rest });
  }

  /** Runs a map and a reduce function on the server. An aggregation does the same work faster. */
  async mapReduce(map: ServerFunction, reduce: ServerFunction, optionsOrOut: Document | string): Promise<Document> {
    const { explain, ...command } = mapReduceCommand(this.getName(), map, reduce, optionsOrOut);
    this[SCOPE].context.warn("DeprecationWarning: Collection.mapReduce() is deprecated. Use aggregate() instead.");
    const database = this.getDB();
    if (explain) return await database.runCommand({ explain: command, verbosity: verbosityName(explain) });
    if (command.out?.inline) return await sendRead(this[SCOPE], database.getName(), command);
    return await database.runCommand(withWriteConcern(command));
  }

  /** Shrinks the collections that hold the state of queryable encryption. */
  async compactStructuredEncryptionData(): Promise<Document> {
    if (!this[SCOPE].connection.client.options.autoEncryption) {
      throw new MongoshInvalidInputError(
        "compactStructuredEncryptionData() needs a connection with automatic encryption: see Mongo(uri, options)",
      );
    }
    return await this.runCommand("compactStructuredEncryptionData");
  }

  /** Returns the cache of the collection's query plans. */
  getPlanCache(): PlanCache {
    return new PlanCache(this as unknown as Collection);
  }

  async #encryptedFields(): Promise<Document | undefined> {
    const configured = this[SCOPE].connection.client.options.autoEncryption?.encryptedFieldsMap?.[this.getFullName()];
    try {
      return configured ?? (await this.exists())?.options?.encryptedFields;
    } catch (error) {
      // The right to drop a collection does not include that to list it.
      if (isServerError(error, ServerCode.Unauthorized)) return undefined;
      throw error;
    }
  }
}
