// Readies the writes of `Mongo.bulkWrite()`, of which the driver checks little.
import { type ClientBulkWriteModel, Code, type Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import type { Context } from "../context.ts";
import { idOf, insertable } from "../arguments/documents.ts";
import { convertOptions, warnOfUnknownOptions } from "../arguments/options.ts";
import { requireArray } from "../arguments/checks.ts";
import { UNDEFINED_AS_NULL } from "../guards/undefined-filter.ts";
import { prepareStatement } from "../bulk/batches.ts";

/** The fields that each kind of write must have. */
const NEEDED_FIELDS: ReadonlyMap<string, string[]> = new Map([
  ["insertOne", ["document"]],
  ["updateOne", ["filter", "update"]],
  ["updateMany", ["filter", "update"]],
  ["replaceOne", ["filter", "replacement"]],
  ["deleteOne", ["filter"]],
  ["deleteMany", ["filter"]],
]);

/**
 * The driver encodes these writes without the client's BSON options, and so leaves out undefined values and functions:
 * the filter `{ _id: undefined }` would match everything. This gives the value as every other method sends it.
 */
function withExplicitValues(value: unknown, ignoreUndefined: boolean, ancestors: unknown[] = []): unknown {
  if (value === undefined) return ignoreUndefined ? value : UNDEFINED_AS_NULL;
  const own = typeof (value as Document | null)?.toBSON === "function" ? (value as Document).toBSON() : value;
  if (typeof own === "function") return new Code(own);
  // The encoder has the error for a value that holds itself.
  if (!(isDocument(own) || Array.isArray(own)) || ancestors.includes(value)) return value;
  const path = [...ancestors, value];
  const inner = (field: unknown): unknown => withExplicitValues(field, ignoreUndefined, path);
  if (Array.isArray(own)) return own.map(inner);
  const entries = (own instanceof Map ? [...own] : Object.entries(own)).map(([key, field]) =>
    [key, inner(field)] as const
  );
  return own instanceof Map ? new (own.constructor as MapConstructor)(entries) : Object.fromEntries(entries);
}

/** Takes a copy that `withExplicitValues` has made. An undefined `_id` asks for a new one, and is not to be sent as null. */
function insertableCopy(document: Document): Document {
  if (idOf(document) === UNDEFINED_AS_NULL) {
    if (document instanceof Map) document.delete("_id");
    else delete document._id;
  }
  return insertable("bulkWrite", document);
}

/** The driver would send a write that it does not know as `{}`. */
function checkWrite(write: Document, index: number): void {
  const needed = NEEDED_FIELDS.get(write?.name);
  if (needed === undefined || typeof write.namespace !== "string") {
    const names = [...NEEDED_FIELDS.keys()].join(", ");
    throw new MongoshInvalidInputError(
      `Write ${index} of bulkWrite() needs a namespace, as in "shop.orders", and a name: ${names}`,
    );
  }
  const missing = needed.find((field) =>
    !isDocument(write[field]) && !(field === "update" && Array.isArray(write[field]))
  );
  if (missing === undefined) return;
  throw new MongoshInvalidInputError(`Write ${index} of bulkWrite(), ${write.name}, needs a document as "${missing}"`);
}

/** Checks all the writes before any is sent, and gives copies that the driver sends as they are meant. */
export function preparedWrites(
  context: Context,
  writes: readonly ClientBulkWriteModel[],
  ignoreUndefined: boolean,
): ClientBulkWriteModel[] {
  requireArray("bulkWrite", "writes", writes);
  return Array.from<Document, ClientBulkWriteModel>(writes, (given, index) => {
    checkWrite(given, index);
    warnOfUnknownOptions(context, "bulkWrite", given, "name namespace document filter update replacement");
    const write = withExplicitValues(convertOptions(context, given), ignoreUndefined) as Document;
    if (write.name === "insertOne") write.document = insertableCopy(write.document);
    prepareStatement(context, write.name, write);
    return write as ClientBulkWriteModel;
  });
}
