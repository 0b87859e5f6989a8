// A value that remembers its stored type (see base/stored/form.ts) takes one shape for the driver, and another for
// scripts. The driver hands some values back, such as the `_id` of an insert, so its shapes can be turned back too.
import type { Document } from "bson";
import { Adopt } from "../../base/private-fields.ts";
import {
  formOf,
  remember,
  rememberOwn,
  StoredDocument,
  StoredType,
  StoredValue,
  takeFormOfFields,
  takeFormOfItems,
} from "../../base/stored/form.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { asReference } from "../../bson/references.ts";
import { Verbatim } from "../../bson/encoding/verbatim.ts";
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

/** An object can remember its stored bytes itself. A primitive cannot, and stays wrapped until `unwrapParts`. */
export function valueForScript(stored: StoredValue): unknown {
  const { type, value, bytes } = stored;
  return bytes !== undefined && typeof value === "object" && value !== null ? rememberOwn(value, type, bytes) : stored;
}

/** A document that remembers the types of its fields, and their order. */
export function documentForScript(bson: BsonLibrary, fields: Map<string, unknown>, repeatedKey?: string): Document {
  const document = Object.fromEntries(fields);
  remember(document, takeFormOfFields(document, { order: [...fields.keys()], repeatedKey }));
  return asReference(bson, document) ?? document;
}

/** Has an array or an object remember the types of the values in it that are still wrapped. */
export function unwrapParts<Parts extends object>(parts: Parts): Parts {
  return remember(parts, Array.isArray(parts) ? takeFormOfItems(parts) : takeFormOfFields(parts as Document));
}

/** For `connect()`, which has no codec: undoes `forDriver` throughout a result or an error, in place. */
export function restoreSentParts(bson: BsonLibrary, value: unknown, seen: Set<object> = new Set()): unknown {
  if (typeof value !== "object" || value === null) return value;
  const restored = (part: unknown): unknown => restoreSentParts(bson, part, seen);
  if (value instanceof StoredDocument) {
    return documentForScript(bson, new Map(Array.from(value, ([key, field]) => [key, restored(field)])));
  }
  if (bsonTypeOf(value) !== undefined) return storedBehind(value) ?? value;
  if (seen.has(value) || ArrayBuffer.isView(value) || formOf(value) !== undefined) return value;
  seen.add(value);
  if (value instanceof Map) value.forEach(restored);
  let hasWrapped = false;
  for (const [key, part] of Object.entries(value)) {
    const replacement = restored(part);
    if (!Object.is(replacement, part)) Reflect.set(value, key, replacement);
    hasWrapped ||= replacement instanceof StoredValue;
  }
  return hasWrapped ? unwrapParts(value) : value;
}
