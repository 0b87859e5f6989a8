import type { Document, Long, RunCommandOptions } from "mongodb";
import { batchOf } from "../../driver/cursors.ts";
import type { Batch } from "../../protocol/results.ts";
import { ApiObject, DESCRIBE, INTERNAL, type InternalMethods, NEXT_BATCH, RELEASE, SCOPE } from "../api-object.ts";
import { sendOwn } from "../connection/own-commands.ts";
import type { Database } from "../database/database.ts";

/** The server answers at once when it has nothing new. */
const POLL_MS = 500;

interface Source {
  name: string;
  cursorId: Long;
  /** The processor was made for this sample, and goes with it. */
  isTemporary: boolean;
}

/** The output of a stream processor, as it comes. */
export class StreamSample extends ApiObject implements AsyncIterable<Document> {
  readonly #database: Database;
  readonly #source: Source;
  #isClosed = false;

  constructor(database: Database, source: Source) {
    super();
    this.#database = database;
    this.#source = source;
    // Ctrl+C is the usual end, and a processor that is left running is billed.
    database[SCOPE].connection.afterStop.set(this, () => this.close());
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Document, void, void> {
    try {
      while (!this.#isClosed) yield* await this.#fetch();
    } finally {
      await this.close();
    }
  }

  override async [NEXT_BATCH](): Promise<Batch> {
    // These are encoded again, and the BSON encoder would drop some flags of a `RegExp`.
    return { ...batchOf(await this.#fetch({ bsonRegExp: true })), last: this.#isClosed, waits: false };
  }

  /** Ends the sample, and drops a processor that was made for it. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const { name, isTemporary } = this.#source;
    const { connection, context } = this.#database[SCOPE];
    connection.afterStop.delete(this);
    if (!isTemporary) return;
    await sendOwn(connection.clientForStopping, undefined, { dropStreamProcessor: name }).catch((error: Error) =>
      context.warn(`could not drop the temporary stream processor ${name}: ${error.message}`)
    );
  }

  async #fetch(options?: RunCommandOptions): Promise<Document[]> {
    const { name, cursorId } = this.#source;
    try {
      const reply = await this.#database.adminCommand({ getMoreSampleStreamProcessor: name, cursorId }, options);
      const messages: Document[] = reply.messages ?? [];
      if (Number(reply.cursorId) === 0) await this.close();
      else if (messages.length === 0) await this.#database[SCOPE].context.pause(POLL_MS);
      return messages;
    } catch (error) {
      // At Ctrl+C, `afterStop` closes it. A drop from here would be killed with the stopped work.
      if (!this.#database[SCOPE].connection.isStopping) await this.close();
      throw error;
    }
  }

  override get [INTERNAL](): InternalMethods {
    return { close: () => this.close() };
  }

  override [DESCRIBE](): string {
    return `Sample of the stream processor ${this.#source.name}`;
  }

  override async [RELEASE](): Promise<void> {
    await this.close();
  }
}
