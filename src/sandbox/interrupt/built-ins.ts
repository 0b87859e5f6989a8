// Scripts may patch the built-ins, which the shell's code uses too. After a patch that breaks them, the Worker is
// replaced.
import { MongoshInterruptedError, MongoshRuntimeError } from "../../base/errors.ts";
import { ownInterval } from "../platform/timers.ts";
import { discardSandbox } from "./runs.ts";

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const POLL_MS = 200;
const LONGEST_NAMES = 100;
const OBJECT_PROTOTYPE = Object.prototype;

const OWNERS: Record<string, object> = {
  ...{ Array, JSON, Object, Promise, Reflect },
  "Array.prototype": Array.prototype,
  "Function.prototype": Function.prototype,
  "Map.prototype": Map.prototype,
  "Promise.prototype": Promise.prototype,
  "RegExp.prototype": RegExp.prototype,
  "Set.prototype": Set.prototype,
  "String.prototype": String.prototype,
  "the array iterator": getPrototypeOf([].values())!,
};

/**
 * Declaring one of these names only shadows it for the script, but assigning to `globalThis` replaces it for us too.
 */
const GLOBALS = Object.entries({ Array, JSON, Map, Object, Promise, Reflect, Set });
const realm = globalThis as Record<string, unknown>;

const originals: { label: string; owner: object; key: string | symbol; descriptor: PropertyDescriptor }[] = [];

/** To be called once the shell has made its own patches. */
export function rememberBuiltIns(): void {
  for (const [label, owner] of Object.entries(OWNERS)) {
    for (const key of ownKeys(owner)) {
      const descriptor = getOwnPropertyDescriptor(owner, key)!;
      if (typeof descriptor.value === "function") originals.push({ label, owner, key, descriptor });
    }
  }
}

/** Tries what the shell cannot do without. */
function doBuiltInsWork(): boolean {
  try {
    const list = [...new Set([1]).add(2)].map((each) => each * 2).filter((each) => each > 0).concat([]);
    list.push(...new Map().set(1, [6]).get(1));
    list.slice(2).forEach((each) => list.push(each + 2));
    const text = JSON.stringify(Object.keys({ [list.join("").replace(/4/, "-").split("-").join("")]: 1 }));
    return !("then" in OBJECT_PROTOTYPE) && Array.isArray(list) && text.slice(2, -2) === "268" &&
      typeof Promise.prototype.then === "function" && Reflect.apply((one: number) => one, undefined, [1]) === 1;
  } catch (error) {
    // A script's wrapper of a built-in throws during Ctrl+C, as all rewritten code does. It is not broken for that.
    return error instanceof MongoshInterruptedError;
  }
}

/** Puts back all that was replaced, so that the fault can be reported, and names it. */
function restoreBuiltIns(): string {
  let names = "then" in OBJECT_PROTOTYPE ? "Object.prototype.then" : "";
  deleteProperty(OBJECT_PROTOTYPE, "then");
  for (let index = 0; index < originals.length; index++) {
    const { label, owner, key, descriptor } = originals[index];
    if (getOwnPropertyDescriptor(owner, key)?.value === descriptor.value) continue;
    defineProperty(owner, key, descriptor);
    const name = typeof key === "string" ? `${label}.${key}` : `${label}[${key.description}]`;
    if (names.length < LONGEST_NAMES) names += names === "" ? name : `, ${name}`;
  }
  for (const [name, value] of GLOBALS) {
    if (realm[name] === value) continue;
    defineProperty(realm, name, { value });
    names += names === "" ? name : `, ${name}`;
  }
  return names || "a built-in";
}

/** Discards the sandbox if the built-ins no longer work: the shell's state, or Deno's own, may be damaged by then. */
export function checkBuiltIns(): void {
  if (!doBuiltInsWork()) {
    discardSandbox(new MongoshRuntimeError(`The script broke ${restoreBuiltIns()}, which the shell needs`));
  }
}

/** Checks now and then, since broken built-ins may leave a run waiting for ever. The returned function ends that. */
export function watchBuiltIns(): () => void {
  const timer = ownInterval(checkBuiltIns, POLL_MS);
  return () => {
    checkBuiltIns();
    timer.close();
  };
}
