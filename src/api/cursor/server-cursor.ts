import { type AbstractCursor, type Document, MongoCursorExhaustedError, MongoCursorInUseError } from "mongodb";
import { closeCursor, isPartial, type RawBatch, takeRawBatch } from "../../driver/cursors.ts";
import type { Batch } from "../../protocol/results.ts";
import type { Connection } from "../connection/connection.ts";
import type { Scope } from "../scope.ts";

/** After a batch this large, the reader is taken to want the next one too. */
const PREFETCH_BYTES = 1 << 20;

/**
 * How many cursors that scripts have let go of stay open on a server, until it times them out. Closing each as soon as
 * it is collected would send a command at a moment that no script can foresee: in the middle of a profile, say.
 */
export const MOST_ABANDONED = 50;

const abandoned = new WeakMap<Connection, AbstractCursor[]>();

/** Notes a cursor that nobody will read, and closes the oldest such once there are too many. */
async function abandon(connection: Connection, cursor: AbstractCursor): Promise<void> {
  const cursors = abandoned.get(connection) ?? [];
  abandoned.set(connection, cursors);
  if (cursors.push(cursor) > MOST_ABANDONED) await cursors.shift()!.close();
}

function cutOff(): Error {
  return new MongoCursorExhaustedError(
    "The cursor has failed, was interrupted or has lost its connection: run the query again",
  );
}

/**
 * - `unread`: the driver's cursor has not been made, so the query can still change.
 * - `open`: it has been made. Only the driver knows whether more documents follow.
 * - `hasMore`: a batch has been handed over, and the server has said that another follows.
 * - `closed`: the reader has closed it.
 * - `failed`: a read has thrown, so every later one does: an empty rest would pass for the end.
 */
type State = "unread" | "open" | "hasMore" | "closed" | "failed";

type Transform<Item, Mapped> = (item: Item) => Mapped | Promise<Mapped>;

/**
 * Reads one of the driver's cursors for a `Cursor`, an `AggregationCursor` or a `RunCommandCursor`: document by
 * document for a Deno program, or batch by batch for the sandbox.
 */
export class ServerCursor<Item = Document> implements AsyncIterable<Item> {
  /** It waits for new documents instead of ending, as a tailable cursor or a pipeline of changes does. */
  isTailing = false;
  readonly #scope: Scope;
  readonly #open: () => AbstractCursor;
  /** Set if the read has options such as `promoteValues`. */
  readonly #decoding: Batch["decoding"];
  #state: State = "unread";
  #opened: AbstractCursor | undefined;
  #transform: Transform<Document, unknown> = (document) => document;
  #lastFetch: Promise<unknown> = Promise.resolve();
  #prefetched: Promise<RawBatch & { last: boolean }> | undefined;
  #givenCount = 0;

  /** `open` makes the driver's cursor, at the first read. */
  constructor(scope: Scope, open: () => AbstractCursor, decoding?: Batch["decoding"]) {
    this.#scope = scope;
    this.#open = open;
    this.#decoding = decoding;
  }

