// Checks of arguments that must be documents or arrays.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { isDocument } from "../base/value-kinds.ts";
import { requireArguments } from "./arguments.ts";
import { kindOf, plainFields } from "./crud-documents.ts";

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
