import type { Context } from "./context.ts";

const LARGEST_INDEX = 2 ** 32 - 2;

/** JavaScript lists such keys first, in rising order, wherever they were written. */
function isNumberLike(key: string): boolean {
  return /^(0|[1-9]\d*)$/.test(key) && Number(key) <= LARGEST_INDEX;
}

/** Warns if JavaScript may have reordered the keys of an index, sort, hint or index bound. A Map keeps its order. */
export function warnOfNumberLikeKeys(context: Pick<Context, "warn">, spec: unknown): void {
  if (typeof spec !== "object" || spec === null || Array.isArray(spec) || spec instanceof Map) return;
  const keys = Object.keys(spec);
  if (keys.length < 2 || !isNumberLike(keys[0])) return;
  const named = keys.filter(isNumberLike).map((key) => `"${key}"`).join(", ");
  context.warn(
    `Warning: JavaScript moves number-like keys (${named}) to the front of an object, so the order sent is ` +
      `${JSON.stringify(keys)}. To choose the order, use a Map: new Map([["name", 1], ["${keys[0]}", -1]])`,
  );
}
