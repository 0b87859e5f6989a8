import { BSON } from "mongodb";

/** A reply as `Server.command` gives it: not yet decoded. */
interface UndecodedReply {
  has(field: string): boolean;
  get(field: string, type: number): unknown;
}

/** Whether a command that has succeeded as a whole lists writes that failed. */
export function hasWriteErrors(reply: unknown): boolean {
  const fields = reply as UndecodedReply;
  return fields.has("writeErrors") || Boolean(fields.get("nErrors", BSON.BSONType.int));
}
