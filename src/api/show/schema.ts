// The fields of a collection, from a sample.
import { parseSchema, type SchemaField, type SchemaType } from "mongodb-schema";
import type { FieldShare, SchemaSummary, TypeShare } from "../../inspect/show/schema.ts";
import { SCOPE } from "../api-object.ts";
import type { Database } from "../database/database.ts";
import { existingCollection } from "./existing.ts";

const SAMPLE_SIZE = 1000;

/** The names of mongodb-schema's types that differ from those of `$type` by more than their first letter. */
const TYPE_NAMES: ReadonlyMap<string, string> = new Map(Object.entries({
  Document: "object",
  Int32: "int",
  Decimal128: "decimal",
  Boolean: "bool",
  Binary: "binData",
  BSONRegExp: "regex",
  BSONSymbol: "symbol",
  Code: "javascript",
  CodeWScope: "javascriptWithScope",
  DBRef: "DBRef",
}));

/**
 * mongodb-schema takes a field named `_bsontype` for the type of its document, so this is appended to that name for it.
 * No stored name can hold a zero byte.
 */
const ESCAPE = "\0";

function withEscapedBsontype<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(withEscapedBsontype) as Value;
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).map((
      [name, inner],
    ) => [name === "_bsontype" ? name + ESCAPE : name, withEscapedBsontype(inner)]),
  ) as Value;
}

function typeShare(type: SchemaType): TypeShare {
  const { name } = type;
  const share: TypeShare = { type: TYPE_NAMES.get(name) ?? name[0].toLowerCase() + name.slice(1), count: type.count };
  if ("fields" in type) share.fields = type.fields.map(fieldShare);
  if ("lengths" in type) {
    const lengths = type.lengths.toSorted((one, other) => one - other);
    Object.assign(share, { elements: type.types.map(typeShare), lengths: [lengths[0], lengths.at(-1)] });
  }
  return share;
}

function fieldShare({ name, count, types }: SchemaField): FieldShare {
  // mongodb-schema ends the list with the documents that lack the field, as a type.
  const isAlwaysThere = types.reduce((sum, type) => sum + type.count, 0) === count;
  const present = isAlwaysThere ? types : types.slice(0, -1);
  return { name: name.replace(ESCAPE, ""), count, types: present.map(typeShare) };
}

export async function sampleSchema(database: Database, name?: unknown): Promise<SchemaSummary> {
  const collection = await existingCollection(database, "schema", name);
  const scope = database[SCOPE];
  // Unpromoted, an int and a double can be told apart.
  const options = scope.options({ promoteValues: false, bsonRegExp: true, allowDiskUse: true });
  await using sample = scope.driverDb(database.getName()).collection(collection.getName())
    .aggregate([{ $sample: { size: SAMPLE_SIZE } }], options);
  const { count, fields } = await parseSchema(sample.map(withEscapedBsontype), { storeValues: false });
  return {
    namespace: collection.getFullName(),
    sampled: count,
    isWhole: count < SAMPLE_SIZE,
    fields: fields.map(fieldShare),
  };
}
