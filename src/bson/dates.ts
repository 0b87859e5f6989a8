// BSON dates: `ISODate()`, and those that are too far from 1970 for JavaScript.
import type { Long } from "bson";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { NODE_HOOK } from "../inspect/hooks.ts";
import { excerpt, invalidInput, typeNameOf } from "./helpers/arguments.ts";

/** The furthest that a JavaScript date can be from 1970, in milliseconds. */
export const DATE_LIMIT = 8.64e15;

/** A BSON date beyond JavaScript's range. Its methods give NaN, but it prints and exports with its exact value. */
export class FarDate extends Date {
  readonly #milliseconds: bigint;

  constructor(milliseconds: bigint) {
    super(NaN);
    this.#milliseconds = milliseconds;
  }

  /** The exact distance from 1970. */
  get milliseconds(): bigint {
    return this.#milliseconds;
  }

  /** Throws: the bson package would otherwise store this date as 1970-01-01. */
  toBSON(): Date {
    throw new MongoshInvalidInputError(
      `The bson package cannot write the date ${this.#milliseconds} ms from 1970, which is beyond JavaScript's ` +
        "range: send it with one of the shell's methods",
    );
  }

  /** It has no ISO form, so `JSON.stringify` gets its digits. */
  override toJSON(): string {
    return String(this.#milliseconds);
  }

  override valueOf(): number {
    return Number(this.#milliseconds);
  }

  [NODE_HOOK](): string {
    return `ISODate(Long('${this.#milliseconds}'))`;
  }
}

// Six-digit years are what dates beyond 9999 print as.
const ISO_DATE =
  /^(\d{4}|[+-]\d{6})-?(\d\d)-?(\d\d)(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(\.\d+)?)?)?(?:Z|([+-]\d\d):?(\d\d))?)?$/;

/** Whether the calendar has this day. JavaScript's own parser rolls 30 February over into March. */
export function isRealDay(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

/** The date at an exact 64-bit distance from 1970. */
export function dateAt(milliseconds: bigint): Date {
  const time = Number(milliseconds);
  return Math.abs(time) <= DATE_LIMIT ? new Date(time) : new FarDate(milliseconds);
}

function parseIsoDate(text: string): Date {
  const match = ISO_DATE.exec(text);
  if (!match) throw invalidInput(`ISODate() cannot read ${excerpt(text)}: write it like "2024-03-01T10:20:30Z"`);
  const [, year, month, day, hour = "00", minute = "00", second = "00", fraction = "", zoneHour, zoneMinute] = match;
  if (!isRealDay(Number(year), Number(month), Number(day))) {
    throw invalidInput(`ISODate() cannot read ${excerpt(text)}: the calendar has no such day`);
  }
  const zone = zoneHour === undefined ? "Z" : `${zoneHour}:${zoneMinute}`;
  const date = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}${fraction.slice(0, 4)}${zone}`);
  if (Number.isNaN(date.getTime())) throw invalidInput(`ISODate() cannot read ${excerpt(text)}: there is no such time`);
  if (year.length === 4 && (date.getUTCFullYear() > 9999 || date.getUTCFullYear() < 0)) {
    throw invalidInput(`ISODate() cannot read ${excerpt(text)}: in UTC it is outside the years 0000 to 9999`);
  }
  return date;
}

/** `ISODate(value)`: now, ISO 8601 text (in UTC unless it has a zone), another date, or milliseconds from 1970. */
export function makeIsoDate(value?: unknown): Date {
  if (value === undefined) return new Date();
  if (typeof value === "string") return parseIsoDate(value);
  if (value instanceof FarDate) return new FarDate(value.milliseconds);
  if (typeNameOf(value) === "Long") return dateAt((value as Long).toBigInt());
  // As a number, a Timestamp is no count of milliseconds.
  const date = new Date(typeNameOf(value) === "Timestamp" ? NaN : value as number);
  if (!Number.isNaN(date.getTime())) return date;
  const given = typeof value === "number" || value instanceof Date ? String(value) : typeNameOf(value);
  throw invalidInput(`ISODate() needs ISO 8601 text, a date or milliseconds from 1970, but got ${given}`);
}