  get #driver(): AbstractCursor {
    if (this.#opened === undefined) {
      this.#opened = this.#open();
      this.#enter("open");
    }
    return this.#opened;
  }

  /** The driver closes a cursor after an error or an abort, and with its client. It then looks as if it had ended. */
  get #isCutOff(): boolean {
    if (this.#state === "unread" || this.#state === "closed") return false;
    // At the true end the server sends the id zero. The driver also sets it to zero when it kills the cursor.
    const { id, closed, killed } = this.#driver;
    return killed || (closed && !id?.isZero());
  }

  /** Nothing leads out of `closed` or `failed`. */
  #enter(state: State): void {
    if (this.#state !== "closed" && this.#state !== "failed") this.#state = state;
  }

  /** Throws once it is too late to change what the cursor asks for. */
  requireUnread(method: string): void {
    if (this.#state === "unread") return;
    throw new MongoCursorInUseError(`${method}() must come before the first read of the cursor`);
  }

  async hasNext(): Promise<boolean> {
    return await this.#read("hasNext");
  }

  async next(): Promise<Item | null> {
    return await this.#deliver(await this.#read("next"));
  }

  async tryNext(): Promise<Item | null> {
    return await this.#deliver(await this.#read("tryNext"));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    try {
      while (!(this.#state === "closed" && this.#driver.killed)) {
        const document = await this.#read("next");
        if (document === null) return;
        yield this.#transform(document) as Item;
      }
    } finally {
      await this.close();
    }
  }

  async toArray(): Promise<Item[]> {
    return await Array.fromAsync(this);
  }

  async forEach(visit: (item: Item) => unknown): Promise<void> {
    for await (const item of this) if (await visit(item) === false) break;
  }

  map(transform: Transform<Item, unknown>): void {
    const earlier = this.#transform;
    this.#transform = async (document) => await transform(await earlier(document) as Item);
  }

  async itcount(): Promise<number> {
    let count = 0;
    if (this.isTailing) {
      while (await this.#read("tryNext") !== null) count++;
    } else {
      for await (const _ of this) count++;
    }
    return count;
  }

  objsLeftInBatch(): number {
    return this.#opened?.bufferedCount() ?? 0;
  }

  async close(): Promise<void> {
    this.#enter("closed");
    await this.#prefetched?.catch(() => {/* Nobody will read that batch. */});
    await closeCursor(this.#driver);
  }

  isClosed(): boolean {
    return this.#opened?.closed ?? false;
  }

  isExhausted(): boolean {
    // One that was cut off still has its error to give.
    return this.#state === "failed" || (this.isClosed() && this.objsLeftInBatch() === 0 && !this.#isCutOff);
  }

  /** Gives the next documents undecoded, and starts to fetch those after them. */
  async nextBatch(readCount: number = this.#givenCount): Promise<Batch> {
    // The sandbox missed a batch because of Ctrl+C. Reading on would silently skip those documents.
    if (readCount < this.#givenCount) throw cutOff();
    const waits = this.isTailing && this.#state === "hasMore";
    const pending = this.#prefetched ?? (waits ? this.#takeBatchUnlessStopped() : this.#takeBatch());
    this.#prefetched = undefined;
    const batch = await pending;
    this.#givenCount += batch.count;
    // An explicit session runs one operation at a time.
    if (!batch.last && batch.bytes.length >= PREFETCH_BYTES && !this.isTailing && this.#scope.session === undefined) {
      this.#prefetched = this.#takeBatch();
      this.#prefetched.catch(() => {/* The next call throws it. */});
    }
    return { ...batch, waits: this.isTailing, decoding: this.#decoding };
  }

  /** Lets go of a cursor that no script can reach any more. */
  async release(): Promise<void> {
    // A session runs one operation at a time, and its end closes its cursors.
    if (this.#state === "unread" || this.#driver.closed || this.#scope.session !== undefined) return;
    // A batch that was fetched ahead is taken out of the driver's cursor, and so is freed with this object.
    await this.#prefetched?.catch(() => {/* Nobody will read that batch. */});
    await abandon(this.#scope.connection, this.#driver);
  }

  /** Reads that need a fetch are queued: two at once would each run the query, and give the same documents. */
  #read<Method extends "hasNext" | "next" | "tryNext">(method: Method): ReturnType<AbstractCursor[Method]> {
    const driver = this.#driver;
    this.#requireIntact();
    if (driver.bufferedCount() > 0) return driver[method]() as ReturnType<AbstractCursor[Method]>;
    const read = this.#lastFetch.then(async () => {
      const found = await driver[method]();
      this.#warnIfPartial();
      if (!found) this.#requireIntact();
      return found;
    });
    this.#lastFetch = read.catch(() => this.#failIfCutOff());
    return read as ReturnType<AbstractCursor[Method]>;
  }

  #failIfCutOff(): void {
    if (this.#isCutOff) this.#enter("failed");
  }

  #requireIntact(): void {
    this.#failIfCutOff();
    if (this.#state === "failed") throw cutOff();
  }

  #warnIfPartial(): void {
    if (!isPartial(this.#driver)) return;
    this.#scope.context.warn(
      `the result is partial, since a shard of ${this.#driver.namespace} did not answer. Later ones may be too.`,
    );
  }

  async #takeBatch(): Promise<RawBatch & { last: boolean }> {
    const driver = this.#driver;
    const hadMore = this.#state === "hasMore";
    this.#enter("open");
    // A tailable cursor tells of its failure once and then ends, so that a loop that catches errors ends too.
    if ((hadMore && driver.closed) || (driver.killed && !this.isTailing)) throw cutOff();
    const batch = await takeRawBatch(driver);
    this.#warnIfPartial();
    if (!driver.closed) this.#enter("hasMore");
    return { ...batch, last: driver.closed };
  }

  #takeBatchUnlessStopped(): Promise<RawBatch & { last: boolean }> {
    return this.#scope.connection.unlessStopped(this.#takeBatch(), () => {
      // The read that is left behind may still take documents, so the next call must not go on after them.
      this.#prefetched = Promise.reject(cutOff());
      return this.close();
    });
  }

  async #deliver(document: Document | null): Promise<Item | null> {
    return document === null ? null : await this.#transform(document) as Item;
  }
}
