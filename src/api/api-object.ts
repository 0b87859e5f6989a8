import { MongoshInvalidInputError } from "../base/errors.ts";
import type { Batch } from "../protocol/results.ts";

/** The method that gives what the shell prints for an API object: text, or a value to lay out. */
export const DESCRIBE: unique symbol = Symbol("describe");

/** The method that frees what an API object holds, once no script can reach it. */
export const RELEASE: unique symbol = Symbol("release");

/** The property that holds an API object's `Scope`: its connection and session. It is no part of the public API. */
export const SCOPE: unique symbol = Symbol("scope");

/** The property that gives the driver's own object behind a database or a collection. */
export const DRIVER: unique symbol = Symbol("driver");

/** The property that holds the methods that the sandbox's proxies call, and that users do not see. */
export const INTERNAL: unique symbol = Symbol("internal");

/** The method by which the sandbox reads any kind of cursor: a batch at a time, undecoded. */
export const NEXT_BATCH: unique symbol = Symbol("nextBatch");

export type InternalMethods = Readonly<Record<string, (...args: never[]) => unknown>>;

/** An object whose methods scripts may call. The method table lists its class by name. */
export abstract class ApiObject {
  [DESCRIBE](): unknown {
    return this.constructor.name;
  }

  get [INTERNAL](): InternalMethods {
    return {};
  }

  /** `readCount` is how many documents the sandbox has received. It is short if Ctrl+C made it miss the last batch. */
  [NEXT_BATCH]?(readCount?: number): Promise<Batch>;

  [RELEASE](): void | Promise<void> {}

  /** Without this, an API object inside a document would be stored as `{}`. */
  toBSON(): never {
    throw new MongoshInvalidInputError(
      `A ${this.constructor.name} is not a value that can be sent to the server. For a cursor, call toArray() first`,
    );
  }
}
