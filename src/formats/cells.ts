// The text of one value in a csv or table cell.
import type { Binary, ObjectId } from "bson";
import { Buffer } from "node:buffer";
import { bsonTypeOf, isNumeric } from "../base/value-kinds.ts";
import { uuidText } from "../inspect/bson-text.ts";
import { isoText } from "../inspect/dates.ts";
import { EjsonWriter } from "../bson/ejson/writer.ts";

const json = new EjsonWriter({ relaxed: true, numberKeys: true, keepsTypes: true });

/** Scalars as people write them, with every digit; everything else as relaxed Extended JSON. */
export function cellText(value: unknown): string {
  if (typeof value === "string") return value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return isoText(value.getTime());
  const type = bsonTypeOf(value);
  if (type === "ObjectId") return (value as ObjectId).toHexString();
  if (Object.is(value, -0)) return "-0";
  if (isNumeric(value) || type === "BSONSymbol") return String(value);
  if (type === "Binary") return uuidText(value as Binary) ?? (value as Binary).toString("base64");
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  return json.write(value) ?? String(value);
}
