// Checks of the named arguments that are documents or lists.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../base/errors.ts";
import { requireArguments } from "./arguments.ts";
import { isDocument, kindOf } from "./documents.ts";

function refuse(method: string, name: string, wanted: string, value: unknown): never {
  requireArguments(method, { [name]: value });
  throw new MongoshInvalidInputError(`The argument "${name}" of ${method}() must be ${wanted}, not ${kindOf(value)}`);
}

/** Throws unless the argument is a document. */
export function requireFields(method: string, name: string, value: unknown): void {
  if (!isDocument(value)) refuse(method, name, "a document", value);
}

/** Throws unless the argument is an array. */
export function requireArray(method: string, name: string, value: unknown): void {
  if (!Array.isArray(value)) refuse(method, name, "an array", value);
}

/** The fields of an argument that may be left out, as a plain object. */
export function optionalFields<Fields extends Document>(method: string, name: string, value?: Fields | null): Fields {
  if (value === undefined || value === null) return {} as Fields;
  requireFields(method, name, value);
  return value instanceof Map ? Object.fromEntries(value) : value;
}
