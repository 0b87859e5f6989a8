// Documents, updates and stages on their way to the driver, which looks into them as if all were plain objects.
import { type Document, MongoInvalidArgumentError, ObjectId } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf, isDocument } from "../../base/value-kinds.ts";
import type { Context } from "../context.ts";
import { warnOfNestedSorts } from "./key-order.ts";

/** Names what a value is, for an error message, without showing what it holds. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return `${value}`;
  if (Array.isArray(value)) return "an array";
  if (isDocument(value)) return "a document";
  const kind = typeof value === "object" ? bsonTypeOf(value) ?? value.constructor.name : typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

/** Turns a Map into an object, so that its fields can be read and spread. Anything else stays as it is. */
export function plainFields<Value>(value: Value): Value {
  return value instanceof Map ? Object.fromEntries(value) : value;
}

export function idOf(document: Document): unknown {
  return document instanceof Map ? document.get("_id") : document._id;
}

/** Gives a document that the driver may add an `_id` to, without changing the caller's. */
export function insertable(method: string, document: unknown): Document {
  if (!isDocument(document)) {
    const advice = Array.isArray(document) && method === "insertOne" ? ". For several, use insertMany()" : "";
    throw new MongoshInvalidInputError(`${method}() can insert a document, but not ${kindOf(document)}${advice}`);
  }
  const id = idOf(document);
  if (document instanceof Map) {
    // The driver reads the `_id` as a property, but sends only the entries.
    const _id = id === undefined ? new ObjectId() : id;
    // Keep the subclass: a `StoredDocument`, unlike a user's Map, is turned back into a plain object if it is returned.
    return withFixedId(new (document.constructor as MapConstructor)(document).set("_id", _id), _id);
  }
  if (id !== undefined && id !== null) return document;
  const copy = { ...document };
  if (id === null) return withFixedId(copy, null);
  // Where the server is to make the id, `_id: undefined` would be stored as null.
  delete copy._id;
  return copy;
}

/** The driver assigns a new id in place of null, which is a valid `_id`. This property ignores the assignment. */
function withFixedId(document: Document, id: unknown): Document {
  return Object.defineProperty(document, "_id", { get: () => id, set() {}, enumerable: true });
}

/**
 * Turns an update, a stage or a pipeline written with Maps into plain objects, as the driver looks for `$` properties.
 */
export function withPlainOperators<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(withPlainOperators) as Value;
  return value instanceof Map && hasOperators(value) ? Object.fromEntries(value) : value;
}

/** Tells an update, which is made of operators or stages, from a replacement. */
export function hasOperators(update: Document): boolean {
  if (Array.isArray(update)) return true;
  const [first] = update instanceof Map ? update.keys() : Object.keys(update);
  return `${first}`.startsWith("$");
}

/** Update operators, or the stages of a pipeline. */
export type Update = Document | Document[];

/** Readies an update for the driver. */
export function preparedUpdate(context: Context, update: Update): Update {
  const plain = withPlainOperators(update);
  warnOfNestedSorts(context, plain);
  return plain;
}

/** The same, for a method that cannot replace a document. */
export function preparedOperators(context: Context, method: string, update: Update = {}): Update {
  if (!isDocument(update) || hasOperators(update)) return preparedUpdate(context, update);
  throw new MongoInvalidArgumentError(
    `${method}() needs update operators, such as { $set: { … } }, or a pipeline. To replace a document, use ` +
      (method === "findOneAndUpdate" ? "findOneAndReplace()" : "replaceOne()"),
  );
}
