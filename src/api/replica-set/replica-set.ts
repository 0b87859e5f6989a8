import type { Document } from "mongodb";
import { ApiObject, DESCRIBE } from "../api-object.ts";
import type { Database } from "../database/database.ts";

/** The helpers behind `rs`, which act on the server that a database's connection leads to. */
export class ReplicaSet extends ApiObject {
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this.#database = database;
  }

  /** Reports the state of each member. */
  async status(): Promise<Document> {
    return await this.#database.adminCommand({ replSetGetStatus: 1 });
  }

  override [DESCRIBE](): string {
    return `ReplicaSet class connected to ${this.#database.getMongo().getURI()} via db ${this.#database.getName()}`;
  }
}
