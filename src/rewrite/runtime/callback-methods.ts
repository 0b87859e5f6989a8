import type { Callable } from "./install.ts";
import type { Coroutine, Waiting } from "./waiting.ts";

/**
 * Makes the function that stands between `list` and `.map(callback)`. For an array, a Map or a Set with the built-in
 * method, it gives an object whose method does the same, but waits whenever the callback gives a marked promise.
 */
export function createCallbackMethods(waiting: Waiting): (receiver: unknown, name: string) => unknown {
  const { Coroutine, isMarked, take } = waiting;
  const { apply, getPrototypeOf, getOwnPropertyDescriptor } = Reflect;
  const { isArray } = Array;
  const ARRAY = Array.prototype as unknown as Record<string, Callable>;
  const builtIns = Object.getOwnPropertyDescriptors(ARRAY);
  const COLLECTIONS = [Map.prototype, Set.prototype].map((prototype) => ({
    prototype,
    forEach: prototype.forEach,
    entries: prototype.entries as Callable,
  }));

  // The stack reader knows `$dmshWalk` and `$dmshEach` by their names, as a frame and its link.
  async function $dmshWalk(frame: Coroutine, list: unknown[], name: string, args: unknown[], entries?: Callable) {
    try {
      const callback = args[0] as Callable;
      if (entries) {
        for (const [key, value] of apply(entries, list, []) as Iterable<unknown[]>) {
          const result = apply(callback, args[1], [value, key, list]);
          if (isMarked(result)) take(await frame.wait(result));
        }
        return;
      }
      const { length } = list;
      const reduces = name === "reduce" || name === "reduceRight";
      const finds = name.startsWith("find");
      const step = name === "reduceRight" || name.startsWith("findLast") ? -1 : 1;
      const kept: unknown[] = name === "map" ? new Array(length) : [];
      let started = args.length > 1;
      let total = args[1];
      for (let index = step > 0 ? 0 : length - 1; index >= 0 && index < length; index += step) {
        if (!finds && !(index in list)) continue;
        const item = list[index];
        if (reduces && !started) {
          started = true;
          total = item;
          continue;
        }
        let result = reduces ? callback(total, item, index, list) : apply(callback, args[1], [item, index, list]);
        if (isMarked(result)) result = take(await frame.wait(result));
        if (reduces) total = result;
        else if (name === "map") kept[index] = result;
        else if (name === "filter" && result) kept[kept.length] = item;
        else if (name === "flatMap") [result].flat().forEach((part) => kept.push(part));
        else if (finds && result) return frame.keep(name.endsWith("Index") ? index : item);
        else if (name === "some" ? result : name === "every" && !result) return frame.keep(name === "some");
      }
      if (reduces) frame.keep(started ? total : apply(ARRAY[name], [], [callback]));
      else if (finds) frame.keep(name.endsWith("Index") ? -1 : undefined);
      else if (name === "some" || name === "every") frame.keep(name === "every");
      else if (name !== "forEach") frame.keep(kept);
    } catch (error) {
      frame.failed = true;
      frame.value = error;
    }
  }

  function standIn(receiver: unknown, name: string, builtIn: unknown, entries?: Callable): object {
    return {
      [name]: function $dmshEach(...args: unknown[]): unknown {
        if (typeof args[0] !== "function") return apply(builtIn as Callable, receiver, args);
        const frame = new Coroutine();
        return frame.end($dmshWalk(frame, receiver as unknown[], name, args, entries));
      },
    };
  }

  return (receiver, name) => {
    if (typeof receiver !== "object" || receiver === null) return receiver;
    const prototype = getPrototypeOf(receiver);
    if (isArray(receiver)) {
      // An array from another realm has that realm's prototype, which is an array too. A subclass's is not.
      const plain = prototype === ARRAY ? ARRAY[name] === builtIns[name].value : isArray(prototype);
      const overridden = getOwnPropertyDescriptor(receiver, name) ?? getOwnPropertyDescriptor(receiver, "constructor");
      return plain && !overridden ? standIn(receiver, name, ARRAY[name]) : receiver;
    }
    const kind = COLLECTIONS[prototype === COLLECTIONS[0].prototype ? 0 : 1];
    const plain = name === "forEach" && prototype === kind.prototype &&
      (receiver as Set<unknown>).forEach === kind.forEach;
    return plain ? standIn(receiver, name, kind.forEach, kind.entries) : receiver;
  };
}
