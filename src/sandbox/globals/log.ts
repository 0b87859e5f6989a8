// `log`. Scripts log the errors that they catch, which the codec would empty or refuse, so they are made plain first.
import { Caller, named } from "../calls/caller.ts";
import { callHost } from "../calls/remote.ts";
import { withHelp } from "../help.ts";
import type { ApiProxy } from "../proxies/api-proxy.ts";
import { makeProxy } from "../proxies/registry.ts";

function fieldsOf(value: unknown): unknown {
  if (!(value instanceof Error)) return value;
  const { name, message, stack, code } = value as Error & { code?: unknown };
  return { name, message, ...code !== undefined && { code }, stack };
}

/** The attributes may be an error, or have errors as fields. */
function loggable(attributes: unknown): unknown {
  if (attributes?.constructor !== Object) return fieldsOf(attributes);
  return Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name, fieldsOf(value)]));
}

export function makeLog(): ApiProxy {
  const log = makeProxy({ kind: "service", className: "ShellLog" });
  for (const name of ["info", "warn", "error", "fatal", "debug"]) {
    const write = (...args: unknown[]): unknown =>
      callHost(Caller.BLOCKING, log, name, args.map((each, index) => index === 1 ? loggable(each) : each));
    Object.getPrototypeOf(log)[name] = withHelp(named(name, write), "ShellLog", name);
  }
  return log;
}
