import { MongoshInvalidInputError } from "../base/errors.ts";

/** The method that gives what the shell prints for an API object: text, or a value to lay out. */
export const DESCRIBE: unique symbol = Symbol("describe");

/** The method that frees what an API object holds, once no script can reach it. */
export const RELEASE: unique symbol = Symbol("release");

/** The property by which API classes reach each other's inner state. It is no part of the public API. */
export const SCOPE: unique symbol = Symbol("scope");

/** An object whose methods scripts may call. The method table lists its class by name. */
export abstract class ApiObject {
  abstract [DESCRIBE](): unknown;

  [RELEASE](): void | Promise<void> {}

  /** Without this, an API object inside a document would be stored as `{}`. */
  toBSON(): never {
    throw new MongoshInvalidInputError(
      `A ${this.constructor.name} is not a value that can be sent to the server. For a cursor, call toArray() first`,
    );
  }
}
