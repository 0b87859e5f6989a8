// Keeps all that the server says of the failed writes of `Mongo.bulkWrite()`.
//
// The driver drops why a document is invalid. It forgets failed writes if the write concern is also unmet, and then goes
// on with ordered writes. It reads each reply in one method, which is wrapped here.
// Calls that bring no `FailureLog` are left as they are.
import { type Document, MongoClientBulkWriteError, MongoError, MongoWriteConcernError } from "mongodb";
import internals from "mongodb/lib/operations/client_bulk_write/results_merger.js";
import { type BulkReplies, prototypeOf, type ResultsMerger } from "./internals.ts";

/** The key of a `FailureLog` among the driver's options. */
export const FAILURE_LOG: unique symbol = Symbol("failure log");

function failureOf({ code, errmsg, errInfo }: Document): { code: number; message: string; errInfo?: Document } {
  return { code, message: errmsg, ...errInfo && { errInfo } };
}

/** What has gone wrong in the commands of one `bulkWrite()`. */
export class FailureLog {
  readonly #writeErrors: MongoClientBulkWriteError["writeErrors"] = new Map();
  readonly #writeConcernErrors: Document[] = [];
  #unlistedCount = 0;
  #answeredCount = 0;
  #merger: ResultsMerger | undefined;

  get hasFailedWrites(): boolean {
    return this.#writeErrors.size > 0;
  }

  /** Gives the same replies, and notes the failures among them as they are read. */
  watch(merger: ResultsMerger, replies: BulkReplies): BulkReplies {
    this.#merger = merger;
    return Object.create(null, {
      response: { get: () => replies.response },
      operations: { get: () => replies.operations },
      [Symbol.asyncIterator]: { value: () => this.#read(replies, merger.currentBatchOffset) },
    });
  }

  /** Puts what is known into the error that ended the call. */
  complete(error: unknown): void {
    const partialResult = this.#merger?.bulkWriteResult;
    const found = { writeErrors: this.#writeErrors, writeConcernErrors: this.#writeConcernErrors, partialResult };
    if (error instanceof MongoClientBulkWriteError) {
      Object.assign(error, found);
      if (this.#unlistedCount > 0) {
        error.message += ` ${this.#unlistedCount} more writes failed than writeErrors lists.`;
      }
      // Without its cause's labels, withTransaction() would not try again after a write conflict.
      for (const label of error.cause instanceof MongoError ? error.cause.errorLabels : []) error.addErrorLabel(label);
    } else if (error instanceof MongoError && this.#answeredCount > 0) Object.assign(error, found);
  }

  async *#read(replies: BulkReplies, offset: number): AsyncGenerator<Document> {
    const note = (reply: Document): void =>
      void (reply.ok || this.#writeErrors.set(reply.idx + offset, failureOf(reply)));
    try {
      for await (const reply of replies) {
        note(reply);
        yield reply;
      }
      this.#answeredCount++;
    } catch (error) {
      if (error instanceof MongoWriteConcernError) {
        const { cursor, nErrors, writeConcernError } = error.result as Document;
        const before = this.#writeErrors.size;
        cursor.firstBatch.forEach(note);
        // The rest of a reply of over 16 MiB is in a cursor that the driver has let go of.
        this.#unlistedCount += Number(nErrors) - (this.#writeErrors.size - before);
        this.#writeConcernErrors.push(failureOf(writeConcernError));
        this.#answeredCount++;
      }
      throw error;
    }
  }
}

const prototype = prototypeOf<ResultsMerger>(internals, "ClientBulkWriteResultsMerger", "merge");
const { merge } = prototype;
prototype.merge = async function (replies) {
  const log = this.options[FAILURE_LOG] as FailureLog | undefined;
  if (log === undefined) return await merge.call(this, replies);
  const result = await merge.call(this, log.watch(this, replies));
  if (!(this.options.ordered && log.hasFailedWrites)) return result;
  throw new MongoClientBulkWriteError({ message: "An ordered bulkWrite() has stopped at a write that failed." });
};
