// Scripts read and change a copy of the environment. The real one steers Deno itself: by a variable, a new thread gets
// the host's open files and sockets, or sends its cache to any address. And Deno has no grant to read but not to set.
import process from "node:process";
import { SharedSlot } from "../../protocol/transport/shared-slots.ts";
import type { AnyFunction } from "../calls/caller.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { sandbox } from "../state.ts";

type Variables = Record<string, string>;

const { env } = Deno;
const real = { ...env };
const keyOf = (name: string): string => Deno.build.os === "windows" ? `${name}`.toUpperCase() : `${name}`;

let hasChanged = false;

/** The arguments of a function that starts a program, with the copy in its options. */
function withCopy(args: unknown[]): unknown[] {
  const index = typeof args[0] === "object" && !(args[0] instanceof URL) ? 0 : Array.isArray(args[1]) ? 2 : 1;
  const options = args[index] as Deno.CommandOptions | undefined;
  if (!options?.clearEnv) args[index] = { ...options, clearEnv: true, env: { ...env.toObject(), ...options?.env } };
  return args;
}

/**
 * Once a script has changed the copy, the programs that it starts must get the copy. `node:child_process` reads
 * `Deno.env` anyway, so only Deno's own functions are wrapped.
 */
function noteChange(): void {
  if (hasChanged) return;
  hasChanged = true;
  for (const name of ["Command", "run", "spawn", "spawnAndWait", "spawnAndWaitSync"]) {
    const original: AnyFunction | undefined = Reflect.get(Deno, name);
    const value = original && new Proxy(original, {
      apply: (start, owner, args) => Reflect.apply(start, owner, withCopy(args)),
      construct: (start, args, kind) => Reflect.construct(start, withCopy(args), kind),
    });
    Object.defineProperty(Deno, name, { value, writable: true });
  }
}

/**
 * Deno's `spawnSync` passes on every real variable, whatever it is told, so a deletion must reach the real environment.
 * Unlike setting a variable, that gives a script no power. This blocks until the host has taken the message.
 */
function deleteOnHost(name: string): void {
  sandbox.tellHost({ type: "unset", name });
  for (let unread; (unread = Atomics.load(sandbox.shared, SharedSlot.UnreadMessages)) > 0; checkInterrupt()) {
    Atomics.wait(sandbox.shared, SharedSlot.UnreadMessages, unread, 1);
  }
}

/** `process.env`, and all else that Node's modules do with the environment, goes through `Deno.env`. */
export function useEnvironmentCopy(variables: Variables): void {
  const copy = new Map(Object.entries(variables).map((entry) => [keyOf(entry[0]), entry]));
  env.get = (name) => copy.get(keyOf(name))?.[1];
  env.has = (name) => copy.has(keyOf(name));
  env.toObject = () => Object.fromEntries(copy.values());
  env.set = (name, value) => {
    if (!/^[^=\0]+$/.test(name) || `${value}`.includes("\0")) {
      throw new TypeError(
        `Cannot set the variable ${JSON.stringify(name)}: its name or value has a forbidden character`,
      );
    }
    // V8 takes the time zone from the real environment, where the Worker may set this one variable.
    if (keyOf(name) === "TZ") real.set(name, value);
    copy.set(keyOf(name), [`${name}`, `${value}`]);
    noteChange();
  };
  env.delete = (name) => {
    if (keyOf(name) === "TZ") real.delete(name);
    if (copy.delete(keyOf(name))) deleteOnHost(`${name}`);
  };
  process.loadEnvFile = (path = ".env") => {
    const text = process.getBuiltinModule("node:fs").readFileSync(path, "utf8");
    for (const [name, value] of Object.entries(process.getBuiltinModule("node:util").parseEnv(text))) {
      if (!env.has(name)) env.set(name, value!);
    }
  };
}
