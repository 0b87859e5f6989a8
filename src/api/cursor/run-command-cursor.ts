import type { Document, RunCommandCursor as DriverCursor } from "mongodb";
import type { Batch } from "../../protocol/results.ts";
import { ApiObject, NEXT_BATCH, RELEASE, SCOPE } from "../api-object.ts";
import { requireType } from "../arguments/checks.ts";
import type { Scope } from "../scope.ts";
import { ServerCursor } from "./server-cursor.ts";

/** The results of a command that opens a cursor, such as `checkMetadataConsistency`. */
export class RunCommandCursor<Item = Document> extends ApiObject implements AsyncIterable<Item> {
  /** @ignore */
  readonly [SCOPE]: Scope;
  readonly #driver: DriverCursor;
  readonly #cursor: ServerCursor<Item>;

  /** Nothing is sent until it is read. */
  constructor(scope: Scope, database: string, command: Document) {
    super();
    this[SCOPE] = scope;
    const db = scope.driverDb(database);
    this.#driver = db.runCursorCommand(command, { ...db.bsonOptions, session: scope.session?.driver });
    this.#cursor = new ServerCursor(scope, () => this.#driver);
  }

  /** Sets how many documents each fetch after the first brings. */
  batchSize(count: number): this {
    requireType("batchSize", "count", count, "number");
    this.#driver.setBatchSize(count);
    return this;
  }

  /** Limits the time that the server works on it. To be called before the first read. */
  maxTimeMS(milliseconds: number): this {
    requireType("maxTimeMS", "milliseconds", milliseconds, "number");
    this.#cursor.requireUnread("maxTimeMS");
    // The driver's setMaxTimeMS() puts it in each getMore, where a server takes it only for a tailable cursor.
    Object.assign(this.#driver, { command: { ...this.#driver.command, maxTimeMS: milliseconds } });
    return this;
  }

  /** Tells whether another document follows. */
  hasNext(): Promise<boolean> {
    return this.#cursor.hasNext();
  }

  /** Gives the next document, or null after the last. */
  next(): Promise<Item | null> {
    return this.#cursor.next();
  }

  /** Gives the next document if one is there now, or else null. */
  tryNext(): Promise<Item | null> {
    return this.#cursor.tryNext();
  }

  /** Gives all remaining documents. */
  toArray(): Promise<Item[]> {
    return this.#cursor.toArray();
  }

  /** Calls a function with each document, until it returns false. */
  forEach(visit: (item: Item) => unknown): Promise<void> {
    return this.#cursor.forEach(visit);
  }

  /** Passes each document through a function as it is read. */
  map<Mapped>(transform: (item: Item) => Mapped | Promise<Mapped>): RunCommandCursor<Mapped> {
    this.#cursor.map(transform);
    return this as unknown as RunCommandCursor<Mapped>;
  }

  /** Reads to the end, and counts. A tailable cursor counts what is there now, and stays open. */
  itcount(): Promise<number> {
    return this.#cursor.itcount();
  }

  /** Counts the documents that have been fetched but not read. */
  objsLeftInBatch(): number {
    return this.#cursor.objsLeftInBatch();
  }

  /** Frees the cursor on the server. */
  close(): Promise<void> {
    return this.#cursor.close();
  }

  /** Tells whether the cursor is closed. */
  isClosed(): boolean {
    return this.#cursor.isClosed();
  }

  /** Tells whether the cursor is closed and has nothing left to read. */
  isExhausted(): boolean {
    return this.#cursor.isExhausted();
  }

  /** Changes nothing: results are always laid out. */
  pretty(): this {
    return this;
  }

  /** Gives each remaining document. Leaving the loop closes the cursor. */
  [Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    return this.#cursor[Symbol.asyncIterator]();
  }

  /** Closes the cursor, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @ignore */
  override [NEXT_BATCH](readCount?: number): Promise<Batch> {
    return this.#cursor.nextBatch(readCount);
  }

  /** @ignore */
  override [RELEASE](): Promise<void> {
    return this.#cursor.release();
  }
}
