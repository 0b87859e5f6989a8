// How `Long` and `Decimal128` convert to primitives for `<`, `+` and so on. By default they become strings, so that 10
// < 9 and 5 + 1 is "51".
import { Decimal128, Long } from "bson";
import { longDigits } from "../../inspect/bson-text.ts";
import { typeNameOf } from "./arguments.ts";
import { decimalParts, makeLong } from "./numbers.ts";
import { warnOnce } from "../warnings.ts";

type Primitive = string | number | bigint;
type Method = (...args: unknown[]) => unknown;

const OTHER_NUMBERS = ["bigint", "Int32", "Double", "Decimal128"];
const originalFromValue = Long.fromValue;

/**
 * The methods of `Long` read their operand with this. The bson package takes a BigInt or another BSON number for zero,
 * and drops a fraction without a word.
 */
function longFromValue(value: Parameters<typeof Long.fromValue>[0], unsigned?: boolean): Long {
  const hasFraction = typeof value === "number"
    ? !Number.isInteger(value)
    : typeof value === "string" && value.includes(".");
  return hasFraction || OTHER_NUMBERS.includes(typeNameOf(value))
    ? makeLong(value, unsigned)
    : originalFromValue(value, unsigned);
}

/** The methods of `Long` that can overflow, each with its result in floating point. */
const ARITHMETIC = {
  add: (left: number, right: number) => left + right,
  subtract: (left: number, right: number) => left - right,
  multiply: (left: number, right: number) => left * right,
  negate: (left: number) => -left,
};
/**
 * Methods of the bson package that call those above and rely on their wrapping around, so no warning is due inside
 * them.
 */
const WRAPPING_ON_PURPOSE: readonly (readonly [owner: object, method: string])[] = [
  ...["compare", "divide", "modulo", "toString"].map((name) => [Long.prototype, name] as const),
  ...["fromNumber", "fromString", "fromStringStrict"].map((name) => [Long, name] as const),
  ...["fromString", "fromStringWithRounding"].map((name) => [Decimal128, name] as const),
  [Decimal128.prototype, "toString"],
];

let bsonCallDepth = 0;

function callInsideBson(method: Method, receiver: unknown, args: unknown[]): unknown {
  bsonCallDepth++;
  try {
    return Reflect.apply(method, receiver, args);
  } finally {
    bsonCallDepth--;
  }
}

function warnOfOverflows(): void {
  for (const [owner, name] of WRAPPING_ON_PURPOSE) {
    const method = Reflect.get(owner, name);
    Reflect.set(owner, name, function (this: unknown, ...args: unknown[]) {
      return callInsideBson(method, this, args);
    });
  }
  for (const [name, estimate] of Object.entries(ARITHMETIC)) {
    const method = Reflect.get(Long.prototype, name);
    Reflect.set(Long.prototype, name, function (this: Long, given: Long | number = 0) {
      if (bsonCallDepth > 0) return method.call(this, given);
      const operand = Long.isLong(given) ? given : Long.fromValue(given);
      const result = callInsideBson(method, this, [operand]) as Long;
      // Wrapping changes a result by 2^64 at least, and rounding by far less.
      if (Math.abs(estimate(this.toNumber(), operand.toNumber()) - result.toNumber()) > 2 ** 63) {
        warnOnce(
          "Long overflow",
          `${name}() on Long('${longDigits(this)}') does not fit 64 bits, and has wrapped around to ` +
            `${longDigits(result)}: calculate with toBigInt() to keep every digit`,
        );
      }
      return result;
    });
  }
}

/** Beyond 2^53 a BigInt compares exactly, keeps its digits in text, and throws when mixed with a number. */
function longToPrimitive(this: Long, hint: string): Primitive {
  if (hint === "string") return longDigits(this);
  const number = this.toNumber();
  return Number.isSafeInteger(number) ? number : this.toBigInt();
}

/** A divisor that converts to a BigInt makes `/` drop the remainder, where a smaller one gives a fraction. */
export function warnIfIntegerDivision(divisor: object): void {
  const convert = divisor instanceof Long ? longToPrimitive : divisor instanceof Decimal128 && decimalToPrimitive;
  if (!convert || typeof Reflect.apply(convert, divisor, ["number"]) !== "bigint") return;
  warnOnce(
    "integer division",
    `${divisor} is too large for a number, so / divides by it as a BigInt, and drops any remainder: ` +
      "write Number(a) / Number(b) for a fraction, or a.div(b) on a Long for a whole quotient",
  );
}

function decimalToPrimitive(this: Decimal128, hint: string): Primitive {
  const text = this.toString();
  if (hint === "string") return text;
  const number = Number(text);
  const parts = decimalParts(text);
  if (!parts) return number;
  const isLargeInteger = parts.exponent >= 0 && !Number.isSafeInteger(number);
  if (hint === "default") {
    // `+` does not say whether it adds or joins, so a number will do only if its text is the same.
    if (isLargeInteger && /^-?\d+$/.test(text)) return BigInt(text);
    if (String(number) === text) return number;
    warnOnce(
      "decimal plus",
      `+ and == treat Decimal128('${text}') as text, to keep its digits: ` +
        "use Number(value) to calculate with it, or value.toString() for its text",
    );
    return text;
  }
  const nearest = decimalParts(String(number));
  if (nearest?.digits === parts.digits && nearest.exponent === parts.exponent) return number;
  if (isLargeInteger) return BigInt(parts.sign + parts.digits) * 10n ** BigInt(parts.exponent);
  warnOnce(
    "decimal rounded",
    `Decimal128('${text}') was rounded to ${number} for JavaScript: calculate on the server to keep every digit`,
  );
  return number;
}

/**
 * Makes comparison and arithmetic on this realm's `Long` and `Decimal128` values either exact, or else warn or throw.
 */
export function installOperators(): void {
  const method = (value: unknown) => ({ value, writable: true, configurable: true });
  Object.defineProperty(Long.prototype, Symbol.toPrimitive, method(longToPrimitive));
  Object.defineProperty(Decimal128.prototype, Symbol.toPrimitive, method(decimalToPrimitive));
  if (Long.fromValue !== longFromValue) warnOfOverflows();
  Long.fromValue = longFromValue;
}
