// BSON sees only an object's own fields. One that keeps its content elsewhere would be sent as `{}`, which as a
// filter matches every document.
import { MongoshInvalidInputError } from "../base/errors.ts";

/** A `{}` of another realm, or an object whose only ancestor is an empty one. */
function isBare(value: object): boolean {
  const parent = Object.getPrototypeOf(value);
  return Object.getPrototypeOf(parent) === null && Object.keys(parent).length === 0;
}

function adviceFor(value: object): string {
  if (value instanceof Promise) return "await it first";
  if (value instanceof ArrayBuffer) return "wrap it in Buffer.from()";
  return Symbol.iterator in value ? "make an array of it, with [...value]" : "copy its content into a plain object";
}

/** Throws if an instance of a class would lose all its content on the way to the server. */
export function refuseOpaque(value: object, isArgument: boolean): void {
  // Scripts log what they catch, as in `insertOne({ error })`, and that must not fail in its turn.
  if (value instanceof Error && !isArgument) return;
  const isContainer = value instanceof Promise || value instanceof Set;
  if (!isContainer && (Object.keys(value).length > 0 || isBare(value))) return;
  const kind = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] ?? value.constructor?.name;
  throw new MongoshInvalidInputError(
    `Cannot send this ${kind || "object"} to the server, where it would arrive as {}: ${adviceFor(value)}`,
  );
}
