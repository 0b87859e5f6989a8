// The helpers that make binary values. `Buffer.from` skips or stops at bad characters, so text is checked first.
import { Buffer } from "node:buffer";
import { Binary, UUID } from "bson";
import { excerpt, expectType, invalidInput } from "./arguments.ts";

type ErrorMaker = (message: string) => Error;

/** The bytes of base64 text, in either alphabet, with or without padding and white space. */
export function base64Bytes(helper: string, text: string, refuse: ErrorMaker = invalidInput): Buffer {
  const compact = text.replace(/\s/g, "");
  const digits = compact.replace(/={1,2}$/, "");
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) {
    throw refuse(`${helper} needs base64, but got ${excerpt(text)}`);
  }
  return Buffer.from(digits, "base64");
}

function hexBytes(helper: string, text: string): Buffer {
  if (text.length % 2 === 0 && !/[^\da-f]/i.test(text)) return Buffer.from(text, "hex");
  throw invalidInput(`${helper}() needs pairs of hex digits, but got ${excerpt(text)}`);
}

function checkedSubtype(helper: string, subtype: unknown): number {
  const number = Number(subtype ?? 0);
  if ((number & 0xff) === number) return number;
  throw invalidInput(`${helper}() needs a subtype from 0 to 255, but got ${String(subtype)}`);
}

/** `Binary(bytes, subtype)` */
export function makeBinary(bytes?: unknown, subtype?: unknown): Binary {
  const wrong = Array.isArray(bytes)
    ? bytes.findIndex((byte) => !Number.isInteger(+byte) || byte < -128 || byte > 255)
    : -1;
  if (wrong >= 0) {
    throw invalidInput(`Binary() needs bytes, but item ${wrong} is ${String((bytes as unknown[])[wrong])}`);
  }
  return new Binary(bytes as Uint8Array, checkedSubtype("Binary", subtype));
}

/** The bson package takes the bytes of whatever it is given, so a `Float64Array` would become other numbers. */
function vectorItems<Items>(helper: string, items: Items, kinds: string[]): Items {
  if (kinds.includes(Object(items)[Symbol.toStringTag])) return items;
  throw invalidInput(`Binary.${helper}() needs its numbers in a typed array: pass new ${kinds[0]}(numbers)`);
}

/** The static methods of `Binary` that would otherwise misread their input. */
export const CHECKED_BINARY_STATICS = {
  createFromHexString: (hex: string, subtype?: number): Binary =>
    makeBinary(hexBytes("Binary.createFromHexString", hex), subtype),
  createFromBase64: (base64: string, subtype?: number): Binary =>
    makeBinary(base64Bytes("Binary.createFromBase64()", base64), subtype),
  fromFloat32Array: (items: Float32Array): Binary =>
    Binary.fromFloat32Array(vectorItems("fromFloat32Array", items, ["Float32Array"])),
  fromInt8Array: (items: Int8Array): Binary =>
    Binary.fromInt8Array(vectorItems("fromInt8Array", items, ["Int8Array", "Uint8Array"])),
};

/** `BinData(subtype, base64)` */
export function makeBinData(subtype?: unknown, base64?: unknown): Binary {
  expectType("BinData", "a subtype", subtype, ["number"]);
  expectType("BinData", "base64 text", base64, ["string"]);
  return new Binary(base64Bytes("BinData()", base64 as string), checkedSubtype("BinData", subtype));
}

/** `HexData(subtype, hex)` */
export function makeHexData(subtype?: unknown, hex?: unknown): Binary {
  expectType("HexData", "a subtype", subtype, ["number"]);
  expectType("HexData", "hex text", hex, ["string"]);
  return new Binary(hexBytes("HexData", hex as string), checkedSubtype("HexData", subtype));
}

/** `MD5(hex)` */
export function makeMd5(hex?: unknown): Binary {
  expectType("MD5", "hex text", hex, ["string"]);
  return new Binary(hexBytes("MD5", hex as string), Binary.SUBTYPE_MD5);
}

function uuidBytes(helper: string, text: unknown): Uint8Array {
  expectType(helper, "hex text", text, ["undefined", "string"]);
  if (typeof text !== "string") return UUID.generate();
  const hex = text.replaceAll("-", "");
  if (/^[\da-f]{32}$/i.test(hex)) return Buffer.from(hex, "hex");
  throw invalidInput(`${helper}() needs 32 hex digits, with or without dashes, but got ${excerpt(text)}`);
}

/** `UUID(text)`, or a random one. */
export function makeUuid(text?: unknown): Binary {
  return new Binary(uuidBytes("UUID", text), Binary.SUBTYPE_UUID);
}

/** The byte orders in which old drivers stored a UUID: for each stored byte, its index in the standard form. */
export const LEGACY_UUID_ORDERS = {
  LegacyJavaUUID: [7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8],
  LegacyCSharpUUID: [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15],
  LegacyPythonUUID: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
};

/** `LegacyJavaUUID(text)` and its kin. */
export function makeLegacyUuid(helper: keyof typeof LEGACY_UUID_ORDERS, text?: unknown): Binary {
  const bytes = uuidBytes(helper, text);
  return new Binary(LEGACY_UUID_ORDERS[helper].map((from) => bytes[from]), Binary.SUBTYPE_UUID_OLD);
}
