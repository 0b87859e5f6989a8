import type { Document } from "mongodb";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { isServerError, ServerCode } from "../commands.ts";
import type { Database } from "../database/database.ts";
import { UpdateResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { configDatabase, isMongos, recordNames } from "./config-database.ts";

/** The two ways in which `sh` acts: commands to the admin database, and changes to the config database. */
export abstract class ShardBase extends ApiObject {
  readonly [SCOPE]: Scope;
  protected readonly database: Database;

  constructor(database: Database) {
    super();
    this[SCOPE] = database[SCOPE];
    this.database = database;
  }

  protected async run(command: Document): Promise<Document> {
    try {
      return await this.database.adminCommand(command);
    } catch (error) {
      if (isServerError(error, ServerCode.CommandNotFound)) {
        const isTooOld = await isMongos(this.database);
        error.message += isTooOld ? ". It needs a newer version of MongoDB" : ". Connect to a mongos to run it";
      }
      throw error;
    }
  }

  protected async readSetting(_id: string): Promise<Document | null> {
    const config = await configDatabase(this.database);
    return await config.collection<{ _id: string }>("settings").findOne({ _id }, this[SCOPE].options());
  }

  protected async switchSetting(_id: string, enabled: boolean): Promise<UpdateResult> {
    const options = { upsert: true, writeConcern: { w: "majority", wtimeoutMS: 30_000 } };
    return await this.#update("settings", _id, { $set: { enabled } }, options);
  }

  /** Changes the cluster's own record of a collection. */
  protected async updateRecord(namespace: string, update: Document): Promise<UpdateResult> {
    const options = { writeConcern: { w: "majority", wtimeoutMS: 60_000 } };
    const [name, buckets] = recordNames(namespace);
    let result = await this.#update("collections", name, update, options);
    if (result.matchedCount === 0) result = await this.#update("collections", buckets, update, options);
    if (result.matchedCount === 0) {
      this[SCOPE].context.warn(
        `Warning: Nothing was changed, as "${namespace}" is no sharded collection. sh.status() lists those that are`,
      );
    }
    return result;
  }

  async #update(name: string, _id: string, update: Document, options: Document): Promise<UpdateResult> {
    const collection = (await configDatabase(this.database)).collection<{ _id: string }>(name);
    return new UpdateResult(await collection.updateOne({ _id }, update, this[SCOPE].options(options)) as never);
  }

  override [DESCRIBE](): string {
    return `Shard class connected to ${this.database.getMongo().getURI()} via db ${this.database.getName()}`;
  }
}
