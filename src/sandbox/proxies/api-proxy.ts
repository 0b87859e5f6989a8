import type { Reference } from "../../protocol/references.ts";

/** The key of a sandbox method that gives what the shell prints for a proxy. Without one, the host is asked. */
export const DESCRIPTION: unique symbol = Symbol("description");

/**
 * A script may wrap an `ApiProxy` in a `Proxy`, or inherit from it. Private fields are then out of reach, but not this.
 */
const SELF = Symbol("self");

const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf } = Object;

/**
 * What a script holds in place of one of the host's API objects. It is an ordinary object, and no JavaScript `Proxy`.
 */
export class ApiProxy {
  #reference: Reference;
  /** The proxies that this one was made from. While it lives, the host must keep their objects too. */
  #origins: ApiProxy[];

  constructor(reference: Reference, ...origins: ApiProxy[]) {
    this.#reference = reference;
    this.#origins = origins;
    defineProperty(this, SELF, { value: this });
  }

  static is(value: unknown): value is ApiProxy {
    return typeof value === "object" && value !== null && #reference in value;
  }

  /** The proxy that a value is, wraps in a `Proxy`, or inherits from. Scripts wrap `db` so, to log or for a dry run. */
  static behind(value: unknown): ApiProxy | undefined {
    if (ApiProxy.is(value)) return value;
    if (typeof value !== "object" || value === null) return undefined;
    return getOwnPropertyDescriptor(value, SELF)?.value ?? ApiProxy.behind(getPrototypeOf(value));
  }

  /** Like `behind`, for the `this` of a method: it throws if there is no proxy. */
  static unwrap<Kind extends ApiProxy>(receiver: Kind): Kind {
    const proxy = ApiProxy.behind(receiver);
    if (proxy === undefined) throw new TypeError("A method of the shell was called without its object: use bind()");
    return proxy as Kind;
  }

  static referenceOf<Kind extends Reference = Reference>(proxy: ApiProxy): Kind {
    return ApiProxy.unwrap(proxy).#reference as Kind;
  }

  static originsOf(proxy: ApiProxy): ApiProxy[] {
    return ApiProxy.unwrap(proxy).#origins;
  }
}

export type ProxyClass = new (reference: Reference, ...origins: ApiProxy[]) => ApiProxy;

/** The code of the methods that the table says run in the sandbox. */
// deno-lint-ignore no-explicit-any
export type SandboxMethods = Record<PropertyKey, (this: any, ...args: any[]) => unknown>;
