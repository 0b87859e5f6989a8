import { MongoshInvalidInputError } from "../../base/errors.ts";
import { bsonTypeOf } from "../../base/value-kinds.ts";

/** The BSON type of a value, or else its JavaScript type. */
export function typeNameOf(value: unknown): string {
  if (value === null) return "null";
  return bsonTypeOf(value) ?? typeof value;
}

/** The error for an argument that a helper cannot take. */
export function invalidInput(message: string): Error {
  return new MongoshInvalidInputError(message);
}

/** Refuses a value that is none of `kinds`. The kind "object" takes in null and BSON values too. */
export function expectType(helper: string, role: string, value: unknown, kinds: readonly string[]): void {
  if (kinds.includes(typeof value) || kinds.includes(typeNameOf(value))) return;
  const wanted = kinds.filter((kind) => kind !== "undefined" && kind !== "null").join(" or ");
  const problem = value === undefined ? "it is missing" : `got ${typeNameOf(value)}`;
  throw invalidInput(`${helper}() needs ${role} of type ${wanted}, but ${problem}`);
}

/** A piece of the user's input, short enough for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
