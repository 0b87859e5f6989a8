import type { Parts } from "../runtime.ts";

// deno-lint-ignore no-explicit-any
export type Callable = (...args: any[]) => unknown;

export interface RuntimeHooks {
  /** While its first element is not zero, the user's code throws `interruption()`. */
  interrupted: Int32Array;
  /** Has the last word when `interrupted` is set. */
  mustStop?(): boolean;
  interruption(): unknown;
  /** Called when the user's code resumes from an await, and in a `catch` or `finally` that could follow one. */
  afterAwait?(): void;
  /** Called at a `throw` of a value that is no error, such as a string. */
  onBareThrow?(value: unknown): void;
  /** Called as a script starts in the shell, with the globals that it takes for its own and never calls. */
  onOwnNames?(names: string[]): void;
  /** Called in the shell with the right side of a division, if that is an object. */
  onDivisor?(divisor: object): void;
}

export interface Runtime {
  /** Whether the shell function `entry`, which is running now, may return a marked promise rather than block. */
  // deno-lint-ignore ban-types
  canAwait(entry: Function): boolean;
  /** Whether the callers of `entry` would await it, up to a callback whose value no script uses, such as a timer's. */
  // deno-lint-ignore ban-types
  isDetached(entry: Function): boolean;
  /** Calls `fn` for a caller that will await a marked promise from it. */
  // deno-lint-ignore ban-types
  relay(fn: Function, thisArg: unknown, args: ArrayLike<unknown>): unknown;
  mark<T extends Promise<unknown>>(promise: T): T;
  isMarked(value: unknown): value is Promise<unknown>;
  /** Waits for a marked promise, and not also for an ordinary promise that is its value. */
  wait(promise: Promise<unknown>): Promise<{ failed: boolean; value: unknown }>;
}

export function install(parts: Parts, hooks: RuntimeHooks): Runtime {
  const { apply, defineProperty } = Reflect;
  const { create } = Object;
  const { iterator } = Symbol;
  const arrayIterator = Array.prototype[Symbol.iterator];
  const stack = parts.createStackReader();
  const errors = parts.createErrors(hooks);
  const waiting = parts.createWaiting(errors, stack);
  const globals = parts.createGlobals(stack);
  const bindMethod = parts.createCallbackMethods(waiting);
  const identity = (value: unknown): unknown => value;
  const asyncIteration = parts.createAsyncIteration(errors.unwinding);

  /** Runs the iterator of a spread argument ahead of the call, unless it is an array's. */
  function iterated(value: unknown): unknown {
    const items = value as Iterable<unknown> | undefined;
    const method = items?.[iterator as typeof Symbol.iterator];
    if (typeof method !== "function" || method === arrayIterator) return value;
    return [...{ [iterator]: () => apply(method, items, []) } as unknown as Iterable<unknown>];
  }

  /** Passes on a module, if it has all the exports that a declaration names. */
  function imported(module: object, specifier: string, names: string[]): object {
    const missing = names.find((name) => !(name in module));
    if (missing === undefined) return module;
    throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${missing}'`);
  }

  function divisor(value: unknown): unknown {
    if (typeof value === "object" && value !== null) hooks.onDivisor?.(value);
    return value;
  }

  /** What a rewritten script knows as `$dmsh`. */
  function script(url: string, sites: string, labels: string[], checksEverywhere: boolean): object {
    stack.register(url, sites);
    errors.reset();
    // A function is called from these tables under the name that V8 should print for the call: see `callPrintedAs`.
    const same = create(null);
    const method = create(null);
    const spread = create(null);
    for (let index = 0; index < labels.length; index++) {
      same[labels[index]] = identity;
      method[labels[index]] = bindMethod;
      spread[labels[index]] = iterated;
    }
    return {
      ...errors,
      ...waiting,
      ...globals,
      ...asyncIteration,
      is: checksEverywhere ? waiting.hasMark : waiting.isMarked,
      flag: hooks.interrupted,
      onOwnNames: hooks.onOwnNames ?? identity,
      temporary: undefined,
      identity,
      imported,
      divisor,
      same,
      method,
      spread,
    };
  }

  /** `+=` and `++` read their target without waiting, and would store "[object Promise]1" or NaN in it. */
  function refuseOperatorsOnMarked(): void {
    const refuse = (): never => {
      throw new TypeError("An operator has met a value that is still pending: write a = a + b for a += b, or for a++");
    };
    const { toPrimitive } = Symbol;
    defineProperty(Promise.prototype, toPrimitive, {
      get(): unknown {
        return waiting.hasMark(this) ? refuse : undefined;
      },
      set(value: unknown): void {
        defineProperty(this, toPrimitive, { value, writable: true, enumerable: true, configurable: true });
      },
      configurable: true,
    });
  }

  if (!("$dmshRuntime" in globalThis)) {
    parts.hideRewriting();
    refuseOperatorsOnMarked();
  }
  defineProperty(globalThis, "$dmshRuntime", { value: { script }, configurable: true });
  return {
    canAwait: (entry) => stack.callersOf(entry as Callable) === "await",
    isDetached: (entry) => stack.callersOf(entry as Callable) === "detached",
    // The stack reader knows this frame by its name.
    relay: function $dmshRelay(fn, thisArg, args): unknown {
      return apply(fn, thisArg, args);
    },
    mark: waiting.mark,
    isMarked: waiting.isMarked,
    wait: waiting.wait,
  };
}
