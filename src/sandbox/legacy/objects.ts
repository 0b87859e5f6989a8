// The old shell's helpers that copy objects and draw random numbers.
import { formOf, remember } from "../../base/stored/form.ts";
import { isPlainObject } from "../../base/value-kinds.ts";
import type { AnyFunction } from "../calls/caller.ts";

type Fields = Record<string, unknown>;

/** Has the copy of a document or an array that was read remember its stored types too. */
function withFormOf<Copy extends object>(original: object, copy: Copy): Copy {
  const form = formOf(original);
  return form === undefined ? copy : remember(copy, form);
}

/** A deep copy goes through documents and arrays, and shares dates and BSON values. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return withFormOf(value, value.map(copyOf));
  return isPlainObject(value) ? extend({}, value, true) : value;
}

function extend(target: Fields, source: Fields | null | undefined, isDeep?: unknown): Fields {
  if (isPlainObject(source) && isPlainObject(target) && Object.keys(target).length === 0) withFormOf(source, target);
  for (const [key, value] of Object.entries(source ?? {})) {
    const copied = { value: isDeep ? copyOf(value) : value, writable: true, enumerable: true, configurable: true };
    Object.defineProperty(target, key, copied);
  }
  return target;
}

export const COPYING: Record<string, AnyFunction> = {
  extend,
  merge: (first: Fields, second: Fields, isDeep?: unknown) => extend(extend({}, first, isDeep), second, isDeep),
  keySet: (value: object) => Object.keys(value),
};

let state: number | undefined;

/** Mulberry32 once it has a seed, so that a seeded script repeats itself. */
export function rand(): number {
  if (state === undefined) return Math.random();
  state = (state + 0x6d2b79f5) | 0;
  let mixed = Math.imul(state ^ (state >>> 15), state | 1);
  mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
  return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
}

function setRandomSeed(seed: unknown = Date.now()): void {
  state = Number(seed) | 0;
}

const randInt = (limit: number): number => Math.floor(rand() * limit);

export const Random: Record<string, AnyFunction> = {
  rand,
  randInt,
  setRandomSeed,
  srand: (seed) => setRandomSeed(seed),
};

export function shuffle(list: unknown[]): unknown[] {
  for (let index = list.length - 1; index > 0; index--) {
    const other = randInt(index + 1);
    [list[index], list[other]] = [list[other], list[index]];
  }
  return list;
}
