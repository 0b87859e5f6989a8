// Checks of what scripts pass to the API, which no compiler has seen.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { kindOf, plainFields } from "./documents.ts";

/**
 * Throws if any of the named arguments is missing.
 *
 * @example
 * ```ts
 * requireArguments("deleteOne", { filter: {} });
 * ```
 */
export function requireArguments(method: string, values: Record<string, unknown>): void {
  for (const name in values) {
    if (values[name] === undefined) throw new MongoshInvalidInputError(`${method}() needs the argument "${name}"`);
  }
}

/** Throws unless the argument is there, and has one of the types. */
export function requireType(method: string, name: string, value: unknown, ...types: string[]): void {
  requireArguments(method, { [name]: value });
  if (!types.includes(typeof value)) {
    throw new MongoshInvalidInputError(
      `The argument "${name}" of ${method}() must be of type ${types.join(" or ")}, not ${typeof value}`,
    );
  }
}

/** Throws unless the argument is an object or a Map. */
export function requireDocument(method: string, name: string, value: unknown): asserts value is Document {
  requireArguments(method, { [name]: value });
  if (isDocument(value)) return;
  throw new MongoshInvalidInputError(`The argument "${name}" of ${method}() must be a document, not ${kindOf(value)}`);
}

/** Throws unless the argument is an array. */
export function requireArray(method: string, name: string, value: unknown): asserts value is unknown[] {
  requireArguments(method, { [name]: value });
  if (Array.isArray(value)) return;
  throw new MongoshInvalidInputError(`The argument "${name}" of ${method}() must be an array, not ${kindOf(value)}`);
}

/** Gives the fields of a document that may be left out, as a plain object. */
export function optionalFields<Fields extends Document>(method: string, name: string, value?: Fields | null): Fields {
  if (value === undefined || value === null) return {} as Fields;
  requireDocument(method, name, value);
  return plainFields(value);
}
