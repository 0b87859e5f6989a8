import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { ApiObject, DESCRIBE } from "../api-object.ts";
import type { Database } from "../database/database.ts";
import { StreamProcessor } from "./stream-processor.ts";
import { StreamSample } from "./stream-sample.ts";

function requirePipeline(method: string, pipeline: unknown): void {
  if (!Array.isArray(pipeline)) throw new MongoshInvalidInputError(`${method}() needs a pipeline: an array of stages`);
}

/**
 * `sp`: the stream processors of an Atlas Stream Processing workspace.
 * Only scripts can call it, so its methods are described once, in src/catalog/methods/streams.ts.
 */
export class Streams extends ApiObject {
  readonly #database: Database;

  constructor(database: Database) {
    super();
    this.#database = database;
  }

  /** Returns a processor by its name, or by its entry in `listStreamProcessors()`. Nothing is sent. */
  getProcessor(name: string | { name: string }): StreamProcessor {
    return new StreamProcessor(this.#database, typeof name === "object" ? name?.name : name);
  }

  async createStreamProcessor(name: string, pipeline: Document[], options?: Document): Promise<StreamProcessor> {
    const processor = new StreamProcessor(this.#database, name);
    requirePipeline("createStreamProcessor", pipeline);
    await this.#database.adminCommand({ createStreamProcessor: name, pipeline, ...options && { options } });
    return processor;
  }

  async process(pipeline: Document[], options?: Document): Promise<StreamSample> {
    requirePipeline("process", pipeline);
    const { name, cursorId } = await this.#database.adminCommand({
      processStreamProcessor: pipeline,
      ...options && { options },
    });
    return new StreamSample(this.#database, { name, cursorId, isTemporary: true });
  }

  async listStreamProcessors(filter: Document | null = null): Promise<Document[]> {
    return (await this.#database.adminCommand({ listStreamProcessors: 1, filter })).streamProcessors ?? [];
  }

  async listConnections(filter: Document | null = null): Promise<Document[]> {
    return (await this.#database.adminCommand({ listStreamConnections: 1, filter })).connections ?? [];
  }

  async listWorkspaceDefaults(): Promise<Document> {
    return await this.#database.adminCommand({ listWorkspaceDefaults: 1 });
  }

  override [DESCRIBE](): string {
    return "Atlas Stream Processing";
  }
}
