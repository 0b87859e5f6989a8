// The events of a change stream, fetched ahead of their reader. None is dropped until the reader has got past it.
import type { ChangeStream, ChangeStreamOptions, Document, MongoClient, ResumeToken } from "mongodb";
import type { Scope } from "../scope.ts";

/** What a change stream follows. */
export interface Watched {
  scope: Scope;
  /** For the stream's printed form. */
  name: string;
  /** The driver's collection, database or client, as of now. */
  watchable(): { watch(pipeline: Document[], options: ChangeStreamOptions): ChangeStream };
}

/** The driver's public way to open a stream also waits a second for an event. A test holds this to the driver. */
interface StreamInternals {
  cursor: { cursorInit(): Promise<void> };
}

/** Interrupted and CursorKilled: an operation was stopped, and nothing is wrong with the stream. */
const STOPPED_CODES: readonly unknown[] = [11601, 237];

/** The driver resumes after a failover. This also does after Ctrl+C, and after a new login. */
export class EventFeed {
  /** Fetched, and not yet passed. */
  readonly events: Document[] = [];
  /** Where a new stream would start, so as to give the first of `events`. */
  resumeToken: ResumeToken;
  /** No more events will be fetched. */
  isEnded = false;
  readonly #watched: Watched;
  readonly #pipeline: Document[];
  readonly #options: ChangeStreamOptions;
  #stream: ChangeStream | undefined;
  #client: MongoClient | undefined;
  #fetching: Promise<void> | undefined;

  constructor(watched: Watched, pipeline: Document[], options: ChangeStreamOptions) {
    this.#watched = watched;
    this.#pipeline = pipeline;
    this.#options = options;
  }

  /** Opens the stream on the server. Every change from then on is in it. */
  async open(): Promise<ChangeStream> {
    const { scope, watchable } = this.#watched;
    const options = scope.options({ ...scope.concerns, ...this.#options });
    if (this.resumeToken != null) {
      delete options.resumeAfter;
      delete options.startAtOperationTime;
      options.startAfter = this.resumeToken;
    }
    this.#client = scope.connection.client;
    const stream = watchable().watch(this.#pipeline, options);
    await (stream as unknown as StreamInternals).cursor.cursorInit();
    this.resumeToken = stream.resumeToken ?? undefined;
    return this.#stream = stream;
  }

  /** Waits for events, for as long as the server does (`maxAwaitTimeMS`), unless some are at hand. */
  async fetch(): Promise<void> {
    if (this.events.length > 0 || this.isEnded) return;
    await (this.#fetching ??= this.#fetchBatch().finally(() => this.#fetching = undefined));
  }

  /** Takes out the first events, which the reader is done with. */
  pass(count: number): Document[] {
    const passed = this.events.splice(0, count);
    if (passed.length > 0) this.resumeToken = passed.at(-1)!._id;
    return passed;
  }

  async close(): Promise<void> {
    this.isEnded = true;
    await this.#stream?.close();
  }

  get #hasLostClient(): boolean {
    const { connection } = this.#watched.scope;
    return connection.isDropped || connection.clientForStopping !== this.#client;
  }

  async #fetchBatch(): Promise<void> {
    try {
      const stream = this.#stream === undefined || this.#hasLostClient ? await this.open() : this.#stream;
      do {
        const event = await stream.tryNext();
        if (event === null) this.resumeToken = stream.resumeToken ?? this.resumeToken;
        else this.events.push(event);
      } while (stream.bufferedCount() > 0);
      this.isEnded ||= stream.closed && !this.#hasLostClient;
    } catch (error) {
      const { isStopping } = this.#watched.scope.connection;
      this.#stream = undefined;
      this.isEnded ||= !(isStopping || this.#hasLostClient || STOPPED_CODES.includes((error as Document).code));
      throw error;
    }
  }
}
