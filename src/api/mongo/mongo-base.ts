import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { withoutSecrets } from "../connecting/address.ts";
import { Database } from "../database/database.ts";
import { Scope } from "../scope.ts";
import type { Connection } from "../connection/connection.ts";
import type { Mongo } from "./mongo.ts";

/** What every part of `Mongo` builds on. */
export abstract class MongoBase extends ApiObject {
  readonly [SCOPE]: Scope;

  constructor(connection: Connection) {
    super();
    this[SCOPE] = new Scope(this as unknown as Mongo, connection);
  }

  /** Returns a database of this connection. */
  getDB(name: string): Database {
    return new Database(this[SCOPE], name);
  }

  /** Gives the connection string, without its secrets. */
  getURI(): string {
    return withoutSecrets(this[SCOPE].connection.target.uri);
  }

  /** The same as `getURI()`, under the name that many scripts and prompts read. */
  get _uri(): string {
    return this.getURI();
  }

  /** Closes the connection. */
  async close(): Promise<void> {
    await this[SCOPE].connection.close();
  }

  override [DESCRIBE](): string {
    return this.getURI();
  }
}
