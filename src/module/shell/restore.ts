// Rebuilds a value in the calling program from the snapshot that the shell's process sent: see `takeSnapshot`.
import * as driver from "mongodb";
import { Buffer } from "node:buffer";
import * as shellErrors from "../../base/errors.ts";
import { remember, type StoredForm } from "../../base/stored/form.ts";
import { FarDate } from "../../bson/dates.ts";
import { bsonFromParts } from "../../protocol/values/bson-parts.ts";
import type { Entry, Field, Slot } from "../../protocol/values/snapshot.ts";

const BUILT_IN_ERRORS = { AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError };
const ERROR_CLASSES: readonly object[] = [BUILT_IN_ERRORS, shellErrors, driver, driver.BSON, Deno.errors];
const VIEW_NAME = /^(?:(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array|DataView)$/;

/**
 * An empty error of the first class in `lineage` that exists here. Its constructor is not run: their arguments all
 * differ.
 */
function blankError(lineage: string[]): Error {
  const known = lineage.flatMap((name) => ERROR_CLASSES.map((classes) => Reflect.get(classes, name)?.prototype));
  return Object.setPrototypeOf(new Error(), known.find((each) => each instanceof Error) ?? Error.prototype);
}

function bytesOf(className: string, base64: string): unknown {
  const { buffer } = new Uint8Array(Buffer.from(base64, "base64"));
  if (className === "Buffer") return Buffer.from(buffer);
  return VIEW_NAME.test(className) ? new (Reflect.get(globalThis, className))(buffer) : buffer;
}

/** Containers are made empty, and filled later, so that a circular reference finds its target. */
function make(entry: Entry, valueIn: (slot: Slot) => unknown): unknown {
  switch (entry[0]) {
    case "nothing":
      return undefined;
    case "json":
      return entry[1];
    case "number":
      return Number(entry[1]);
    case "bigint":
      return BigInt(entry[1]);
    case "date":
      return new Date(Number(entry[1]));
    case "far date":
      return new FarDate(BigInt(entry[1]));
    case "regexp":
      return new RegExp(entry[1], entry[2]);
    case "bytes":
      return bytesOf(entry[1], entry[2]);
    case "bson":
      return bsonFromParts(driver.BSON, entry[1].map(valueIn));
    case "set":
      return new Set();
    case "map":
      return new Map();
    case "object":
      return {};
    case "array":
      return new Array(entry[2]);
    case "error":
      return blankError(entry[2]);
    case "stored":
      return remember(make(entry[1], valueIn) as object, valueIn(entry[2]) as StoredForm);
  }
}

function fill(target: unknown, entry: Entry, valueIn: (slot: Slot) => unknown): void {
  const define = ([key, slot, isHidden]: Field): void => {
    const value = valueIn(slot);
    // Assigning is far faster, but would call a setter such as `__proto__`.
    if (!isHidden && !(key in (target as object))) (target as Record<string, unknown>)[key] = value;
    else Object.defineProperty(target, key, { value, enumerable: !isHidden, writable: true, configurable: true });
  };
  switch (entry[0]) {
    case "set":
      return entry[1].forEach((item) => (target as Set<unknown>).add(valueIn(item)));
    case "map":
      return entry[1].forEach(([key, item]) => (target as Map<unknown, unknown>).set(valueIn(key), valueIn(item)));
    case "object":
    case "array":
    case "error":
      return entry[1].forEach(define);
    case "stored":
      return fill(target, entry[1], valueIn);
  }
}

/** The value that `takeSnapshot` was given. A part that cannot be made again is undefined. */
export function restore(snapshot: string): unknown {
  const entries: Entry[] = JSON.parse(snapshot);
  const made = new Map<number, unknown>();
  const valueIn = (slot: Slot): unknown => {
    if (!Array.isArray(slot)) return slot;
    const [index] = slot;
    if (made.has(index)) return made.get(index);
    made.set(index, undefined);
    try {
      made.set(index, make(entries[index], valueIn));
    } catch { /* A script can put a BSON value into a state that its constructor refuses. */ }
    return made.get(index);
  };
  entries.forEach((entry, index) => fill(valueIn([index]), entry, valueIn));
  return valueIn([0]);
}
