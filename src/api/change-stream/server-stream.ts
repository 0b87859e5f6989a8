// One change stream of the driver's, on the server that it was opened on.
//
// When that server dies, the driver waits out the server selection timeout twice before it resumes: once to read, and
// once to kill the cursor. So this watches the topology, and notices the server's absence at once.
import type { ChangeStream, Document, MongoClient, ResumeToken } from "mongodb";
import { addressOfStream, closeStream, lastBatchOfStream, openStream } from "../../driver/cursors.ts";
import { isAway } from "../connection/topology.ts";

export class ServerStream {
  readonly #driver: ChangeStream;

  constructor(readonly client: MongoClient, driver: ChangeStream) {
    this.#driver = driver;
    // Each stream that waits has a listener, and a script may have many.
    client.setMaxListeners(0);
  }

  get #isServerAway(): boolean {
    const address = addressOfStream(this.#driver);
    return address !== undefined && isAway(this.client, address);
  }

  /** The token with which a new stream would start after the last event that this one has given. */
  get resumeToken(): ResumeToken {
    return this.#driver.resumeToken ?? undefined;
  }

  get isClosed(): boolean {
    return this.#driver.closed;
  }

  /** The last batch as the server sent it: a BSON array. Decoding its events and encoding them again could lose some. */
  get batchBytes(): Uint8Array {
    return lastBatchOfStream(this.#driver);
  }

  async open(): Promise<void> {
    await openStream(this.#driver);
  }

  /** Gives the events of the next batch, which may have none; or undefined as soon as the server is known to be away. */
  async fetch(): Promise<Document[] | undefined> {
    if (this.#isServerAway) return undefined;
    const away = Promise.withResolvers<undefined>();
    const check = (): void => void (this.#isServerAway && away.resolve(undefined));
    this.client.on("topologyDescriptionChanged", check);
    try {
      return await Promise.race([this.#readBatch(), away.promise]);
    } finally {
      this.client.off("topologyDescriptionChanged", check);
    }
  }

  async close(): Promise<void> {
    const closing = closeStream(this.#driver);
    if (this.#isServerAway) closing.catch(() => {/* Its cursor there will time out. */});
    else await closing;
  }

  async #readBatch(): Promise<Document[]> {
    const events: Document[] = [];
    do {
      const event = await this.#driver.tryNext();
      if (event !== null) events.push(event);
    } while (this.#driver.bufferedCount() > 0);
    return events;
  }
}
