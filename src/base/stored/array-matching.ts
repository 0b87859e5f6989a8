// Works out where the items of an array came from, after a script has pushed, spliced, sorted or assigned to it.
// Nothing can watch an ordinary array change, so this compares what it holds with what it held.

/** What `matchItems` finds. */
export interface Matching {
  /** For each item, its earlier index, or -1 if it is new. */
  origins: number[];
  /** Another change would explain the array as well, and give some item another kind. */
  isInDoubt: boolean;
}

/** A `Map` takes -0 for 0. */
const MINUS_ZERO = Symbol("-0");
const keyOf = (item: unknown): unknown => Object.is(item, -0) ? MINUS_ZERO : item;

/** The indexes of each value in a part of an array, last first. */
function placesIn(items: readonly unknown[], start: number, end: number): Map<unknown, number[]> {
  const places = new Map<unknown, number[]>();
  for (let index = end - 1; index >= start; index--) {
    const key = keyOf(items[index]);
    if (places.get(key)?.push(index) === undefined) places.set(key, [index]);
  }
  return places;
}

/** Whether one sum or one product, such as adding 1, turns each item that differs into the one now in its place. */
function isUniformChange(before: readonly unknown[], after: readonly unknown[]): boolean {
  const changes = before.map((item, index) => [item, after[index]]).filter(([was, now]) => !Object.is(was, now));
  if (!changes.flat().every((item) => typeof item === "number")) return false;
  const isConstant = (measure: (was: number, now: number) => number): boolean =>
    new Set(changes.map(([was, now]) => measure(was as number, now as number))).size === 1;
  return isConstant((was, now) => now - was) || isConstant((was, now) => now / was);
}

/** Pairs the items of `after` with those of `before`. `kindAt` tells earlier items apart that look the same. */
export function matchItems(
  before: readonly unknown[],
  after: readonly unknown[],
  kindAt: (index: number) => unknown,
): Matching {
  const growth = after.length - before.length;
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && Object.is(before[head], after[head])) head++;
  while (tail < shorter && Object.is(before[before.length - 1 - tail], after[after.length - 1 - tail])) tail++;
  const origins = Array.from(after, (_, index) => index < head ? index : index - growth);
  let isInDoubt = false;
  // Where the two ends overlap, as after `[1, 1].pop()` or `.shift()`, an item fits either way.
  for (let index = after.length - tail; index < head; index++) {
    if (index >= growth && kindAt(index) !== kindAt(index - growth)) isInDoubt = true;
  }
  tail = Math.min(tail, shorter - head);

  const end = after.length - tail;
  const places = placesIn(before, head, before.length - tail);
  const moved = after.slice(head, end).map((item) => places.get(keyOf(item))?.pop() ?? -1);
  const newCount = moved.filter((origin) => origin < 0).length;
  const changedCount = moved.filter((_, step) => !Object.is(before[head + step], after[head + step])).length;
  // Items were assigned in their places, unless one move, such as a sort, explains the array in fewer steps.
  if (growth === 0 && changedCount <= newCount + 1) return { origins, isInDoubt };
  // Adding 1 to each of `[1, 2, 3]` only looks like `shift()` and `push(4)`.
  if (growth === 0 && newCount > 0 && isUniformChange(before, after)) return { origins, isInDoubt };

  const taken = new Set(moved);
  const firstPlaces = placesIn(before, head, before.length - tail);
  for (let index = head; index < end; index++) {
    const origin = moved[index - head] ?? -1;
    const isReplacement = origin < 0 && index < before.length - tail && !taken.has(index);
    origins[index] = isReplacement ? index : origin;
  }
  for (const [first, ...rest] of firstPlaces.values()) {
    const isKept = taken.has(rest.at(-1) ?? first);
    if (isKept && rest.some((index) => kindAt(index) !== kindAt(first))) isInDoubt = true;
  }
  return { origins, isInDoubt };
}
