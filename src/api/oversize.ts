/** The BSON library encodes into a buffer of 17 MiB, and reports running past its end in these words. */
const PAST_THE_END = /out of range.*<= 178257\d\d|offset is out of bounds/i;

/** Gives the error, which now names the cause if that is a document too large to encode. */
export function explainOversize(error: unknown): unknown {
  if (error instanceof RangeError && PAST_THE_END.test(error.message)) {
    error.message = "The document or command is too large: MongoDB takes at most 16 MiB. Split the data up";
  }
  return error;
}
