// deno-lint-ignore-file no-control-regex
// The text of one value in a csv or table cell.
import type { Binary } from "bson";
import { type BsonValue, uuidText } from "../bson-text.ts";
import { isoText } from "../dates.ts";
import { EjsonWriter } from "../ejson-writer.ts";
import { escapeCharacter } from "../quote.ts";

const NUMBER_TYPES = new Set(["Long", "Int32", "Double", "Decimal128"]);
/** Control characters, and the marks that reorder or break the rest of a line. */
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;
const json = new EjsonWriter({ relaxed: true });

/** The BSON type of a value. A document's own field of that name is only data. */
export function bsonTypeOf(value: unknown): string | undefined {
  const isInstance = typeof value === "object" && value !== null && !Object.hasOwn(value, "_bsontype");
  return isInstance ? (value as BsonValue)._bsontype : undefined;
}

/** Whether the value is a number of any type. */
export function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint" || NUMBER_TYPES.has(bsonTypeOf(value) ?? "");
}

/** Scalars as people write them, with every digit; everything else as relaxed Extended JSON. */
export function cellText(value: unknown): string {
  if (typeof value === "string") return value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return isoText(value.getTime());
  const type = bsonTypeOf(value);
  if (isNumeric(value) || type === "ObjectId" || type === "BSONSymbol") return String(value);
  if (type === "Binary") return uuidText(value as Binary) ?? (value as Binary).toString("base64");
  return json.write(value) ?? String(value);
}

/** Spells out the characters that a terminal would act on. */
export function visibleText(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}
