// When the counts of a bulk write that has failed are only a lower bound of what it has done.
import {
  type Document,
  type MongoBulkWriteError,
  MongoNetworkError,
  MongoOperationTimeoutError,
  type WriteError,
} from "mongodb";
import type { Scope } from "../scope.ts";

/**
 * MaxTimeMSExpired, WriteResultsUnavailable and Interrupted. A mongos reports them for writes that may have been done.
 */
const UNKNOWN_OUTCOMES: ReadonlySet<number> = new Set([50, 83, 11601]);

/** A write to many documents that fails half way counts none of those that it has changed. */
function mayBeHalfDone({ code, err: { op } }: WriteError): boolean {
  const { q, multi, limit } = op as Document ?? {};
  return UNKNOWN_OUTCOMES.has(code) || (q !== undefined && (multi === true || limit === 0));
}

/**
 * A command that fails as a whole, as on `maxTimeMS`, does not say which of its writes were done, and the driver
 * counts none of them. This says so in the error of a bulk write that has ended with `cause`, an error or a reply.
 */
export function noteWholeFailure(scope: Scope, error: Error, cause: unknown): void {
  const wasSent = (cause as Document | undefined)?.ok === 0 || cause instanceof MongoNetworkError ||
    cause instanceof MongoOperationTimeoutError;
  // A failure in a transaction undoes all its writes, so nothing is in doubt.
  if (!wasSent || scope.inTransaction) return;
  error.message += `${error.message.endsWith(".") ? "" : "."} The bulk write failed as a whole, ` +
    "so its counts are a lower bound: more of its writes may have been done";
  Object.assign(error, { countsAreLowerBound: true });
}

/** The same for the bulk write of a collection, whose result is marked too. */
export function noteLowerBound(scope: Scope, error: MongoBulkWriteError): void {
  noteWholeFailure(scope, error, error.errorResponse);
  if ("countsAreLowerBound" in error || (!scope.inTransaction && error.result.getWriteErrors().some(mayBeHalfDone))) {
    for (const marked of [error, error.result]) Object.assign(marked, { countsAreLowerBound: true });
  }
}
