import { shellFunction } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import type { ApiProxy, SandboxMethods } from "./api-proxy.ts";
import { BULK_FIND_METHODS, BULK_METHODS, BULK_STARTING_METHODS } from "./bulk.ts";
import { CHANGE_STREAM_METHODS } from "./change-stream.ts";
import { COLLECTION_METHODS, DATABASE_METHODS, MONGO_METHODS } from "./naming.ts";
import { SESSION_METHODS } from "./session.ts";
import { STREAM_PROCESSOR_METHODS, STREAMS_METHODS } from "./streams.ts";
import { WRITING_METHODS } from "./writes.ts";

function pretty<Result>(this: Result): Result {
  return this;
}

/** The result is an array, yet the manual's example chains `.pretty()` on it, as the old shell's cursor allowed. */
const latencyStats = shellFunction("latencyStats", function* (this: ApiProxy, caller, ...args: unknown[]) {
  const entries = yield callHost(caller, this, "latencyStats", args);
  return Object.defineProperty(entries, "pretty", { value: pretty, writable: true, configurable: true });
});

/** The code of the table's `sandbox` methods, by class. Every cursor also gets the methods that walk it. */
export const SANDBOX_METHODS: Readonly<Record<string, SandboxMethods>> = {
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
