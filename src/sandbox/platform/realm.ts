// Makes the Worker's realm look like the Node process that scripts expect, less what they must not see.
import process from "node:process";
import { quit } from "../ending/exit.ts";
import { defineComputedGlobal, defineGlobal } from "../globals/define.ts";
import { builtinModule, createShellRequire } from "../modules/loader.ts";
import { runningFolder } from "../scripts.ts";
import { sandbox } from "../state.ts";
import { guardDenoLinks } from "./link-guard.ts";
import { adaptSignals } from "./signals.ts";
import { adaptProcessStreams } from "./standard-streams.ts";

const NODE_MODULES: readonly string[] = (
  "async_hooks buffer child_process cluster constants crypto dgram diagnostics_channel dns domain events fs " +
  "http http2 https inspector module net os path perf_hooks punycode querystring readline repl stream " +
  "string_decoder sys timers tls trace_events tty url util v8 vm wasi worker_threads zlib"
).split(" ");

/** They would end the Worker, store files without a grant, or turn `name = 1` into something else. */
const WORKER_GLOBALS: readonly string[] = (
  "name close postMessage onmessage onmessageerror importScripts location caches localStorage sessionStorage Worker"
).split(" ");

const { getPrototypeOf, setPrototypeOf } = Object;

/** Deno's `__proto__` reads as undefined, and is assigned as a plain field. Scripts and packages rely on JavaScript's. */
function restorePrototypeAccessor(): void {
  Object.defineProperty(Object.prototype, "__proto__", {
    get() {
      return getPrototypeOf(this);
    },
    set(prototype: unknown) {
      if (typeof prototype === "object" || typeof prototype === "function") setPrototypeOf(this, prototype);
    },
  });
}

export function adaptPlatform(): void {
  restorePrototypeAccessor();
  for (const name of WORKER_GLOBALS) Reflect.deleteProperty(globalThis, name);
  for (const name of NODE_MODULES) defineComputedGlobal(name, () => builtinModule(name));
  let require: NodeJS.Require | undefined;
  defineComputedGlobal("require", () => require ??= createShellRequire(runningFolder));
  defineGlobal("process", process);
  adaptProcessStreams();
  adaptSignals();
  guardDenoLinks();
  // Node's is for the main thread alone. Deno's needs the grant to read the folder.
  process.chdir = Deno.chdir;

  // The real arguments may hold the password.
  const { args } = sandbox.options;
  Object.defineProperty(Deno, "args", { value: args, configurable: true });
  Object.defineProperty(process, "argv", { value: ["deno", "dmsh", ...args], writable: true, configurable: true });
  process.exit = Deno.exit = (code?: unknown) => quit(code ?? undefined);
}
