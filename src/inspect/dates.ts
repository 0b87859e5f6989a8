// Dates as text.
import { NODE_HOOK } from "./hooks.ts";

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, "0"));
const DAY = 86_400_000;

/** What `toISOString` gives for a valid time, several times faster. */
export function isoText(time: number): string {
  if (time < 0 || time >= 253402300800000) return new Date(time).toISOString();
  // Years are counted from March, in eras of 400, so that the leap day comes last.
  const days = Math.floor(time / DAY);
  const era = (days + 719468) / 146097 | 0;
  const dayOfEra = days + 719468 - era * 146097;
  const yearOfEra = (dayOfEra - (dayOfEra / 1460 | 0) + (dayOfEra / 36524 | 0) - (dayOfEra / 146096 | 0)) / 365 | 0;
  const dayOfYear = dayOfEra - (365 * yearOfEra + (yearOfEra >> 2) - (yearOfEra / 100 | 0));
  const fromMarch = (5 * dayOfYear + 2) / 153 | 0;
  const day = dayOfYear - ((153 * fromMarch + 2) / 5 | 0) + 1;
  const month = fromMarch < 10 ? fromMarch + 3 : fromMarch - 9;
  const year = yearOfEra + era * 400 + (month <= 2 ? 1 : 0);
  const clock = time - days * DAY | 0;
  const seconds = clock / 1000 | 0;
  const fraction = clock - seconds * 1000;
  return `${year}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}T${TWO_DIGITS[seconds / 3600 | 0]}:${
    TWO_DIGITS[(seconds / 60 | 0) % 60]
  }:${TWO_DIGITS[seconds % 60]}.${fraction / 100 | 0}${TWO_DIGITS[fraction % 100]}Z`;
}

/** A valid time as the shell prints it. */
export function shellDateText(time: number): string {
  return `ISODate('${isoText(time)}')`;
}

let shellDates = false;

/** Whether `withShellDates` is running. */
export function usesShellDates(): boolean {
  return shellDates;
}

/** Runs `action` with `util.inspect` showing dates as `ISODate(…)`, which it does not do at other times. */
export function withShellDates<T>(action: () => T): T {
  if (shellDates) return action();
  const original = Object.getOwnPropertyDescriptor(Date.prototype, NODE_HOOK);
  Reflect.defineProperty(Date.prototype, NODE_HOOK, { value: inspectDate, configurable: true, writable: true });
  shellDates = true;
  try {
    return action();
  } finally {
    shellDates = false;
    if (original) Reflect.defineProperty(Date.prototype, NODE_HOOK, original);
    else Reflect.deleteProperty(Date.prototype, NODE_HOOK);
  }
}

/** Returning the date itself leaves an invalid one to `util.inspect`. */
function inspectDate(this: Date): string | Date {
  return Number.isNaN(this.getTime()) ? this : shellDateText(this.getTime());
}
