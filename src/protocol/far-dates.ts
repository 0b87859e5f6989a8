// Dates beyond JavaScript's range, on their way through the driver.
import { FarDate } from "../inspect/dates.ts";
import type { BsonLibrary } from "./bson-parts.ts";

/** The library stores what `getTime` gives, as a 64-bit integer. */
export class StorableFarDate extends Date {
  readonly #milliseconds: bigint;

  constructor(milliseconds: bigint) {
    super(NaN);
    this.#milliseconds = milliseconds;
  }

  get milliseconds(): bigint {
    return this.#milliseconds;
  }

  override getTime(): number {
    return Number(this.#milliseconds);
  }
}

/** Whether a value is a far date that loses nothing on its way through a number, as the first and the last do. */
export function isStorableFarDate(bson: BsonLibrary, value: object): value is FarDate | StorableFarDate {
  return (value instanceof FarDate || value instanceof StorableFarDate) &&
    bson.Long.fromNumber(Number(value.milliseconds)).toBigInt() === value.milliseconds;
}
