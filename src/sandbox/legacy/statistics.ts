// Array.sum, Array.avg and Array.stdDev. JavaScript's operators would round a Decimal128 or a large Long.
import { Decimal128, Long } from "bson";
import { typeNameOf } from "../../bson/helpers/arguments.ts";

/** `units` times ten to the `exponent`. */
interface Exact {
  units: bigint;
  exponent: number;
}

const FINITE = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/i;
const LONGER_THAN_A_DOUBLE = ["Long", "Decimal128"];
const NUMBERS = [...LONGER_THAN_A_DOUBLE, "number", "bigint", "Int32", "Double"];
/** More digits than a Decimal128 has, so that a quotient is rounded only once. */
const QUOTIENT_DIGITS = 50;

/** The items on one scale, if some of them need that and all are finite numbers. */
function exactItems(list: unknown[]): Exact[] | undefined {
  if (!list.some((item) => LONGER_THAN_A_DOUBLE.includes(typeNameOf(item)))) return undefined;
  const items: Exact[] = [];
  for (const item of list) {
    const match = NUMBERS.includes(typeNameOf(item)) && FINITE.exec(String(item));
    if (!match) return undefined;
    const [, whole, fraction = "", power = "0"] = match;
    items.push({ units: BigInt(whole + fraction), exponent: Number(power) - fraction.length });
  }
  const least = items.reduce((found, { exponent }) => Math.min(found, exponent), 0);
  return items.map(({ units, exponent }) => ({ units: units * 10n ** BigInt(exponent - least), exponent: least }));
}

function totalOf(items: Exact[]): Exact {
  return { units: items.reduce((total, { units }) => total + units, 0n), exponent: items[0].exponent };
}

function quotientOf({ units, exponent }: Exact, divisor: bigint): Exact {
  let added = 0;
  for (; added < QUOTIENT_DIGITS && units % divisor !== 0n; added++) units *= 10n;
  return { units: units / divisor, exponent: exponent - added };
}

const textOf = ({ units, exponent }: Exact): string => `${units}E${exponent}`;

/** A Decimal128 if the list has one. Otherwise a number, unless that would lose a digit of the whole part. */
function resultFor(list: unknown[], value: Exact): number | Long | Decimal128 {
  if (!list.some((item) => typeNameOf(item) === "Decimal128")) {
    const number = Number(textOf(value));
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
    if (value.exponent === 0 && BigInt.asIntN(64, value.units) === value.units) return Long.fromBigInt(value.units);
  }
  return Decimal128.fromStringWithRounding(textOf(value));
}

const plainSum = (list: number[]): number => list.reduce((total, each) => total + each);

export function sum(list: number[]): unknown {
  if (list.length === 0) return null;
  const items = exactItems(list);
  return items === undefined ? plainSum(list) : resultFor(list, totalOf(items));
}

export function avg(list: number[]): unknown {
  if (list.length === 0) return null;
  const items = exactItems(list);
  if (items === undefined) return plainSum(list) / list.length;
  return resultFor(list, quotientOf(totalOf(items), BigInt(list.length)));
}

/** A root is seldom exact, so this is always a number. Large values that lie close together are told apart first. */
export function stdDev(list: number[]): number | null {
  if (list.length === 0) return null;
  const items = exactItems(list);
  const numbers = items?.map(({ units, exponent }) => Number(textOf({ units: units - items[0].units, exponent }))) ??
    list;
  const mean = plainSum(numbers) / list.length;
  return Math.sqrt(plainSum(numbers.map((each) => (each - mean) ** 2)) / list.length);
}
