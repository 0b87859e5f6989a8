// What the library would change without a word on its way to the server, or refuse without naming the cause.
import type { Long } from "bson";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { warnOnce } from "../bson/warnings.ts";
import { FarDate } from "../inspect/dates.ts";
import type { BsonLibrary } from "./bson-parts.ts";

/** The library would store an invalid date as the first instant of 1970. */
export function checkedDate(date: Date): Date {
  if (!Number.isNaN(date.getTime())) return date;
  throw new MongoshInvalidInputError("Cannot send an Invalid Date to the server: check the text that it was made from");
}

/** A date beyond JavaScript's range, for the driver. The library stores what `getTime` gives, as a 64-bit integer. */
export class StorableFarDate extends FarDate {
  override toBSON(): Date {
    return this;
  }

  override getTime(): number {
    return this.valueOf();
  }
}

/** Whether a value is a far date that loses nothing on its way through a number, as the first and the last do. */
export function isStorableFarDate(bson: BsonLibrary, value: object): value is FarDate {
  return value instanceof FarDate && bson.Long.fromNumber(value.valueOf()).toBigInt() === value.milliseconds;
}

/** The library would keep only the low 64 bits. */
export function checkedBigInt(integer: bigint): bigint {
  if (BigInt.asIntN(64, integer) === integer) return integer;
  throw new MongoshInvalidInputError(
    `Cannot send ${integer} to the server, as it does not fit a 64-bit integer: use Decimal128("${integer}")`,
  );
}

/** Its bits may be all that is meant, so this is no error. */
export function warnIfSignChanges(long: Long): void {
  if (!long.unsigned || long.high >= 0) return;
  warnOnce(
    "unsigned Long",
    `BSON has no unsigned integers, so ${long.toString()} is sent as ${long.toSigned().toString()}: ` +
      "use Decimal128 to keep the number, or .toSigned() to send its bits",
  );
}

/** The entries of a `Map` that stands for a document. */
export function checkedEntries(map: Map<unknown, unknown>): [unknown, unknown][] {
  for (const key of map.keys()) {
    if (typeof key === "string") continue;
    throw new TypeError(`A Map's keys become the names of fields, but one is of type ${typeof key}: use String(key)`);
  }
  return [...map];
}
