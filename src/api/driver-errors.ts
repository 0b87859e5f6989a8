// Rewords the errors of the driver and the bson package whose messages are misleading.
import { MongoServerError } from "mongodb";

/** The bson package encodes into a buffer of 17 MiB, and reports running past its end in these words. */
const PAST_THE_END = /out of range.*<= 178257\d\d|offset is out of bounds/i;

/** Gives the error, whose message now names the cause. */
export function withTrueCause(error: unknown): unknown {
  if (error instanceof RangeError && PAST_THE_END.test(error.message)) {
    error.message = "The document or command is too large: MongoDB takes at most 16 MiB. Split the data up";
  } else if (error instanceof MongoServerError && error.originalError instanceof MongoServerError) {
    // The driver blames `retryWrites` for every IllegalOperation of a write, such as a transaction on a lone server.
    error.message = error.originalError.message;
  }
  return error;
}
