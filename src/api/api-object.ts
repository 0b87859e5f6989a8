import { MongoshInvalidInputError } from "../base/errors.ts";

/** The method that gives what the shell prints for an API object: text, or a value to lay out. */
export const DESCRIBE: unique symbol = Symbol("describe");

/** The method that frees what an API object holds, once no script can reach it. */
export const RELEASE: unique symbol = Symbol("release");

/** The property by which API classes reach each other's inner state. It is no part of the public API. */
export const SCOPE: unique symbol = Symbol("scope");

/** The property that gives the driver's own object behind a database or a collection. */
export const DRIVER: unique symbol = Symbol("driver");

/** The property that holds the methods that the sandbox's proxies call, and that users do not see. */
export const INTERNAL: unique symbol = Symbol("internal");

export type InternalMethods = Readonly<Record<string, (...args: never[]) => unknown>>;

/** An object whose methods scripts may call. The catalogue lists its class by name. */
export abstract class ApiObject {
  abstract [DESCRIBE](): unknown;

  get [INTERNAL](): InternalMethods {
    return {};
  }

  [RELEASE](): void | Promise<void> {}

  /** Without this, an API object inside a document would be stored as `{}`. */
  toBSON(): never {
    throw new MongoshInvalidInputError(
      `A ${this.constructor.name} is not a value that can be sent to the server. For a cursor, call toArray() first`,
    );
  }
}
