// One change stream of the driver's, on the server that it was opened on.
//
// The driver's public ways are slow in two places, so this reaches for its cursor; the tests hold that to the driver.
// It opens a stream only with a first read, which waits a second for an event. And when the stream's server dies, it
// waits out the server selection timeout twice, to read from that server and to tell it goodbye, before it resumes.
import type { ChangeStream, Document, MongoClient, ResumeToken } from "mongodb";
import { closeDespiteRead } from "../cursor/abandoned.ts";
import { isAway } from "../connection/topology.ts";

interface DriverCursor {
  cursorInit(): Promise<void>;
  server?: { description: { address: string } };
  documents: { batch: { toBytes(): Uint8Array } } | null;
}

export class ServerStream {
  readonly #driver: ChangeStream;

  constructor(readonly client: MongoClient, driver: ChangeStream) {
    this.#driver = driver;
    // Each stream that waits has a listener, and a script may have many.
    client.setMaxListeners(0);
  }

  get #cursor(): DriverCursor {
    return (this.#driver as unknown as { cursor: DriverCursor }).cursor;
  }

  get #isServerAway(): boolean {
    const address = this.#cursor.server?.description.address;
    return address !== undefined && isAway(this.client, address);
  }

  /** For a stream that starts after all that this one has given. */
  get resumeToken(): ResumeToken {
    return this.#driver.resumeToken ?? undefined;
  }

  get isClosed(): boolean {
    return this.#driver.closed;
  }

  /** The last batch as the server sent it: a BSON array. Decoding its events and encoding them again could lose some. */
  get batchBytes(): Uint8Array {
    return new Uint8Array(this.#cursor.documents!.batch.toBytes());
  }

  async open(): Promise<void> {
    await this.#cursor.cursorInit();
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
    const closing = closeDespiteRead(this.#cursor, () => this.#driver.close());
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
