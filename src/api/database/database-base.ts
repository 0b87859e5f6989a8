import type { Abortable, Db, Document, RunCommandOptions } from "mongodb";
import { checkDatabaseName } from "../../protocol/names.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import { requireType } from "../arguments.ts";
import { Collection } from "../collection/collection.ts";
import { sendCommand } from "../commands.ts";
import { requireDocument } from "../documents.ts";
import type { Mongo } from "../mongo/mongo.ts";
import type { Scope } from "../scope.ts";
import type { Database } from "./database.ts";

function toCommand(method: string, command: Document | string): Document {
  requireType(method, "command", command, "string", "object");
  if (typeof command === "string") return { [command]: 1 };
  if (command === null) requireDocument(method, "command", command);
  // The driver copies a command's properties, of which a Map has none.
  return command instanceof Map ? Object.fromEntries(command) : command;
}

/** A database's names and raw commands, which every other part of `Database` builds on. */
export abstract class DatabaseBase extends ApiObject {
  readonly [SCOPE]: Scope;
  readonly #name: string;

  constructor(scope: Scope, name: string) {
    super();
    checkDatabaseName(name);
    this[SCOPE] = scope;
    this.#name = name;
  }

  protected get driver(): Db {
    return this[SCOPE].driverDb(this.#name);
  }

  /** Gives the database's name. */
  getName(): string {
    return this.#name;
  }

  /** Returns the connection. */
  getMongo(): Mongo {
    return this[SCOPE].mongo;
  }

  /** Returns another database of the same connection and session. */
  getSiblingDB(name: string): Database {
    return new (this.constructor as typeof Database)(this[SCOPE], name);
  }

  /** Returns a collection. */
  getCollection<Schema extends Document = Document>(name: string): Collection<Schema> {
    return new Collection<Schema>(this as unknown as Database, name);
  }

  /** Sends a command as it is. A string stands for `{ [command]: 1 }`. */
  async runCommand(command: Document | string, options?: RunCommandOptions & Abortable): Promise<Document> {
    return await sendCommand(this[SCOPE], this.#name, toCommand("runCommand", command), options);
  }

  /** Sends a command to the admin database. */
  async adminCommand(command: Document | string, options?: RunCommandOptions & Abortable): Promise<Document> {
    return await sendCommand(this[SCOPE], "admin", toCommand("adminCommand", command), options);
  }

  /** On the database that `connect()` gave, closes the connection. Any other only borrows it, and does nothing. */
  async [Symbol.asyncDispose](): Promise<void> {}

  override [DESCRIBE](): string {
    return this.#name;
  }
}
