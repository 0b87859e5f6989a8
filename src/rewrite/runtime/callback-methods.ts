import type { Callable } from "./install.ts";
import type { Coroutine, Waiting } from "./waiting.ts";

/** What a built-in method goes through, calling its callback for each item. */
type Collection = "array" | "typed array" | "map" | "set" | "argument";

interface BuiltIn {
  method: Callable;
  name: string;
  collection: Collection;
}

type List = Record<number, unknown>;

/**
 * Makes the function that binds `list.map` to `list` before it is called. A built-in method that takes a callback, of
 * any realm, is swapped for one that does the same, but waits whenever the callback gives a marked promise. One that
 * has no such version, as `sort`, throws instead.
 */
export function createCallbackMethods(waiting: Waiting): (receiver: unknown, method: unknown) => unknown {
  const { Coroutine, isMarked, now, take } = waiting;
  const { apply } = Reflect;
  const { Array, Map, Object, Set, Uint8Array } = globalThis;
  const { max, min, trunc } = Math;
  const { MAX_SAFE_INTEGER } = Number;
  const { at } = Uint8Array.prototype;
  const { iterator, species } = Symbol;
  const { isArray, prototype: { values } } = Array;
  const { apply: applyMethod, bind, call, toString } = Function.prototype;
  const ENTRIES: { [C in Collection]?: Callable } = { map: Map.prototype.entries, set: Set.prototype.entries };
  const TAKES_CALLBACK_FIRST =
    "every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight some sort toSorted"
      .split(" ");
  const TAKES_CALLBACK_SECOND = "from groupBy getOrInsertComputed parse replace replaceAll stringify".split(" ");
  const versions = new WeakMap<Callable, Callable>();

  // The stack reader takes any call from `$dmshWalk` or `$dmshIterate` for one that will be awaited. So getters and
  // iterators, which must not give a promise, are run from functions such as these.
  const read = (list: List, index: number): unknown => list[index];
  const write = (list: List, index: number, value: unknown): unknown => list[index] = value;
  const has = (list: List, index: number): boolean => index in list;
  const toLength = (list: List): number => min(max(0, trunc(+(list as unknown[]).length) || 0), MAX_SAFE_INTEGER);
  const toArguments = (list: unknown): unknown[] => apply((...items: unknown[]) => items, undefined, list as unknown[]);

  function* itemsOf(source: Iterable<unknown>, takesArrayLike: boolean): Generator<unknown> {
    yield* takesArrayLike && !(iterator in Object(source)) ? apply(values, source, []) : source;
  }

  /** A new list of the class of `list`, as `map` and `filter` make it. */
  function createLike(list: List, collection: Collection, length: number): List {
    if (collection === "array" && !isArray(list)) return new Array(length);
    const { constructor } = list;
    // The `Array` of another realm has an array as its prototype, and counts as ours. A subclass's prototype is none.
    const Species = collection === "array" && isArray(constructor?.prototype)
      ? Array
      : (constructor as unknown as Record<symbol, ArrayConstructor> | undefined)?.[species] ?? Array;
    return new Species(length);
  }

  function copyLike(list: List, collection: Collection, items: unknown[]): List {
    const copy = createLike(list, collection, collection === "array" ? 0 : items.length);
    for (let index = 0; index < items.length; index++) copy[index] = items[index];
    return copy;
  }

  function appendFlat(items: unknown[], part: unknown): void {
    if (!isArray(part)) items[items.length] = part;
    else for (let index = 0; index < part.length; index++) if (index in part) items[items.length] = part[index];
  }

  /** The methods of arrays and typed arrays. */
  async function $dmshWalk(run: Coroutine, { method, name, collection }: BuiltIn, list: List, args: unknown[]) {
    try {
      const callback = args[0] as Callable;
      const length = toLength(list);
      const reduces = name === "reduce" || name === "reduceRight";
      const finds = name.startsWith("find");
      const skipsHoles = !finds && collection === "array";
      const step = name === "reduceRight" || name.startsWith("findLast") ? -1 : 1;
      const mapped = name === "map" ? createLike(list, collection, length) : undefined;
      const kept: unknown[] = [];
      let started = args.length > 1;
      let total = args[1];
      for (let index = step > 0 ? 0 : length - 1; index >= 0 && index < length; index += step) {
        if (skipsHoles && !has(list, index)) continue;
        const item = read(list, index);
        if (reduces && !started) {
          started = true;
          total = item;
          continue;
        }
        let result = reduces ? callback(total, item, index, list) : apply(callback, args[1], [item, index, list]);
        if (isMarked(result)) result = take(await run.wait(result));
        if (reduces) total = result;
        else if (mapped) write(mapped, index, result);
        else if (name === "filter" && result) kept[kept.length] = item;
        else if (name === "flatMap") appendFlat(kept, result);
        else if (finds && result) return run.keep(name.endsWith("Index") ? index : item);
        else if (name === "some" ? result : name === "every" && !result) return run.keep(name === "some");
      }
      // With nothing to reduce, the built-in method throws in its own words.
      if (reduces) run.keep(started ? total : apply(method, collection === "array" ? [] : list, [callback]));
      else if (finds) run.keep(name.endsWith("Index") ? -1 : undefined);
      else if (name === "some" || name === "every") run.keep(name === "every");
      else if (name !== "forEach") run.keep(mapped ?? copyLike(list, collection, kept));
    } catch (error) {
      run.failed = true;
      run.value = error;
    }
  }

  /** `forEach` of a Map or a Set; and `from` and `groupBy`, which are then handed the results that were waited for. */
  async function $dmshIterate(run: Coroutine, { method, name, collection }: BuiltIn, self: unknown, args: unknown[]) {
    try {
      const entries = ENTRIES[collection];
      if (entries) {
        for (const [key, value] of apply(entries, self, []) as Iterable<unknown[]>) {
          const result = apply(args[0] as Callable, args[1], [value, key, self]);
          if (isMarked(result)) take(await run.wait(result));
        }
        return;
      }
      const items: unknown[] = [];
      const results: unknown[] = [];
      for (const item of itemsOf(args[0] as Iterable<unknown>, name === "from")) {
        const index = items.push(item) - 1;
        const result = apply(args[1] as Callable, name === "from" ? args[2] : undefined, [item, index]);
        results[index] = isMarked(result) ? take(await run.wait(result)) : result;
      }
      run.keep(apply(method, self, [items, (_: unknown, index: number) => results[index]]));
    } catch (error) {
      run.failed = true;
      run.value = error;
    }
  }

  /** Methods of one name, on several classes and in several realms, are told apart by trying them on samples. */
  function collectionOf(method: Callable, name: string): Collection | undefined {
    const callsBack = (receiver: unknown, ...before: unknown[]): boolean => {
      let called = false;
      try {
        apply(method, receiver, [...before, () => called = true, 0]);
      } catch { /* It is a method of some other class. */ }
      return called;
    };
    if (name === "from" || name === "groupBy") return callsBack(Uint8Array, [0]) ? "argument" : undefined;
    if (!TAKES_CALLBACK_FIRST.includes(name)) return undefined;
    // One item is too few for `sort` to call back.
    if (callsBack({ 0: 0, length: 1 })) return "array";
    if (callsBack(new Uint8Array(1))) return "typed array";
    if (callsBack(new Map().set(0, 0))) return "map";
    return callsBack(new Set().add(0)) ? "set" : undefined;
  }

  function isUsableTypedArray(value: unknown): boolean {
    try {
      return apply(at, value, [0]), true;
    } catch {
      return false;
    }
  }

  function makeVersion(method: Callable): Callable {
    const text: string = apply(toString, method, []);
    const name = text.endsWith("() { [native code] }") ? text.slice("function ".length, text.indexOf("(")) : "";
    const position = TAKES_CALLBACK_SECOND.includes(name) ? 1 : 0;
    if (position === 0 && !TAKES_CALLBACK_FIRST.includes(name)) return method;
    const collection = collectionOf(method, name);
    // The stack reader knows this function by its name, as the one that starts a coroutine.
    return function $dmshEach(this: unknown, ...args: unknown[]): unknown {
      const callback = args[position];
      if (typeof callback !== "function") return apply(method, this, args);
      const source = position === 0 ? this : args[0];
      // The built-in method is also left to refuse what it cannot go through.
      const isValid = collection === "typed array"
        ? isUsableTypedArray(source)
        : source !== undefined && source !== null;
      if (collection === undefined || !isValid) {
        args[position] = function (this: unknown, ...items: unknown[]): unknown {
          return now(apply(callback, this, items));
        };
        return apply(method, this, args);
      }
      const run = new Coroutine();
      const builtIn = { method, name, collection };
      const isList = collection === "array" || collection === "typed array";
      return run.end(isList ? $dmshWalk(run, builtIn, Object(this), args) : $dmshIterate(run, builtIn, this, args));
    };
  }

  function versionOf(method: Callable): Callable {
    let version = versions.get(method);
    if (version === undefined) versions.set(method, version = makeVersion(method));
    return version;
  }

  /**
   * V8 shows no frame for `apply`, so the getters of an array-like would seem to be called from the place that awaits.
   * They are run first. The stack reader skips this function by its name.
   */
  function $dmshApply(defaultList: [] | undefined, fn: unknown, thisArg: unknown, list: unknown): unknown {
    list ??= defaultList;
    const target = typeof fn === "function" ? versionOf(fn as Callable) : fn;
    return apply(target as Callable, thisArg, isArray(list) ? list : toArguments(list));
  }

  return (receiver, method) => {
    if (typeof method !== "function") return method;
    if (method === apply) return apply(bind, $dmshApply, [undefined, undefined]);
    if (typeof receiver === "function") {
      if (method === applyMethod) return apply(bind, $dmshApply, [undefined, [], receiver]);
      if (method === call || method === bind) receiver = versionOf(receiver as Callable);
    }
    // Unlike `method.bind`, this reads no property of a method that is a proxy.
    return apply(bind, call, [versionOf(method as Callable), receiver]);
  };
}
