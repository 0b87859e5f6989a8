import { isNumberLike } from "../../base/stored/form.ts";
import type { Context } from "../context.ts";

/** Warns if JavaScript may have reordered the keys of an index, sort, hint or index bound. A Map keeps its order. */
export function warnOfNumberLikeKeys(context: Pick<Context, "warn">, spec: unknown): void {
  if (typeof spec !== "object" || spec === null || Array.isArray(spec) || spec instanceof Map) return;
  const keys = Object.keys(spec);
  if (keys.length < 2 || !isNumberLike(keys[0])) return;
  const named = keys.filter(isNumberLike).map((key) => `"${key}"`).join(", ");
  context.warn(
    `JavaScript moves number-like keys (${named}) to the front of an object, so the order sent is ` +
      `${JSON.stringify(keys)}. To choose the order, use a Map: new Map([["name", 1], ["${keys[0]}", -1]])`,
  );
}

/** How deep to search. No sort written by hand lies deeper, and the limit stops at a circular value. */
const DEEPEST_SORT = 16;

/** Warns of each `$sort` and `sortBy` within a pipeline or an update. */
export function warnOfNestedSorts(context: Pick<Context, "warn">, value: unknown, depth: number = 0): void {
  if (typeof value !== "object" || value === null || depth > DEEPEST_SORT) return;
  if (Array.isArray(value)) return value.forEach((item) => warnOfNestedSorts(context, item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return;
  for (const [key, field] of Object.entries(value)) {
    if (key === "$sort" || key === "sortBy") warnOfNumberLikeKeys(context, field);
    else warnOfNestedSorts(context, field, depth + 1);
  }
}
