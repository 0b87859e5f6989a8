// Each part of the runtime is a function that uses nothing from outside itself, so its text runs in any realm.
import { createCallbackMethods } from "./runtime/callback-methods.ts";
import { createErrors } from "./runtime/errors.ts";
import { createAsyncIteration } from "./runtime/async-iteration.ts";
import { createGlobals } from "./runtime/globals.ts";
import { install, type Runtime, type RuntimeHooks } from "./runtime/install.ts";
import { hideRewriting } from "./runtime/source-text.ts";
import { createStackReader } from "./runtime/stack.ts";
import { createWaiting } from "./runtime/waiting.ts";

export type { Runtime, RuntimeHooks };

const PARTS = {
  createCallbackMethods,
  createErrors,
  createAsyncIteration,
  createGlobals,
  createStackReader,
  createWaiting,
  hideRewriting,
};

export type Parts = typeof PARTS;

/** A script to run once in a realm, before any script from `rewrite`. */
export const REWRITE_RUNTIME: string = `"use strict";void(${install})({${
  Object.entries(PARTS).map(([name, part]) => `${name}:${part}`)
}},{interrupted:new Int32Array(1),interruption(){}});`;

/** Readies the current realm for rewritten scripts, with the shell's means of stopping them. */
export function installRuntime(hooks: RuntimeHooks): Runtime {
  return install(PARTS, hooks);
}
