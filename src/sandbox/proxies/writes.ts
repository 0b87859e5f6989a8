// The writes that start in the sandbox: to encode documents once, or to deal with the `_id` of a script's own document.
import { ObjectId } from "bson";
import { isPlainDocument } from "../../bson/encoding/encode.ts";
import { shellFunction } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import type { ApiProxy, SandboxMethods } from "./api-proxy.ts";
import { insertEncoded } from "./encoded-inserts.ts";

type Fields = Record<string, unknown>;

export function ensureId(document: unknown): void {
  if (isPlainDocument(document) && document._id === undefined) Reflect.set(document, "_id", new ObjectId());
}

/** The document of an operation that is just `{ insertOne: { document } }`. */
function insertedBy(operation: unknown): unknown {
  if (!isPlainDocument(operation) || Object.keys(operation).length !== 1) return undefined;
  return isPlainDocument(operation.insertOne) ? operation.insertOne.document : undefined;
}

export const WRITING_METHODS: SandboxMethods = {
  // Gives back the script's own `_id` object, since scripts compare the two, and a decoded copy would not be `==`.
  insertOne: shellFunction("insertOne", function* (this: ApiProxy, caller, ...args: unknown[]) {
    const id = isPlainDocument(args[0]) ? Object.getOwnPropertyDescriptor(args[0], "_id")?.value : undefined;
    const result = (yield callHost(caller, this, "insertOne", args)) as Fields;
    if (typeof id === "object" && id !== null) result.insertedId = id;
    return result;
  }),
  insertMany: shellFunction("insertMany", function* (this: ApiProxy, caller, ...args: unknown[]) {
    return (yield* insertEncoded(caller, this, "insertMany", args[0], args[1])) ??
      (yield callHost(caller, this, "insertMany", args));
  }),
  bulkWrite: shellFunction("bulkWrite", function* (this: ApiProxy, caller, operations: unknown, options?: Fields) {
    // A list with a gap is refused further on. It may be sparse, and too long to walk.
    if (Array.isArray(operations) && !operations.includes(undefined) && !options?.forceServerObjectId) {
      for (const operation of operations) ensureId(operation?.insertOne?.document);
      const result = yield* insertEncoded(caller, this, "bulkWrite", operations.map(insertedBy), options);
      if (result !== undefined) return result;
    }
    return yield callHost(caller, this, "bulkWrite", [operations, options]);
  }),
  // Saving the same object again must replace the document, not add a second.
  save: shellFunction("save", function* (this: ApiProxy, caller, document: Fields, options?: Fields) {
    const result = (yield callHost(caller, this, "save", [document, options])) as Fields;
    // An id that the server has made is not known here.
    if (result.insertedId === undefined) return result;
    if (!(document instanceof Map)) {
      if (document._id === undefined) Reflect.set(document, "_id", result.insertedId);
    } else if (document.get("_id") === undefined) document.set("_id", result.insertedId);
    return result;
  }),
};
