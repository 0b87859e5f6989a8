// A value that remembers its stored type (see base/stored-form.ts) takes one shape for the driver, and another for
// scripts. The driver hands some values back, such as the `_id` of an insert, so its shapes can be turned back too.
import type { Document } from "bson";
import { Adopt } from "../base/private-fields.ts";
import {
  remember,
  rememberOwn,
  StoredDocument,
  StoredType,
  StoredValue,
  takeFormOfFields,
  takeFormOfItems,
} from "../base/stored-form.ts";
import { isPlainObject } from "../base/value-kinds.ts";
import { asReference } from "../bson/references.ts";
import { Verbatim } from "../bson/verbatim.ts";
import type { BsonLibrary } from "./bson-parts.ts";

/** Marks a `Double` or a `Long` that a script knows as a plain number. */
class WrappedNumber extends Adopt {
  #stored: StoredValue;

  constructor(wrapper: object, stored: StoredValue) {
    super(wrapper);
    this.#stored = stored;
  }

  static storedIn(value: object): StoredValue | undefined {
    return #stored in value ? value.#stored : undefined;
  }
}

/** What the driver serializes as the stored value. */
export function forDriver(bson: BsonLibrary, stored: StoredValue): object {
  if (stored.bytes !== undefined) return new Verbatim(bson, stored);
  const number = Number(stored.value);
  const wrapper = stored.type === StoredType.Long ? bson.Long.fromNumber(number) : new bson.Double(number);
  return new WrappedNumber(wrapper, stored);
}

/** The stored value, if `forDriver` has made this object of one. */
export function storedBehind(value: object): StoredValue | undefined {
  return value instanceof Verbatim ? value.stored : WrappedNumber.storedIn(value);
}

/** An object keeps its stored bytes itself. A primitive stays wrapped, until its document or array takes it apart. */
export function valueForScript(stored: StoredValue): unknown {
  const { type, value, bytes } = stored;
  return typeof value === "object" && value !== null ? rememberOwn(value, type, bytes!) : stored;
}

/** A document that remembers the types of its fields, and their order. */
export function documentForScript(bson: BsonLibrary, fields: Map<string, unknown>, repeatedKey?: string): Document {
  const document = Object.fromEntries(fields);
  remember(document, takeFormOfFields(document, { order: [...fields.keys()], repeatedKey }));
  return asReference(bson, document) ?? document;
}

/** Has an array or a plain object remember the types of the values in it that are still wrapped. */
export function unwrapParts<Parts extends object>(parts: Parts): Parts {
  return remember(parts, Array.isArray(parts) ? takeFormOfItems(parts) : takeFormOfFields(parts as Document));
}

/** Where no message crosses: puts a script's shapes in the place of the driver's, throughout a result or an error. */
export function restoreSentParts(bson: BsonLibrary, holder: object, seen: Set<object> = new Set()): void {
  const parts = holder as Record<string, unknown>;
  for (const key in parts) {
    const part = parts[key];
    if (typeof part !== "object" || part === null || seen.has(part) || !Object.hasOwn(parts, key)) continue;
    const restored = restoredPart(bson, part, seen);
    if (restored !== part) Reflect.set(parts, key, restored instanceof StoredValue ? restored.value : restored);
  }
}

function restoredPart(bson: BsonLibrary, part: unknown, seen: Set<object>): unknown {
  if (typeof part !== "object" || part === null) return part;
  if (part instanceof StoredDocument) {
    return documentForScript(bson, new Map(Array.from(part, ([key, field]) => [key, restoredPart(bson, field, seen)])));
  }
  if (isPlainObject(part) || Array.isArray(part)) restoreSentParts(bson, part, seen.add(part));
  return storedBehind(part) ?? part;
}
