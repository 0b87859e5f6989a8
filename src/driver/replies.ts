import { BSON } from "mongodb";
import type { Reply } from "./internals.ts";

/** Whether a command that has succeeded as a whole lists writes that failed. */
export function hasWriteErrors(reply: unknown): boolean {
  const fields = reply as Reply;
  return fields.has("writeErrors") || Boolean(fields.get("nErrors", BSON.BSONType.int));
}
