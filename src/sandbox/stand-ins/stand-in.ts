import type { Reference } from "../../protocol/references.ts";

/** The key of an own method that gives what the shell prints for a stand-in, in place of the host's answer. */
export const DESCRIPTION: unique symbol = Symbol("description");

/** What a script holds in place of one of the host's API objects. */
export class StandIn {
  #reference: Reference;
  /** The stand-ins that this one was made from. While it lives, the host must keep their objects too. */
  #origins: StandIn[];

  constructor(reference: Reference, ...origins: StandIn[]) {
    this.#reference = reference;
    this.#origins = origins;
  }

  static is(value: unknown): value is StandIn {
    return typeof value === "object" && value !== null && #reference in value;
  }

  static referenceOf<Kind extends Reference = Reference>(standIn: StandIn): Kind {
    if (!StandIn.is(standIn)) throw new TypeError("A method of the shell was called without its object: use bind()");
    return standIn.#reference as Kind;
  }

  static originsOf(standIn: StandIn): StandIn[] {
    return standIn.#origins;
  }
}

export type StandInClass = new (reference: Reference, ...origins: StandIn[]) => StandIn;

/** The code of the methods that the table says run in the sandbox. */
// deno-lint-ignore no-explicit-any
export type OwnMethods = Record<PropertyKey, (this: any, ...args: any[]) => unknown>;
