import { type AbstractCursor, type Document, MongoCursorExhaustedError, MongoCursorInUseError } from "mongodb";
import type { Batch } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, RELEASE, SCOPE } from "../api-object.ts";
import type { Scope } from "../scope.ts";
import { abandon } from "./abandoned.ts";
import { closeCursor, isPartial, type RawBatch, takeRawBatch } from "../../driver/cursors.ts";

/** After a batch this large, the reader is taken to want the next one too. */
const PREFETCH_BYTES = 1 << 20;

function cutOff(): Error {
  return new MongoCursorExhaustedError(
    "The cursor has failed, was interrupted or has lost its connection: run the query again",
  );
}

/** What every cursor over one of the driver's cursors can do. */
export abstract class CursorBase<Item = Document, Driver extends AbstractCursor = AbstractCursor> extends ApiObject
  implements AsyncIterable<Item> {
  readonly [SCOPE]: Scope;
  /** Set for a cursor that waits for news in place of ending: a tailable one, or a pipeline of changes. */
  protected waits = false;
  /** Set if the read has options such as `promoteValues`. */
  protected decoding: Batch["decoding"];
  #transform: (document: Document) => Item | Promise<Item> = (document) => document as Item;
  #driver: Driver | (() => Driver);
  // For reading document by document, as a Deno program does.
  #isClosedByReader = false;
  /** A read has thrown, so every later one does: an empty rest would pass for the end. */
  #hasFailed = false;
  #lastFetch: Promise<unknown> = Promise.resolve();
  // For reading batch by batch, as the sandbox does.
  #prefetched: Promise<RawBatch & { last: boolean }> | undefined;
  #hasMore = false;
  #givenCount = 0;

  /** Given a function, it makes the driver's cursor at the first read, so that its options can change until then. */
  constructor(scope: Scope, driver: Driver | (() => Driver)) {
    super();
    this[SCOPE] = scope;
    this.#driver = driver;
  }

  protected get driver(): Driver {
    if (typeof this.#driver === "function") this.#driver = this.#driver();
    return this.#driver;
  }

  get #isOpened(): boolean {
    return typeof this.#driver !== "function";
  }

  /** The driver closes a cursor after an error or an abort, and with its client. It then looks as if it had ended. */
  get #isCutOff(): boolean {
    if (!this.#isOpened || this.#isClosedByReader) return false;
    // At the true end the server sends the id zero. The driver also sets it to zero when it kills the cursor.
    const { id, closed, killed } = this.driver;
    return killed || (closed && !id?.isZero());
  }

  /** Throws once it is too late to change what the cursor asks for. */
  protected requireUnread(method: string): void {
    if (this.#isOpened) throw new MongoCursorInUseError(`${method}() must come before the first read of the cursor`);
  }

  /** Tells whether another document follows. */
  async hasNext(): Promise<boolean> {
    return await this.#read("hasNext");
  }

  /** Gives the next document, or null after the last. */
  async next(): Promise<Item | null> {
    return await this.#deliver(await this.#read("next"));
  }

  /** Gives the next document if one is there now, or else null. */
  async tryNext(): Promise<Item | null> {
    return await this.#deliver(await this.#read("tryNext"));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    try {
      while (this.#hasFailed || !(this.#isClosedByReader && this.driver.killed)) {
        const document = await this.#read("next");
        if (document === null) return;
        yield this.#transform(document);
      }
    } finally {
      await this.close();
    }
  }

  /** Gives all remaining documents. */
  async toArray(): Promise<Item[]> {
    return await Array.fromAsync(this);
  }

  /** Calls a function with each document, until it returns false. */
  async forEach(visit: (item: Item) => unknown): Promise<void> {
    for await (const item of this) if (await visit(item) === false) break;
  }

  /** Passes each document through a function as it is read. */
  map<Mapped>(transform: (item: Item) => Mapped | Promise<Mapped>): CursorBase<Mapped, Driver> {
    const earlier = this.#transform;
    const mapped = this as unknown as CursorBase<Mapped, Driver>;
    mapped.#transform = async (document) => await transform(await earlier(document));
    return mapped;
  }

  /** Reads to the end, and counts. A tailable cursor counts what is there now, and stays open. */
  async itcount(): Promise<number> {
    let count = 0;
    if (this.waits) {
      while (await this.#read("tryNext") !== null) count++;
    } else {
      for await (const _ of this) count++;
    }
    return count;
  }

  /** Counts the documents that have been fetched but not read. */
  objsLeftInBatch(): number {
    return this.#isOpened ? this.driver.bufferedCount() : 0;
  }

  /** Frees the cursor on the server. */
  async close(): Promise<void> {
    this.#isClosedByReader = true;
    await this.#prefetched?.catch(() => {/* Nobody will read that batch. */});
    await closeCursor(this.driver);
  }

  /** Tells whether the cursor is closed. */
  isClosed(): boolean {
    return this.#isOpened && this.driver.closed;
  }

  /** Tells whether the cursor is closed and has nothing left to read. */
  isExhausted(): boolean {
    // One that was cut off still has its error to give.
    return this.#hasFailed || (this.isClosed() && this.objsLeftInBatch() === 0 && !this.#isCutOff);
  }

  /** Changes nothing: results are always laid out. */
  pretty(): this {
    return this;
  }

  /**
   * Gives the next documents undecoded, and starts to fetch those after them.
   *
   * @internal For the sandbox, which uses no other way to read, and tells how many documents have reached it.
   */
  async nextBatch(readCount: number = this.#givenCount): Promise<Batch> {
    // Ctrl+C has kept a batch from its reader. Reading on would skip those documents.
    if (readCount < this.#givenCount) throw cutOff();
    const pending = this.#prefetched ?? (this.waits && this.#hasMore ? this.#awaitNews() : this.#takeBatch());
    this.#prefetched = undefined;
    const batch = await pending;
    this.#givenCount += batch.count;
    // A session of the user's runs one operation at a time.
    if (!batch.last && batch.bytes.length >= PREFETCH_BYTES && !this.waits && this[SCOPE].session === undefined) {
      this.#prefetched = this.#takeBatch();
      this.#prefetched.catch(() => {/* The next call throws it. */});
    }
    return { ...batch, waits: this.waits, decoding: this.decoding };
  }

  /** Closes the cursor, for `await using`. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  override [DESCRIBE](): unknown {
    return this.constructor.name;
  }

  override async [RELEASE](): Promise<void> {
    // A session runs one operation at a time, and its end closes its cursors.
    if (!this.#isOpened || this.driver.closed || this[SCOPE].session !== undefined) return;
    // A batch that was fetched ahead is taken out of the driver's cursor, and so is freed with this object.
    await this.#prefetched?.catch(() => {/* Nobody will read that batch. */});
    await abandon(this[SCOPE].connection, this.driver);
  }

  /** Reads that must fetch take turns: two at once would each run the query, and give the same documents. */
  #read<Method extends "hasNext" | "next" | "tryNext">(method: Method): ReturnType<AbstractCursor[Method]> {
    const { driver } = this;
    this.#requireWhole();
    if (driver.bufferedCount() > 0) return driver[method]() as ReturnType<AbstractCursor[Method]>;
    const read = this.#lastFetch.then(async () => {
      const found = await driver[method]();
      this.#warnIfPartial();
      if (!found) this.#requireWhole();
      return found;
    });
    this.#lastFetch = read.catch(() => this.#hasFailed ||= this.#isCutOff);
    return read as ReturnType<AbstractCursor[Method]>;
  }

  #requireWhole(): void {
    this.#hasFailed ||= this.#isCutOff;
    if (this.#hasFailed) throw cutOff();
  }

  #warnIfPartial(): void {
    if (!isPartial(this.driver)) return;
    this[SCOPE].context.warn(
      `Warning: the result is partial, since a shard of ${this.driver.namespace} did not answer. Later ones may be too.`,
    );
  }

  async #takeBatch(): Promise<RawBatch & { last: boolean }> {
    const wasOpen = this.#hasMore;
    this.#hasMore = false;
    // A tailable cursor tells of its failure once and then ends, so that a loop that catches errors ends too.
    if ((wasOpen && this.driver.closed) || (this.driver.killed && !this.waits)) throw cutOff();
    const batch = await takeRawBatch(this.driver);
    this.#warnIfPartial();
    this.#hasMore = !this.driver.closed;
    return { ...batch, last: !this.#hasMore };
  }

  #awaitNews(): Promise<RawBatch & { last: boolean }> {
    return this[SCOPE].connection.unlessStopped(this.#takeBatch(), () => {
      // The read that is left behind may still take documents, so the next call must not go on after them.
      this.#prefetched = Promise.reject(cutOff());
      return this.close();
    });
  }

  async #deliver(document: Document | null): Promise<Item | null> {
    return document === null ? null : await this.#transform(document);
  }
}
