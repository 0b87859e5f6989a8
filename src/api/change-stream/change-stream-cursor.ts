import { type ChangeStreamOptions, type Document, MongoAPIError, type ResumeToken } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { Batch, StreamState } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, INTERNAL, NEXT_BATCH, RELEASE } from "../api-object.ts";
import { convertOptions, warnOfUnknownOptions } from "../arguments/options.ts";
import { decodingIn, withDecoding } from "../arguments/decoding.ts";
import { optionalFields } from "../arguments/checks.ts";
import { ResumableStream, type WatchTarget } from "./resumable-stream.ts";

const STREAM_OPTIONS =
  "fullDocument fullDocumentBeforeChange resumeAfter showExpandedEvents startAfter startAtOperationTime";

type ChangeStreamInternals = {
  /** Tells where the stream stands for a reader who has read so many events. */
  stateAfter(readCount: number): StreamState;
};

/** The changes to a collection, a database or a deployment, as they happen. It resumes by itself after a failover. */
export class ChangeStreamCursor<Item = Document> extends ApiObject implements AsyncIterable<Item> {
  readonly #name: string;
  readonly #stream: ResumableStream;
  readonly #decoding: Batch["decoding"];
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = (): void => void this.close().catch(() => {/* The server times its cursor out. */});
  #readCount = 0;
  #isKilled = false;
  #transform: (event: Document) => Item | Promise<Item> = (event) => event as Item;

  private constructor(name: string, stream: ResumableStream, decoding: Batch["decoding"], signal?: AbortSignal) {
    super();
    this.#name = name;
    this.#stream = stream;
    this.#decoding = decoding;
    this.#signal = signal;
    if (signal?.aborted) this.#onAbort();
    else signal?.addEventListener("abort", this.#onAbort);
  }

  /**
   * Opens a stream on the server. The options may stand in the place of the pipeline.
   *
   * @internal For the `watch` methods.
   */
  static async open<Item>(
    watched: WatchTarget,
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const [stages, first] = Array.isArray(pipeline) ? [pipeline] : [[], optionalFields("watch", "pipeline", pipeline)];
    const { signal, ...given } = { ...first, ...optionalFields("watch", "options", options) } as Document;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new MongoshInvalidInputError('The option "signal" of watch() must be an AbortSignal of a Deno program');
    }
    signal?.throwIfAborted();
    const { context, connection } = watched.scope;
    const chosen = withDecoding(connection.decoding, "watch", convertOptions(context, given));
    warnOfUnknownOptions(watched.scope.context, "watch", given, STREAM_OPTIONS);
    const stream = new ResumableStream(watched, stages, chosen);
    await stream.open();
    return new ChangeStreamCursor(watched.name, stream, decodingIn(chosen), signal);
  }

  /** Waits for an event, and gives false if the stream ends first. */
  async hasNext(): Promise<boolean> {
    while (this.#stream.events.length === 0 && !this.isClosed()) await this.#stream.fetch();
    this.#signal?.throwIfAborted();
    return !this.isClosed();
  }

  /** Waits for the next event, and gives it. */
  async next(): Promise<Item> {
    do await this.#fetch(); while (this.#stream.events.length === 0);
    return await this.#take();
  }

  /** Gives the next event if one comes within `maxAwaitTimeMS`, or else null. */
  async tryNext(): Promise<Item | null> {
    await this.#fetch();
    return this.#stream.events.length > 0 ? await this.#take() : null;
  }

  /** Gives events until the stream ends. Leaving the loop closes the stream. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    try {
      // Another caller may close the stream between `hasNext` and `next`.
      while (await this.hasNext() && !this.isClosed()) yield await this.next();
    } finally {
      await this.close();
    }
  }

  /** Calls a function with each event, until it returns false or the stream ends. */
  async forEach(visit: (item: Item) => unknown): Promise<void> {
    for await (const item of this) {
      if (await visit(item) === false) return;
    }
  }

  /** Passes each event through a function as it is read. */
  map<Mapped>(transform: (item: Item) => Mapped | Promise<Mapped>): ChangeStreamCursor<Mapped> {
    const earlier = this.#transform;
    const mapped = this as unknown as ChangeStreamCursor<Mapped>;
    mapped.#transform = async (event) => await transform(await earlier(event));
    return mapped;
  }

  /** Reads the events that have happened so far, and counts them. */
  async itcount(): Promise<number> {
    const before = this.#readCount;
    while (!this.isClosed()) {
      await this.#stream.fetch();
      if (this.#stream.events.length === 0) break;
      this.#readUpTo(this.#readCount + this.#stream.events.length);
    }
    return this.#readCount - before;
  }

  /** Gives the token for a stream that starts right after the last event that was read. */
  getResumeToken(): ResumeToken {
    return this.#stream.resumeToken;
  }

  /** Ends the stream. */
  async close(): Promise<void> {
    this.#isKilled = true;
    this.#signal?.removeEventListener("abort", this.#onAbort);
    await this.#stream.close();
  }

  /** Tells whether the stream has ended, and has nothing left to read. */
  isClosed(): boolean {
    return this.#isKilled || (this.#stream.isEnded && this.#stream.events.length === 0);
  }

  /**
   * Gives the events after the first `readCount`, so a batch that Ctrl+C kept from its reader is given again.
   *
   * @ignore
   */
  override async [NEXT_BATCH](readCount: number): Promise<Batch> {
    this.#readUpTo(readCount);
    await this.#fetch();
    return { ...this.#stream.rawBatch(), last: this.#stream.isEnded, waits: true, decoding: this.#decoding };
  }

  /** @ignore */
  override get [INTERNAL](): ChangeStreamInternals {
    return {
      stateAfter: (readCount) => {
        this.#readUpTo(readCount);
        return { resumeToken: this.getResumeToken(), isClosed: this.isClosed(), isKilled: this.#isKilled };
      },
    };
  }

  /** Ends the stream, for `await using`. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  /** @ignore Its printed form. */
  override [DESCRIBE](): string {
    return `ChangeStreamCursor on ${this.#name}`;
  }

  /** @ignore Ends a stream that no script holds any more. */
  override async [RELEASE](): Promise<void> {
    await this.close();
  }

  async #fetch(): Promise<void> {
    this.#signal?.throwIfAborted();
    if (this.isClosed()) throw new MongoAPIError("The change stream is closed");
    await this.#stream.fetch();
  }

  #readUpTo(readCount: number): void {
    this.#readCount += this.#stream.consume(readCount - this.#readCount).length;
  }

  async #take(): Promise<Item> {
    const [event] = this.#stream.events;
    this.#readUpTo(this.#readCount + 1);
    return await this.#transform(event);
  }
}
