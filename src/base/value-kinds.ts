// Tells kinds of values apart without the BSON library, of which the sandbox and the driver each have a copy.

/** The BSON type of a value. A document's own field of that name is only data. */
export function bsonTypeOf(value: unknown): string | undefined {
  const isInstance = typeof value === "object" && value !== null && !Object.hasOwn(value, "_bsontype");
  return isInstance ? (value as { _bsontype?: string })._bsontype : undefined;
}

/** Whether BSON stores the value as a document: an object or a Map. */
// deno-lint-ignore no-explicit-any
export function isDocument(value: unknown): value is { [field: string]: any } {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return bsonTypeOf(value) === undefined &&
    !(value instanceof Date || value instanceof RegExp || value instanceof Uint8Array);
}

/** Whether all that it holds is in its own fields: it is no Map, and no instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

const NUMBER_TYPES: ReadonlySet<string | undefined> = new Set(["Int32", "Long", "Double", "Decimal128"]);

/** Whether a value is a number of any type, JavaScript's or BSON's. */
export function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint" || NUMBER_TYPES.has(bsonTypeOf(value));
}
