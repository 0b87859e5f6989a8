// Laying a large value out takes seconds, so the printers stop now and then to see whether Ctrl+C has been pressed.
import { inspect, type InspectOptions, types } from "node:util";

let check = (): void => {};
let count = 0;

/** `throwIfInterrupted` throws an error that is marked `UNCATCHABLE`. Without one, printing always runs to its end. */
export function setInterruptCheck(throwIfInterrupted: () => void): void {
  check = throwIfInterrupted;
}

/** To be called for each part of a value. `size` is how many parts the work since the last call is worth. */
export function allowInterrupt(size = 1): void {
  if ((count += size) < 1024) return;
  // After a throw, the next call checks again.
  check();
  count = 0;
}

/** `util.inspect` takes about a tenth of a second over so many parts. */
const MANY_PARTS = 20_000;

/** Runs no getter, and no trap of a proxy. */
function hasManyParts(value: unknown, longest: number): boolean {
  const objects = new Set([value]);
  let parts = 0;
  for (const each of objects) {
    if (typeof each !== "object" || each === null || types.isProxy(each) || ArrayBuffer.isView(each)) continue;
    const isCollection = types.isMap(each) || types.isSet(each);
    const keys = isCollection ? [] : Object.keys(each).slice(0, Array.isArray(each) ? longest : Infinity);
    if ((parts += isCollection ? Math.min(each.size, longest) : keys.length) > MANY_PARTS) return true;
    for (const key of keys) objects.add(Object.getOwnPropertyDescriptor(each, key)?.value);
    if (isCollection) each.values().take(longest).forEach((part) => objects.add(part));
  }
  return false;
}

/**
 * `util.inspect`, which Ctrl+C can stop. Deno's swallows what a hook throws, but not what `stylize` throws. With
 * colours it ignores that option, so a very large value goes without them.
 */
export function inspectInterruptibly(value: unknown, options: InspectOptions): string {
  const { maxArrayLength = 100 } = options;
  const colors = options.colors && !hasManyParts(value, maxArrayLength ?? Infinity);
  const stylize = (text: string): string => (allowInterrupt(8), text);
  return inspect(value, { ...options, colors, stylize } as InspectOptions);
}
