import { CHANGE_STREAM_METHODS } from "./change-stream.ts";
import { latencyStats } from "./latency-stats.ts";
import { COLLECTION_METHODS, DATABASE_METHODS, MONGO_METHODS } from "./naming.ts";
import { SESSION_METHODS } from "./session.ts";
import type { OwnMethods } from "./stand-in.ts";

/** The code of the table's `sandbox` methods, by class. Every cursor also gets the methods that walk it. */
export const OWN_METHODS: Readonly<Record<string, OwnMethods>> = {
  Mongo: MONGO_METHODS,
  Database: DATABASE_METHODS,
  Collection: { ...COLLECTION_METHODS, latencyStats },
  Session: SESSION_METHODS,
  ChangeStreamCursor: CHANGE_STREAM_METHODS,
};
