// The shell's globals never stand in a script's way: each can be assigned to, and declared again.

/** Helpers that mongosh lacks, and whose names its scripts may use for data, as in `var pwd = pwd || "secret"`. */
const YIELDING_NAMES: ReadonlySet<string> = new Set(
  "cat cd every fileExists hostname isNumber isObject isString listFiles ls mkdir pwd removeFile".split(" "),
);
const yielding = new Map<string, unknown>();

/**
 * Takes the names that a script uses for its own data, and unsets those that still hold such a helper.
 */
export function unsetHelpers(names: string[]): void {
  for (const name of names) {
    if (yielding.has(name) && Reflect.get(globalThis, name) === yielding.get(name)) defineGlobal(name, undefined);
  }
}

export function defineGlobal(name: string, value: unknown): void {
  if (YIELDING_NAMES.has(name) && !yielding.has(name)) yielding.set(name, value);
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: false });
}

export function defineGlobals(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) defineGlobal(name, value);
}

const shellGetters = new WeakSet<object>();

/** Whether a getter is that of a computed global, and so runs none of the user's code. */
export function isShellGetter(get: object): boolean {
  return shellGetters.has(get);
}

/** A global that is worked out at each reading, until a script assigns to it. */
export function defineComputedGlobal(name: string, get: () => unknown): void {
  shellGetters.add(get);
  const set = (value: unknown): void => defineGlobal(name, value);
  Object.defineProperty(globalThis, name, { get, set, configurable: true, enumerable: false });
}
