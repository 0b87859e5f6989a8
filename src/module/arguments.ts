// Passes a Deno program's arguments through the same codec as a script's, so that they are checked and converted alike.
import { BSON } from "mongodb";
import { Buffer } from "node:buffer";
import type { Reference } from "../protocol/references.ts";
import { copyForDriver } from "../protocol/values/codec.ts";

/** Within one thread, a reference can simply hold its value. */
interface LocalReference {
  held: object;
}

/**
 * The codec leaves dates and bytes for `postMessage` to copy. No message is sent here, so they are copied now. A signal
 * is passed as it is.
 */
function copyDirectly(value: object): object | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : new Date(value);
  if (value instanceof Uint8Array) return Buffer.from(value);
  return value instanceof AbortSignal ? value : undefined;
}

/** Copies arguments for the API, and checks them. `unwrap` gives the API object that a value stands for, if any. */
export function copyArguments(args: unknown[], unwrap: (value: object) => object | undefined): unknown[] {
  if (args.length === 0) return args;
  const referenceOf = (value: object): Reference | undefined => {
    const held = unwrap(value) ?? copyDirectly(value);
    return held && { held } as LocalReference & Reference;
  };
  const resolve = (reference: Reference): object => (reference as LocalReference & Reference).held;
  return copyForDriver({ bson: BSON, referenceOf, resolve }, args) as unknown[];
}
