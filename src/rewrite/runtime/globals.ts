import type { Callable } from "./install.ts";
import type { StackReader } from "./stack.ts";

/** The means by which top-level declarations become properties of the global object. */
export interface Globals {
  global: object;
  /** Starts a script that has these `var` and function names, and these `let`, `const` and class names. */
  declare(vars: string[], lexicals: string[], hasDeadZone: boolean): void;
  /** Lets the next assignment to each name be its initialization. */
  open(...names: string[]): void;
  named(fn: Callable, name: string): Callable;
  /** Shows a script's variable to the user's later code in place of a global. Gives the value that it starts with. */
  shadow(name: string, get: () => unknown, set: (value: unknown) => void): unknown;
  /** Makes the globals that an `import` has declared follow the module's exports, until they are assigned. */
  link(module: Record<string, unknown>, exportsByName: Record<string, string>): object;
  /** Reads globals, and refuses to assign them. */
  constants: object;
}

export function createGlobals({ isCalledByUser }: StackReader): Globals {
  const global = globalThis as Record<string, unknown>;
  const { defineProperty, getOwnPropertyDescriptor, has, ownKeys } = Reflect;
  const { ReferenceError, TypeError } = globalThis;
  /** Declared, but not yet reached. */
  const closed: Record<string, boolean> = Object.create(null);
  /** The shell's setter for this name does work that a declaration must not bypass. */
  const KEPT = "db";
  let running = 0;
  /** Set while the stack is being read, which itself reads globals and must not recurse. */
  let looking = false;

  function define(name: string, value: unknown, configurable: boolean): void {
    defineProperty(global, name, { __proto__: null, value, writable: true, enumerable: true, configurable } as object);
  }

  function defineAccessor(name: string, get: () => unknown, set: (value: unknown) => void): void {
    defineProperty(global, name, { __proto__: null, get, set, configurable: true } as object);
  }

  /** A name that is taken keeps its value until it is assigned, as in `const fs = fs.promises`. */
  function makeAssignable(name: string): boolean {
    const existing = getOwnPropertyDescriptor(global, name);
    if (!existing || name in closed) return false;
    if (existing.writable || !existing.configurable || name === KEPT) return true;
    defineAccessor(name, existing.get ?? (() => existing.value), (value) => define(name, value, true));
    return true;
  }

  function declareLexical(name: string): void {
    const script = running;
    // To other input, a name whose declaration was never reached is just undefined.
    const checkReached = (): void => {
      if (script === running) throw new ReferenceError(`Cannot access '${name}' before initialization`);
    };
    closed[name] = true;
    defineAccessor(name, checkReached, (value) => {
      if (closed[name]) checkReached();
      delete closed[name];
      define(name, value, true);
    });
  }

  function isUser(accessor: Callable): boolean {
    if (looking) return false;
    looking = true;
    try {
      return isCalledByUser(accessor);
    } finally {
      looking = false;
    }
  }

  function shadow(name: string, get: () => unknown, set: (value: unknown) => void): unknown {
    let original = global[name];
    const read = (): unknown => get() !== original && isUser(read) ? get() : original;
    const write = (value: unknown): void => isUser(write) ? set(value) : void (original = value);
    defineAccessor(name, read, write);
    return original;
  }

  return {
    global,
    shadow,
    declare(vars, lexicals, hasDeadZone): void {
      running++;
      for (let index = 0; index < vars.length; index++) {
        const name = vars[index];
        if (makeAssignable(name)) continue;
        const inherited = !(name in closed) && has(global, name);
        delete closed[name];
        define(name, inherited ? global[name] : undefined, false);
      }
      for (let index = 0; index < lexicals.length; index++) {
        if (makeAssignable(lexicals[index])) continue;
        if (hasDeadZone) declareLexical(lexicals[index]);
        else define(lexicals[index], undefined, true);
      }
    },
    open(...names): void {
      for (let index = 0; index < names.length; index++) if (closed[names[index]]) closed[names[index]] = false;
    },
    link(module, exportsByName): object {
      for (const name of ownKeys(exportsByName) as string[]) {
        // Completion knows this getter by its name, as one that runs none of the user's code.
        const $dmshImported = (): unknown => module[exportsByName[name]];
        if (name !== KEPT) defineAccessor(name, $dmshImported, (value) => define(name, value, true));
      }
      return module;
    },
    named(fn, name): Callable {
      defineProperty(fn, "name", { __proto__: null, value: name } as object);
      return fn;
    },
    constants: new Proxy({}, {
      get: (_, name) => global[name as string],
      set(_, name): never {
        void global[name as string];
        throw new TypeError("Assignment to constant variable.");
      },
    }),
  };
}
