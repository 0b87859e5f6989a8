// The API objects that the sandbox refers to, and the references that stand for them.
import { ApiObject, RELEASE, SCOPE } from "../api/api-object.ts";
import { Collection } from "../api/collection/collection.ts";
import { Database } from "../api/database/database.ts";
import { Mongo } from "../api/mongo/mongo.ts";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { classEntry } from "../catalog/methods/table.ts";
import type { DatabaseReference, HandleReference, Reference } from "../protocol/references.ts";

interface Kept {
  object: ApiObject;
  handle: number;
  /** How often the handle has been sent and not yet released. */
  sendings: number;
}

interface SessionLike {
  getDatabase(name: string): Database;
}

export class ObjectTable {
  readonly #byHandle = new Map<number, Kept>();
  readonly #byObject = new Map<ApiObject, Kept>();
  #lastHandle = 0;

  /** The reference for an object that is about to be sent. */
  referenceOf(value: object): Reference | undefined {
    if (value instanceof Collection) {
      const database = this.#databaseReference(value.getDB());
      return { kind: "collection", className: "Collection", database, name: value.getName() };
    }
    if (value instanceof Database) return this.#databaseReference(value);
    return value instanceof ApiObject ? this.keep(value) : undefined;
  }

  keep(object: ApiObject): HandleReference {
    const className = object.constructor.name;
    if (classEntry(className) === undefined) throw new TypeError(`The method table has no class ${className}`);
    let kept = this.#byObject.get(object);
    if (kept === undefined) {
      kept = { object, handle: ++this.#lastHandle, sendings: 0 };
      this.#byHandle.set(kept.handle, kept);
      this.#byObject.set(object, kept);
    }
    kept.sendings++;
    return { kind: "handle", className, handle: kept.handle };
  }

  /** The object behind a reference. Nothing in the reference is taken on trust: it can only name what was sent. */
  resolve(reference: Reference): ApiObject {
    if (reference.kind === "collection") return this.database(reference.database).getCollection(reference.name);
    if (reference.kind === "database") return this.database(reference);
    const kept = reference.kind === "handle" ? this.#byHandle.get(reference.handle) : undefined;
    if (kept === undefined) throw new MongoshInvalidInputError("That object of the shell cannot be used here");
    return kept.object;
  }

  database({ mongo, session, name }: DatabaseReference): Database {
    const owner = this.resolve(session ?? mongo);
    if (owner instanceof Mongo) return owner.getDB(name);
    if (owner.constructor.name === "Session") return (owner as unknown as SessionLike).getDatabase(name);
    throw new MongoshInvalidInputError("A database belongs to a connection or a session");
  }

  async release(handle: number, arrivals: number): Promise<void> {
    const kept = this.#byHandle.get(handle);
    if (kept === undefined || (kept.sendings -= arrivals) > 0) return;
    this.#byHandle.delete(handle);
    this.#byObject.delete(kept.object);
    await kept.object[RELEASE]();
  }

  /** Lets go of everything, when the Worker that held it is gone. */
  async releaseAll(): Promise<void> {
    await Promise.allSettled([...this.#byHandle.keys()].map((handle) => this.release(handle, Infinity)));
  }

  #databaseReference(database: Database): DatabaseReference {
    const { mongo, session } = database[SCOPE];
    return {
      kind: "database",
      className: "Database",
      mongo: this.keep(mongo),
      session: session && this.keep(session.owner),
      name: database.getName(),
    };
  }
}
