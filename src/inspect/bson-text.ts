// BSON values are told apart by `_bsontype`, so this serves any copy of the bson package and loads none.
import type { Binary, BSONRegExp, Code, DBRef, Int32, Long, ObjectId, Timestamp } from "bson";
import { NO_LIMITS, NODE_HOOK } from "./hooks.ts";
import { printsWhole } from "./mark.ts";
import { quote } from "./quote.ts";

/** Any value of the BSON library. */
export interface BsonValue {
  _bsontype: string;
}

/** How the arguments inside a BSON value's text are printed. */
export interface ArgumentPrinter {
  show(value: unknown): string;
  stylize(text: string, style: "regexp"): string;
}

/** The exact digits of a `Long`. Its own `toString` is slow. */
export function longDigits(long: Long): string {
  const { low, high, unsigned } = long;
  if (high < 0x200000 && high >= (unsigned ? 0 : -0x1fffff)) return String(high * 2 ** 32 + (low >>> 0));
  return String(BigInt(unsigned ? high >>> 0 : high) << 32n | BigInt(low >>> 0));
}

/** The dashed form of a binary value that is a UUID. */
export function uuidText(binary: Binary): string | undefined {
  if (binary.sub_type !== 4 || binary.position !== 16) return undefined;
  return binary.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** The call that makes a vector, unless its bytes are not those of one. */
function vectorText(binary: Binary, printer: ArgumentPrinter): string | undefined {
  const literal = (type: string, items: Iterable<number>) => `new ${type}(${printer.show([...items])})`;
  const [type, padding] = binary.buffer;
  if (binary.position < 2) return undefined;
  try {
    if (type === 0x03) return `Binary.fromInt8Array(${literal("Int8Array", binary.toInt8Array())})`;
    if (type === 0x27) return `Binary.fromFloat32Array(${literal("Float32Array", binary.toFloat32Array())})`;
    if (type !== 0x10) return undefined;
    const rest = padding === 0 ? "" : `, ${padding}`;
    return `Binary.fromPackedBits(${literal("Uint8Array", binary.toPackedBits())}${rest})`;
  } catch {
    return undefined;
  }
}

function binaryText(binary: Binary, printer: ArgumentPrinter): string {
  const uuid = uuidText(binary);
  if (uuid !== undefined) return `UUID('${uuid}')`;
  if (binary.sub_type === 5) return `MD5('${binary.toString("hex")}')`;
  return (binary.sub_type === 9 ? vectorText(binary, printer) : undefined) ??
    `Binary.createFromBase64(${printer.show(binary.toString("base64"))}, ${printer.show(binary.sub_type)})`;
}

function codeText({ code, scope }: Code, printer: ArgumentPrinter): string {
  const source = printer.show(code);
  if (!source.includes("\n")) return `Code(${source}${scope == null ? "" : `, ${printer.show(scope)}`})`;
  return `Code(\n${source}${scope == null ? "\n" : `,\n${printer.show(scope)}`})`;
}

function referenceText({ collection, oid, db, fields }: DBRef, printer: ArgumentPrinter): string {
  const parts: unknown[] = [collection, oid];
  if (db) parts.push(db);
  if (Object.keys(fields).length > 0) parts.push(fields);
  return `DBRef(${parts.map((part) => printer.show(part)).join(", ")})`;
}

/** The shell's text for a BSON value: a call that makes it again. Undefined for a type that is not known. */
export function bsonText(value: BsonValue, printer: ArgumentPrinter): string | undefined {
  const type = value._bsontype;
  switch (type) {
    case "ObjectId":
      // Old scripts replace `toString`, to have it give `ObjectId("…")`.
      return `ObjectId(${printer.show((value as ObjectId).toHexString())})`;
    case "Decimal128":
      return `${type}(${printer.show(value.toString())})`;
    case "Long": {
      const long = value as Long;
      return `Long(${printer.show(longDigits(long))}${long.unsigned ? `, ${printer.show(true)}` : ""})`;
    }
    case "Int32":
    case "Double":
    case "BSONSymbol":
      return `${type}(${printer.show((value as Int32).value)})`;
    case "Timestamp": {
      const { high, low } = value as Timestamp;
      return `Timestamp({ t: ${printer.show(high >>> 0)}, i: ${printer.show(low >>> 0)} })`;
    }
    case "MinKey":
    case "MaxKey":
      return `${type}()`;
    case "BSONRegExp": {
      const { pattern, options } = value as BSONRegExp;
      return `BSONRegExp(${printer.stylize(quote(pattern), "regexp")}, ${printer.stylize(quote(options), "regexp")})`;
    }
    case "Binary":
      return binaryText(value as Binary, printer);
    case "Code":
      return codeText(value as Code, printer);
    case "DBRef":
      return referenceText(value as DBRef, printer);
  }
}

function inspectBson(
  this: BsonValue,
  _depth?: number,
  options?: Partial<ArgumentPrinter>,
  inspect: (value: unknown, options: unknown) => string = (value) =>
    typeof value === "string" ? quote(value) : JSON.stringify(value),
): string | undefined {
  const settings = printsWhole(this) ? { ...options, ...NO_LIMITS } : options;
  return bsonText(this, { show: (part) => inspect(part, settings), stylize: options?.stylize ?? ((text) => text) });
}

/** Makes `util.inspect` and `Deno.inspect` give the shell's text for all values of one copy of the BSON library. */
export function installBsonPrinting(library: { BSONValue: { prototype: object } }): void {
  const hook = { value: inspectBson, writable: true, configurable: true };
  Object.defineProperty(library.BSONValue.prototype, NODE_HOOK, hook);
}
