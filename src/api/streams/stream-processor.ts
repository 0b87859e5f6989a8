import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { ApiObject, DESCRIBE } from "../api-object.ts";
import type { Database } from "../database/database.ts";
import { StreamSample } from "./stream-sample.ts";

/**
 * A named pipeline that runs in a stream processing workspace.
 * Only scripts can call it, so its methods are described once, in src/catalog/methods/streams.ts.
 */
export class StreamProcessor extends ApiObject {
  readonly name: string;
  readonly #database: Database;

  constructor(database: Database, name: string) {
    super();
    if (typeof name !== "string" || name.trim() === "") {
      throw new MongoshInvalidInputError("A stream processor's name is a string that is not empty");
    }
    this.name = name;
    this.#database = database;
  }

  async start(options?: Document): Promise<Document> {
    return await this.#run("startStreamProcessor", options);
  }

  async stop(options?: Document): Promise<Document> {
    return await this.#run("stopStreamProcessor", options);
  }

  async drop(options?: Document): Promise<Document> {
    return await this.#run("dropStreamProcessor", options);
  }

  async stats(options?: Document): Promise<Document> {
    return await this.#run("getStreamProcessorStats", options);
  }

  async modify(pipelineOrChanges: Document[] | Document, options?: Document): Promise<Document> {
    if (Array.isArray(pipelineOrChanges)) {
      return await this.#run("modifyStreamProcessor", { ...options, pipeline: pipelineOrChanges });
    }
    if (typeof pipelineOrChanges !== "object" || pipelineOrChanges === null || options !== undefined) {
      throw new MongoshInvalidInputError("modify() takes a pipeline and options, or one document with all the changes");
    }
    return await this.#run("modifyStreamProcessor", pipelineOrChanges);
  }

  /** Returns a sample of its output from now on. The shell prints it. */
  async sample(options?: Document): Promise<StreamSample> {
    const { cursorId } = await this.#run("startSampleStreamProcessor", options);
    return new StreamSample(this.#database, { name: this.name, cursorId, isTemporary: false });
  }

  async #run(command: string, fields?: Document): Promise<Document> {
    return await this.#database.adminCommand({ [command]: this.name, ...fields });
  }

  override [DESCRIBE](): string {
    return `Atlas Stream Processor: ${this.name}`;
  }
}
