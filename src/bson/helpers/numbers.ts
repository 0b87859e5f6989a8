// The numeric helpers. Where the bson package would wrap, clamp or read garbage as zero, these refuse or warn.
import { BSONError, Decimal128, Double, Int32, Long, Timestamp } from "bson";
import { excerpt, expectType, invalidInput, typeNameOf } from "./arguments.ts";
import { warnOnce } from "../warnings.ts";

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const INTEGER_TYPES = ["undefined", "null", "string", "number", "Long", "Int32"];

/** A finite decimal number as `digits` times ten to the `exponent`, with no zeros at either end of the digits. */
export interface DecimalParts {
  sign: "" | "-";
  digits: string;
  exponent: number;
}

/** Takes decimal text apart, or gives undefined if it is not a finite number. */
export function decimalParts(text: string): DecimalParts | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", power = "0"] = match;
  const all = (whole + fraction).replace(/^0+/, "");
  let end = all.length;
  while (all[end - 1] === "0") end--;
  const exponent = end === 0 ? 0 : Number(power) - fraction.length + all.length - end;
  return { sign: sign === "-" ? "-" : "", digits: all.slice(0, end), exponent };
}

function warnOfFraction(helper: string, value: unknown): void {
  warnOnce(`fraction ${helper}`, `${helper}(${value}) drops the fraction: round the number first to choose how`);
}

function integerOfText(helper: string, text: string): bigint {
  const trimmed = text.trim();
  if (/^(?:-?\d{1,30}|0x[\da-f]{1,30})$/i.test(trimmed)) return BigInt(trimmed);
  const parts = decimalParts(trimmed);
  if (!parts) {
    const message = `${helper}() needs a whole number, but got ${excerpt(text)}`;
    throw text === "" && helper.includes("Long") ? new BSONError(message) : invalidInput(message);
  }
  const { sign, digits, exponent } = parts;
  if (digits.length + exponent > 30) throw invalidInput(`${helper}() cannot hold ${excerpt(text)}: use Decimal128`);
  if (exponent >= 0) return BigInt(sign + (digits || "0") + "0".repeat(exponent));
  warnOfFraction(helper, excerpt(text));
  return BigInt(sign + (digits.slice(0, exponent) || "0"));
}

function integerOfNumber(helper: string, number: number): bigint {
  if (!Number.isFinite(number)) throw invalidInput(`${helper}() needs a whole number, but got ${number}`);
  if (!Number.isInteger(number)) warnOfFraction(helper, number);
  return BigInt(Math.trunc(number));
}

function integerOf(helper: string, value: unknown): bigint {
  if (typeof value === "bigint") return value;
  if (Long.isLong(value)) return value.toBigInt();
  if (typeof value === "string" || typeNameOf(value) === "Decimal128") return integerOfText(helper, String(value));
  return integerOfNumber(helper, Number(value ?? 0));
}

/** Makes a 32-bit integer. */
export function makeInt32(value?: unknown, helper = "Int32"): Int32 {
  if (typeof value === "number" && (value | 0) === value) return new Int32(value);
  const integer = integerOf(helper, value);
  if (BigInt.asIntN(32, integer) === integer) return new Int32(Number(integer));
  throw invalidInput(`${helper}() cannot hold ${integer}, which needs more than 32 bits: use Long("${integer}")`);
}

/** `NumberInt(value)` */
export function makeNumberInt(value?: unknown): Int32 {
  expectType("NumberInt", "a value", value, INTEGER_TYPES);
  return makeInt32(value, "NumberInt");
}

/** Makes a 64-bit integer from one value. */
function longOf(helper: string, value: unknown, unsigned = false): Long {
  if (!unsigned && Number.isSafeInteger(value)) return Long.fromNumber(value as number);
  let integer = integerOf(helper, value);
  const limit = unsigned ? 2n ** 64n : 2n ** 63n;
  const isRounded = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  // As a number literal, the largest 64-bit integer rounds up to `limit`, so take it to mean the largest.
  if (isRounded && integer === limit) integer--;
  if (integer >= limit || integer < (unsigned ? 0n : -limit)) {
    const kind = unsigned ? "an unsigned" : "a signed";
    throw invalidInput(`${helper}() cannot hold ${integer} in ${kind} 64-bit integer: use Decimal128("${integer}")`);
  }
  if (isRounded) {
    warnOnce(
      `rounded ${helper}`,
      `${helper}() got a number beyond 2^53, which JavaScript may have rounded already, and made it ${integer}: ` +
        "put the digits in quotes",
    );
  }
  return Long.fromBigInt(integer, unsigned);
}

