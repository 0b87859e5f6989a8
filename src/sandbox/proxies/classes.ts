// Makes the class of a proxy from its entry in the method table, when the first one is needed.
import { inspect } from "node:util";
import { classEntry, hasOwnCode } from "../../catalog/methods/table.ts";
import type { ClassEntry, MethodEntry } from "../../catalog/methods/types.ts";
import { type AnyFunction, Caller, named } from "../calls/caller.ts";
import { askHost, callHost, describe } from "../calls/remote.ts";
import { classHelp, withHelp } from "../help.ts";
import { ApiProxy, type ProxyClass } from "./api-proxy.ts";
import { CursorProxy } from "./cursor-reader.ts";
import { CURSOR_METHODS } from "./cursor.ts";
import { memberByName } from "./naming.ts";
import { makeProxy } from "./registry.ts";
import { SANDBOX_METHODS } from "./sandbox-methods.ts";

const classes = new Map<string, ProxyClass>();

export function proxyClass(className: string): ProxyClass {
  let made = classes.get(className);
  if (made === undefined) classes.set(className, made = makeClass(className, classEntry(className)!));
  return made;
}

function makeClass(className: string, entry: ClassEntry): ProxyClass {
  const base = entry.isCursor ? CursorProxy : ApiProxy;
  const made = named(className, class extends base {});
  const define = (key: PropertyKey, value: unknown): void => {
    Object.defineProperty(made.prototype, key, { value, writable: true, configurable: true });
  };
  const own = { ...entry.isCursor && CURSOR_METHODS, ...SANDBOX_METHODS[className] };
  for (const key of Reflect.ownKeys(own)) define(key, own[key]);
  for (const [name, method] of Object.entries(entry.methods)) {
    const code = hasOwnCode(method) ? own[name] : methodOnHost(name, method);
    if (code !== undefined) define(name, withHelp(code, className, name));
  }
  for (const name in entry.properties) {
    Object.defineProperty(made.prototype, name, {
      get(this: ApiProxy) {
        return askHost(this, "get", name);
      },
      configurable: true,
    });
  }
  define("help", classHelp(className));
  define(inspect.custom, function (this: unknown, _depth: number, options: object) {
    const proxy = ApiProxy.behind(this);
    if (proxy === undefined) return className;
    const description = entry.isCursor ? `[${className}]` : describe(proxy);
    return typeof description === "string" ? description : inspect(description, options);
  });
  if (entry.fallback !== undefined || className === "Collection") addFallback(made.prototype, entry);
  return made;
}

function methodOnHost(name: string, { runs, returns, alwaysValid }: MethodEntry): AnyFunction {
  const { entry } = {
    entry(this: ApiProxy, ...args: unknown[]): unknown {
      const proxy = ApiProxy.unwrap(this);
      const reader = CursorProxy.is(proxy) ? CursorProxy.readerOf(proxy) : undefined;
      if (runs === "modifier" && reader?.isDeferred) {
        reader.modify(name, args, alwaysValid);
        return this;
      }
      if (runs === "modifier" && ApiProxy.referenceOf(this).kind === "collection") {
        // The handle is a placeholder: the reader sends the calls that make the cursor instead.
        const cursor = makeProxy({ kind: "handle", className: returns!, handle: 0 }, proxy) as CursorProxy;
        CursorProxy.readerOf(cursor).defer(ApiProxy.referenceOf(this), name, args);
        const verbosity = (args[2] as { explain?: unknown } | undefined)?.explain;
        return verbosity ? CursorProxy.readerOf(cursor).call(Caller.BLOCKING, "explain", [verbosity]) : cursor;
      }
      const caller = new Caller(entry);
      return caller.passOn(reader ? reader.call(caller, name, args) : callHost(caller, proxy, name, args));
    },
  };
  return named(name, entry);
}

/** Serves unknown names, as in `db.orders`. The `Proxy` is in the prototype chain, so known names never pay for it. */
function addFallback(prototype: object, { fallback }: ClassEntry): void {
  const trap = new Proxy(Object.create(Object.getPrototypeOf(prototype)), {
    get(target, key, receiver) {
      if (typeof key === "symbol" || key in target) return Reflect.get(target, key, receiver);
      const proxy = ApiProxy.behind(receiver);
      if (proxy === undefined) return undefined;
      const { kind } = ApiProxy.referenceOf(proxy);
      if (kind === "database" || kind === "collection") return memberByName(proxy, key);
      const isProbe = key.startsWith("_") || key === "then" || key === "toJSON" || key === "toBSON";
      return isProbe ? undefined : callHost(Caller.BLOCKING, proxy, fallback!, [key]);
    },
  });
  Object.setPrototypeOf(prototype, trap);
}
