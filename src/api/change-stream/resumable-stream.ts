// The events of a change stream, fetched ahead of their reader. None is dropped until the reader has got past it.
import type { ChangeStream, ChangeStreamOptions, Document, ResumeToken } from "mongodb";
import { batchOf, type RawBatch, withoutFirst } from "../../driver/cursors.ts";
import type { Scope } from "../scope.ts";
import { ServerStream } from "./server-stream.ts";

/** What a change stream follows. */
export interface WatchTarget {
  scope: Scope;
  /** For the stream's printed form. */
  name: string;
  /** The driver's collection, database or client, as of now. */
  watchable(): { watch(pipeline: Document[], options: ChangeStreamOptions): ChangeStream };
}

/** Interrupted and CursorKilled: an operation was stopped, and nothing is wrong with the stream. */
const STOPPED_CODES: readonly unknown[] = [11601, 237];

/** A change stream that also resumes where the driver's does not: after a server's death, Ctrl+C or a new login. */
export class ResumableStream {
  /** The events that have been fetched, and that the reader has not consumed. */
  events: Document[] = [];
  /** Where a new stream would start, so as to give the first of `events`. */
  resumeToken: ResumeToken;
  /** No more events will be fetched. */
  isEnded = false;
  readonly #watched: WatchTarget;
  readonly #pipeline: Document[];
  readonly #options: ChangeStreamOptions;
  #stream!: ServerStream;
  #isStopped = false;
  #fetchedCount = 0;
  #fetching: Promise<void> | undefined;

  constructor(watched: WatchTarget, pipeline: Document[], options: ChangeStreamOptions) {
    this.#watched = watched;
    this.#pipeline = pipeline;
    this.#options = options;
  }

  /** Opens the stream on the server. Every change from then on, or from the resume token on, is in it. */
  async open(): Promise<void> {
    const { scope, watchable } = this.#watched;
    const options = scope.options({ ...scope.concerns, ...this.#options });
    if (this.resumeToken !== undefined) {
      delete options.resumeAfter;
      delete options.startAtOperationTime;
      options.startAfter = this.resumeToken;
    }
    this.#stream = new ServerStream(scope.connection.client, watchable().watch(this.#pipeline, options));
    this.#isStopped = false;
    await this.#stream.open();
    this.resumeToken = this.#stream.resumeToken;
  }

  /** Waits for events, for as long as the server does (`maxAwaitTimeMS`), unless some are at hand. */
  async fetch(): Promise<void> {
    if (this.events.length > 0 || this.isEnded) return;
    await (this.#fetching ??= this.#fetchBatch().finally(() => this.#fetching = undefined));
  }

  /** Takes out the first events, which the reader is done with. */
  consume(count: number): Document[] {
    const consumed = this.events.splice(0, count);
    if (consumed.length > 0) this.resumeToken = consumed.at(-1)!._id;
    return consumed;
  }

  /** The events at hand, undecoded. */
  rawBatch(): RawBatch {
    const count = this.events.length;
    if (count === 0) return batchOf([]);
    return { bytes: withoutFirst(this.#stream.batchBytes, this.#fetchedCount - count), count };
  }

  async close(): Promise<void> {
    this.isEnded = true;
    await this.#stream.close();
  }

  get #hasLostClient(): boolean {
    const { connection } = this.#watched.scope;
    return connection.hasHungUp || connection.clientForStopping !== this.#stream.client;
  }

  #awaitEvents(): Promise<Document[] | undefined> {
    const stream = this.#stream;
    return this.#watched.scope.connection.unlessStopped(stream.fetch(), () => stream.close());
  }

  async #fetchBatch(): Promise<void> {
    try {
      let events = this.#isStopped || this.#hasLostClient ? undefined : await this.#awaitEvents();
      while (events === undefined) {
        await this.#stream.close();
        if (this.isEnded) return;
        await this.open();
        events = await this.#awaitEvents();
      }
      this.events = events;
      this.#fetchedCount = events.length;
      if (events.length === 0) this.resumeToken = this.#stream.resumeToken ?? this.resumeToken;
      this.isEnded ||= this.#stream.isClosed && !this.#hasLostClient;
    } catch (error) {
      // Closing the stream ends a fetch that waits, and that is no failure.
      if (this.isEnded) return;
      const { isStopping } = this.#watched.scope.connection;
      this.#isStopped = isStopping || this.#hasLostClient || STOPPED_CODES.includes((error as Document).code);
      this.isEnded ||= !this.#isStopped;
      throw error;
    }
  }
}
