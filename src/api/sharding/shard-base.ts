import type { Document } from "mongodb";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { isServerError, ServerCode } from "../commands.ts";
import type { Database } from "../database/database.ts";
import { UpdateResult } from "../results.ts";
import type { Scope } from "../scope.ts";
import { configDatabase, isMongos } from "./config-database.ts";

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
    return await this.#update("collections", namespace, update, {
      writeConcern: { w: "majority", wtimeoutMS: 60_000 },
    });
  }

  async #update(name: string, _id: string, update: Document, options: Document): Promise<UpdateResult> {
    const collection = (await configDatabase(this.database)).collection<{ _id: string }>(name);
    return new UpdateResult(await collection.updateOne({ _id }, update, this[SCOPE].options(options)) as never);
  }

  override [DESCRIBE](): string {
    return `Shard class connected to ${this.database.getMongo().getURI()} via db ${this.database.getName()}`;
  }
}
