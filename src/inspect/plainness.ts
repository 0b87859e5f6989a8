// Tells plain data from what only `util.inspect` can print.
import { DENO_HOOK, hasOwnHook, NODE_HOOK } from "./hooks.ts";
import { isMarked } from "./mark.ts";
import { DECLINED } from "./scalars.ts";

/** Symbols print, or change how their object prints, except for the two hooks of a server value. */
export function hasOwnSymbols(value: object): boolean {
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length > 0 &&
    !symbols.every((symbol) =>
      (symbol === NODE_HOOK || symbol === DENO_HOOK) && isMarked(value) &&
      Object.getOwnPropertyDescriptor(value, symbol)!.get !== undefined
    );
}

/** Reads a field without running a getter. */
export function dataOf(owner: object, key: string | number): unknown {
  const property = Object.getOwnPropertyDescriptor(owner, key);
  if (property === undefined || property.writable === undefined) throw DECLINED;
  return property.value;
}

/** The name of the class of an instance that is nothing more than its fields. */
export function className(value: object, prototype: object): string {
  if (hasOwnHook(value) || value instanceof Error || Object.prototype.toString.call(value) !== "[object Object]") {
    throw DECLINED;
  }
  const type = dataOf(prototype, "constructor");
  const isOrdinary = typeof type === "function" && type.prototype === prototype && !Object.hasOwn(value, "constructor");
  if (isOrdinary && typeof type.name === "string" && type.name !== "" && type.name !== "Object") return type.name;
  throw DECLINED;
}