/** `Long(value, unsigned)` and `Long(low, high, unsigned)` */
export function makeLong(value?: unknown, highOrUnsigned?: unknown, unsigned?: unknown): Long {
  const isUnsigned = typeof highOrUnsigned === "boolean" ? highOrUnsigned : Boolean(unsigned);
  const isOneValue = highOrUnsigned == null || typeof highOrUnsigned === "boolean";
  if (isOneValue || typeof value === "string" || typeof value === "bigint") return longOf("Long", value, isUnsigned);
  const [low, high] = [value, highOrUnsigned].map((half) => {
    const bits = integerOf("Long", half);
    if (bits >= -(2n ** 31n) && bits < 2n ** 32n) return Number(bits);
    throw invalidInput(`Long(low, high) needs two 32-bit halves, but got ${bits}: pass the whole number alone`);
  });
  return new Long(low, high, isUnsigned);
}

/** `NumberLong(value)` */
export function makeNumberLong(value?: unknown): Long {
  expectType("NumberLong", "a value", value, INTEGER_TYPES);
  return longOf("NumberLong", value);
}

/** The static methods of `Long` that would otherwise wrap or clamp. */
export const CHECKED_LONG_STATICS = {
  fromNumber: (value: number, unsigned?: boolean): Long => longOf("Long.fromNumber", value, unsigned),
  fromInt: (value: number, unsigned?: boolean): Long => longOf("Long.fromInt", value, unsigned),
  fromBigInt: (value: bigint, unsigned?: boolean): Long => longOf("Long.fromBigInt", value, unsigned),
  fromValue: (value: Parameters<typeof Long.fromValue>[0], unsigned?: boolean): Long =>
    typeof value === "object" ? Long.fromValue(value, unsigned) : longOf("Long.fromValue", value, unsigned),
  fromString(text: string, unsignedOrRadix?: boolean | number, radix?: number): Long {
    const unsigned = unsignedOrRadix === true;
    const base = (typeof unsignedOrRadix === "number" ? unsignedOrRadix : radix) ?? 10;
    if (base === 10) return longOf("Long.fromString", text, unsigned);
    return Long.fromStringStrict(text.toLowerCase().replace(/^(-?)0+(?=.)/, "$1"), unsigned, base);
  },
};

/** `Double(value)` */
export function makeDouble(value?: unknown): Double {
  const number = Number(value);
  if (typeof value === "number" || value === undefined) return new Double(number);
  if ((Number.isNaN(number) && String(value) !== "NaN") || (typeof value === "string" && value.trim() === "")) {
    throw invalidInput(
      `Double() needs a number, but got ${typeof value === "string" ? excerpt(value) : typeNameOf(value)}`,
    );
  }
  if (/^-?\d{16,}$/.test(String(value)) && (!Number.isFinite(number) || BigInt(number) !== BigInt(String(value)))) {
    warnOnce("rounded Double", `Double() rounds ${value} to ${number}: use Long or Decimal128 to keep every digit`);
  }
  return new Double(number);
}

/** `NumberDecimal(value)` */
export function makeNumberDecimal(value: unknown = "0"): Decimal128 {
  expectType("NumberDecimal", "a value", value, ["string", "number", "Long", "Int32", "Decimal128"]);
  if (typeof value === "number" && !Number.isSafeInteger(value) && decimalParts(`${value}`)?.digits[15]) {
    warnOnce(
      "rounded NumberDecimal",
      `NumberDecimal() got the number ${value}, which JavaScript may have rounded already: put the digits in quotes`,
    );
  }
  return Decimal128.fromString(String(value));
}

/** `Timestamp(t, i)`, `Timestamp({ t, i })` and `Timestamp(long)` */
export function makeTimestamp(first?: unknown, increment?: unknown): Timestamp {
  expectType("Timestamp", "a time", first, ["undefined", "number", "object"]);
  expectType("Timestamp", "an increment", increment, ["undefined", "number"]);
  const isOneValue = typeof first !== "number" && (increment === undefined || typeNameOf(first) === "object");
  const parts = (isOneValue ? first : { t: first, i: increment ?? 0 }) as { t: number; i: number };
  const timestamp = new Timestamp(parts);
  if (parts != null && !Long.isLong(parts) && (parts.t % 1 !== 0 || parts.i % 1 !== 0)) {
    warnOfFraction("Timestamp", `${parts.t}, ${parts.i}`);
  }
  return timestamp;
}
