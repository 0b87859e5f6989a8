import { WALKING_INTERNALS, WALKING_METHODS } from "./cursor-walking.ts";
import type { ClassEntry, MethodEntry, Methods } from "./types.ts";

/** The entry of a `watch` method. */
export function watchEntry(summary: string, example: string): MethodEntry {
  return {
    summary,
    example,
    options: {
      fullDocument: '"updateLookup" adds the document to each update; or "whenAvailable", "required"',
      fullDocumentBeforeChange: '"whenAvailable" or "required" adds the document as it was',
      resumeAfter: "A resume token to go on from",
      startAfter: "The same, and the token may be that of an invalidate event",
      startAtOperationTime: "A Timestamp to start from",
      showExpandedEvents: "Includes changes to indexes and collection options",
      maxAwaitTimeMS: "How long tryNext() waits for an event; 1000 by default",
      batchSize: "The most events to fetch at a time",
      collation: "How the pipeline compares strings",
    },
    returns: "ChangeStreamCursor",
  };
}

/** What to do in the place of those methods of a cursor that a stream has not. */
export const STREAM_ALTERNATIVES: Readonly<Record<string, string>> = {
  batchSize: "pass batchSize to watch()",
  maxTimeMS: "pass maxAwaitTimeMS to watch()",
  toArray: "it has no last event, so read with tryNext() until that gives null",
  objsLeftInBatch: "tryNext() gives null when no event is left",
  isExhausted: "use isClosed()",
};

function ofStream(summary: string, example: string): MethodEntry {
  return { summary, example, runs: "sandbox" };
}

const STREAM_METHODS: Methods = {
  hasNext: ofStream("Waits for an event, and gives false if the stream ends first", "stream.hasNext()"),
  next: ofStream("Waits for the next event, and gives it", "stream.next()"),
  tryNext: ofStream("Gives the next event if one comes within maxAwaitTimeMS, or else null", "stream.tryNext()"),
  forEach: ofStream("Calls a function with each event, until it returns false", "db.orders.watch().forEach(printjson)"),
  itcount: ofStream("Reads the events that have happened so far, and counts them", "stream.itcount()"),
  isClosed: ofStream("Tells whether the stream has ended", "while (!stream.isClosed()) printjson(stream.tryNext())"),
  getResumeToken: ofStream(
    "Gives the token for a stream that starts right after the last event that was read",
    "db.orders.watch([], { resumeAfter: stream.getResumeToken() })",
  ),
  ...Object.fromEntries(
    Object.entries(STREAM_ALTERNATIVES).map(([name, alternative]) => [
      name,
      { ...ofStream(`Not for a change stream: ${alternative}`, `stream.${name}()`), deprecated: true },
    ]),
  ),
};

export const CHANGE_STREAM_CLASS: ClassEntry = {
  summary: "The changes to a collection, a database or a deployment, as they happen",
  methods: { ...WALKING_METHODS, ...STREAM_METHODS },
  readOnly: "all",
  internals: WALKING_INTERNALS,
  isCursor: true,
};
