import { BULK_FIND_METHODS, BULK_METHODS, BULK_STARTING_METHODS } from "./bulk.ts";
import { CHANGE_STREAM_METHODS } from "./change-stream.ts";
import { latencyStats } from "./latency-stats.ts";
import { COLLECTION_METHODS, DATABASE_METHODS, MONGO_METHODS } from "./naming.ts";
import { SESSION_METHODS } from "./session.ts";
import type { OwnMethods } from "./stand-in.ts";
import { WRITING_METHODS } from "./writes.ts";
import { STREAM_PROCESSOR_METHODS, STREAMS_METHODS } from "./streams.ts";

/** The code of the table's `sandbox` methods, by class. Every cursor also gets the methods that walk it. */
export const OWN_METHODS: Readonly<Record<string, OwnMethods>> = {
  Mongo: MONGO_METHODS,
  Database: DATABASE_METHODS,
  Collection: { ...COLLECTION_METHODS, ...WRITING_METHODS, ...BULK_STARTING_METHODS, latencyStats },
  Bulk: BULK_METHODS,
  BulkFindOp: BULK_FIND_METHODS,
  Session: SESSION_METHODS,
  ChangeStreamCursor: CHANGE_STREAM_METHODS,
  Streams: STREAMS_METHODS,
  StreamProcessor: STREAM_PROCESSOR_METHODS,
};
