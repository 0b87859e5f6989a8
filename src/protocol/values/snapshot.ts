// Any value as JSON text, for a program that embeds the shell. Unlike the codec, which refuses what BSON cannot store,
// this takes everything: cycles and shared parts are kept, and what is no data becomes undefined.
import type { BSONValue } from "bson";
import { Buffer } from "node:buffer";
import { types } from "node:util";
import { formOf } from "../../base/stored/form.ts";
import { FarDate } from "../../bson/dates.ts";
import { bsonToParts } from "./bson-parts.ts";

/** A value that JSON has, or the index of an entry in the list. */
export type Slot = string | number | boolean | null | [index: number];

/** A property. A hidden one is not enumerable. */
export type Field = [key: string, value: Slot, isHidden?: true];

/** The list is flat, so no depth of nesting overflows a stack. Its first entry is the value itself. */
export type Entry =
  | [kind: "nothing"]
  | [kind: "json", value: Slot]
  | [kind: "number" | "bigint" | "date" | "far date", digits: string]
  | [kind: "regexp", source: string, flags: string]
  | [kind: "bytes", className: string, base64: string]
  | [kind: "bson" | "set", items: Slot[]]
  | [kind: "map", entries: [Slot, Slot][]]
  | [kind: "object", fields: Field[]]
  | [kind: "array", fields: Field[], length: number]
  | [kind: "error", fields: Field[], lineage: string[]]
  | [kind: "stored", entry: Entry, form: Slot];

// Taken before a script can give these names to something else.
const { Map, Set, JSON: { stringify } } = globalThis;

type SlotOf = (value: unknown) => Slot;

function isJson(value: unknown): value is string | number | boolean | null {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === "string" || typeof value === "boolean";
}

/** Getters are not run: they could fail, or go on for ever. */
function fieldsOf(object: object, slotOf: SlotOf): Field[] {
  const fields: Field[] = [];
  for (const key of Array.isArray(object) ? Object.keys(object) : Object.getOwnPropertyNames(object)) {
    const { value, enumerable } = Object.getOwnPropertyDescriptor(object, key)!;
    if (enumerable) fields.push([key, slotOf(value)]);
    else if (value !== undefined && typeof value !== "function") fields.push([key, slotOf(value), true]);
  }
  return fields;
}

function errorEntry(error: Error, slotOf: SlotOf): Entry {
  const lineage: string[] = [];
  for (let level = error; (level = Object.getPrototypeOf(level)) instanceof Error;) {
    lineage.push(level.constructor.name);
  }
  // These may be inherited, or behind a getter.
  const basics = (["name", "message", "stack"] as const).map((key): Field => [key, `${error[key]}`, true]);
  return ["error", [...basics, ...fieldsOf(error, slotOf)], lineage];
}

function entryOf(value: unknown, slotOf: SlotOf): Entry {
  if (isJson(value)) return ["json", value];
  if (typeof value === "number") return ["number", value === 0 ? "-0" : `${value}`];
  if (typeof value === "bigint") return ["bigint", `${value}`];
  if (typeof value !== "object") return ["nothing"];
  if (Array.isArray(value)) return ["array", fieldsOf(value, slotOf), value.length];
  // A document may have a field that is called `_bsontype`.
  if (Object.getPrototypeOf(value) === Object.prototype) return ["object", fieldsOf(value, slotOf)];
  if (Symbol.for("@@mdb.bson.version") in value) return ["bson", bsonToParts(value as BSONValue).map(slotOf)];
  if (value instanceof Error || types.isNativeError(value)) return errorEntry(value, slotOf);
  if (value instanceof FarDate) return ["far date", `${value.milliseconds}`];
  if (types.isDate(value)) return ["date", `${value.getTime()}`];
  if (types.isRegExp(value)) return ["regexp", value.source, value.flags];
  if (value instanceof Map) return ["map", Array.from(value, ([key, item]) => [slotOf(key), slotOf(item)])];
  if (value instanceof Set) return ["set", Array.from(value, slotOf)];
  if (types.isBoxedPrimitive(value)) return entryOf(value.valueOf(), slotOf);
  if (types.isArrayBuffer(value)) return ["bytes", "ArrayBuffer", Buffer.from(value).toString("base64")];
  if (ArrayBuffer.isView(value)) {
    const className = Buffer.isBuffer(value) ? "Buffer" : Reflect.get(value, Symbol.toStringTag);
    return ["bytes", className, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64")];
  }
  // Promises, iterators, weak collections and their like keep what they hold to themselves.
  const fields = fieldsOf(value, slotOf);
  return fields.length === 0 && Symbol.toStringTag in value ? ["nothing"] : ["object", fields];
}

/** `replace` gives the data that stands for an object, or the object itself. */
export function takeSnapshot(root: unknown, replace: (value: unknown) => unknown = (value) => value): string {
  const indexes = new Map<unknown, number>([[root, 0]]);
  const values = [root];
  const slotOf: SlotOf = (value) => {
    if (isJson(value)) return value;
    if (!indexes.has(value)) indexes.set(value, values.push(value) - 1);
    return [indexes.get(value)!];
  };
  const entries: Entry[] = [];
  while (entries.length < values.length) {
    try {
      const value = replace(values[entries.length]);
      const entry = entryOf(value, slotOf);
      const form = typeof value === "object" && value !== null ? formOf(value) : undefined;
      entries.push(form === undefined ? entry : ["stored", entry, slotOf(form)]);
    } catch (error) {
      // Data that is too large for a string must not pass for what is no data, such as a revoked proxy.
      if (ArrayBuffer.isView(values[entries.length]) || types.isArrayBuffer(values[entries.length])) throw error;
      entries.push(["nothing"]);
    }
  }
  return stringify(entries);
}
