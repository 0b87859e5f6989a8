// Tells the shell's functions from a script's. JavaScript cannot say which file a function is from.
import { peek } from "../members.ts";
import { ApiProxy } from "../proxies/api-proxy.ts";

const ownValues = (owner: object): unknown[] =>
  Reflect.ownKeys(owner).map((key) => Reflect.getOwnPropertyDescriptor(owner, key)!.value);

let firstGlobals: unknown[] = [];

/** To be called when the shell has defined its globals, and before any script runs. */
export function rememberShellFunctions(): void {
  // Deno gives its timers through getters, which `ownValues` does not run.
  const timers = [setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate];
  firstGlobals = [...ownValues(globalThis).filter((value) => value !== globalThis), ...timers];
}

/** Every method and helper that the shell documents has a `help`, which prints itself. */
function hasHelp(value: unknown): boolean {
  const help = peek(value, "help");
  return typeof help === "function" && Object.hasOwn(help, "toString");
}

export function isShellFunction(code: object): boolean {
  if (hasHelp(code) || firstGlobals.includes(code) || code === peek(globalThis, "require")) return true;
  if (Object.prototype.isPrototypeOf.call(ApiProxy, code)) return true;
  const owners = [console, peek(globalThis, "assert"), ...firstGlobals.filter(hasHelp)];
  return owners.some((owner) => ownValues(Object(owner)).includes(code));
}
