import type { Reference } from "../../protocol/references.ts";

/** The key of an own method that gives what the shell prints for a stand-in, in place of the host's answer. */
export const DESCRIPTION: unique symbol = Symbol("description");

/** Private fields cannot be reached through a proxy or an heir. A property can, so one leads back to the stand-in. */
const SELF = Symbol("self");

const { defineProperty, getOwnPropertyDescriptor, getPrototypeOf } = Object;

/** What a script holds in place of one of the host's API objects. */
export class StandIn {
  #reference: Reference;
  /** The stand-ins that this one was made from. While it lives, the host must keep their objects too. */
  #origins: StandIn[];

  constructor(reference: Reference, ...origins: StandIn[]) {
    this.#reference = reference;
    this.#origins = origins;
    defineProperty(this, SELF, { value: this });
  }

  static is(value: unknown): value is StandIn {
    return typeof value === "object" && value !== null && #reference in value;
  }

  /** The stand-in that a value is, is a proxy of, or inherits from. Scripts wrap `db` so, to log or for a dry run. */
  static behind(value: unknown): StandIn | undefined {
    if (StandIn.is(value)) return value;
    if (typeof value !== "object" || value === null) return undefined;
    return getOwnPropertyDescriptor(value, SELF)?.value ?? StandIn.behind(getPrototypeOf(value));
  }

  /** The same, for the `this` of a method. */
  static unwrap<Kind extends StandIn>(receiver: Kind): Kind {
    const standIn = StandIn.behind(receiver);
    if (standIn === undefined) throw new TypeError("A method of the shell was called without its object: use bind()");
    return standIn as Kind;
  }

  static referenceOf<Kind extends Reference = Reference>(standIn: StandIn): Kind {
    return StandIn.unwrap(standIn).#reference as Kind;
  }

  static originsOf(standIn: StandIn): StandIn[] {
    return StandIn.unwrap(standIn).#origins;
  }
}

export type StandInClass = new (reference: Reference, ...origins: StandIn[]) => StandIn;

/** The code of the methods that the table says run in the sandbox. */
// deno-lint-ignore no-explicit-any
export type OwnMethods = Record<PropertyKey, (this: any, ...args: any[]) => unknown>;
