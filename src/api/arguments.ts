// Checks of what scripts pass to the API, which no compiler has seen.
import { MongoshInvalidInputError } from "../base/errors.ts";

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
