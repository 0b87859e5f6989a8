// Arguments take the way that they take in the shell, through the codec, and so mean the same here.
import { BSON } from "mongodb";
import { Buffer } from "node:buffer";
import type { Reference } from "../protocol/references.ts";
import { copyForDriver } from "../protocol/values/codec.ts";

/** Within one thread, a reference can simply hold its value. */
interface Held {
  held: object;
}

/** What the codec would share with the caller is copied here, since no message does it. */
function withoutCodec(value: object): object | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : new Date(value);
  if (value instanceof Uint8Array) return Buffer.from(value);
  return value instanceof AbortSignal ? value : undefined;
}

/** Copies arguments for the API, and checks them. `unwrap` gives the API object that a value stands for, if any. */
export function copyArguments(args: unknown[], unwrap: (value: object) => object | undefined): unknown[] {
  if (args.length === 0) return args;
  const referenceOf = (value: object): Reference | undefined => {
    const held = unwrap(value) ?? withoutCodec(value);
    return held && { held } as Held & Reference;
  };
  const resolve = (reference: Reference): object => (reference as Held & Reference).held;
  return copyForDriver({ bson: BSON, referenceOf, resolve }, args) as unknown[];
}
