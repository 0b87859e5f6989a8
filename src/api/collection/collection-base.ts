import type { Collection as DriverCollection } from "mongodb";
import { checkCollectionName } from "../../protocol/names.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import type { Database } from "../database/database.ts";
import { driverCollection } from "../connection/driver-objects.ts";
import type { Mongo } from "../mongo/mongo.ts";
import type { Scope } from "../scope.ts";

/** A collection's names, which every other part of `Collection` builds on. */
export abstract class CollectionBase extends ApiObject {
  readonly [SCOPE]: Scope;
  readonly #database: Database;
  readonly #name: string;

  constructor(database: Database, name: string) {
    super();
    checkCollectionName(name);
    this[SCOPE] = database[SCOPE];
    this.#database = database;
    this.#name = name;
  }

  protected get driver(): DriverCollection {
    return driverCollection(this[SCOPE].driverDb(this.#database.getName()), this.#name);
  }

  /** Gives the collection's name. */
  getName(): string {
    return this.#name;
  }

  /** Gives `database.collection`. */
  getFullName(): string {
    return `${this.#database.getName()}.${this.#name}`;
  }

  /** Returns its database. */
  getDB(): Database {
    return this.#database;
  }

  /** Returns its connection. */
  getMongo(): Mongo {
    return this[SCOPE].mongo;
  }

  override [DESCRIBE](): string {
    return this.getFullName();
  }
}
