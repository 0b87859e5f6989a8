// Calls from a proxy to its object on the host.
import { BSON } from "bson";
import { AsyncLocalStorage } from "node:async_hooks";
import { decodeDocument } from "../../bson/decoding/decode.ts";
import { classEntry } from "../../catalog/methods/table.ts";
import { markFieldsWhole, markWhole, markWholeInPlace } from "../../inspect/whole.ts";
import type { Reply, Request } from "../../protocol/messages.ts";
import { Codec } from "../../protocol/values/codec.ts";
import { stackOf } from "../errors/stack.ts";
import { checkInterrupt } from "../interrupt/runs.ts";
import { ApiProxy, DESCRIPTION } from "../proxies/api-proxy.ts";
import { proxyFor } from "../proxies/registry.ts";
import { Caller, isPromise } from "./caller.ts";
import { exchange } from "./channel.ts";

export const codec: Codec = new Codec({
  bson: BSON,
  isHost: false,
  referenceOf: (value) => ApiProxy.is(value) ? ApiProxy.referenceOf(value) : undefined,
  resolve: proxyFor,
  decodeRaw: decodeDocument,
  checkInterrupt,
});

/** Sends a request. Gives what `take` makes of the reply, or a promise of that if the caller can await it. */
export function request<Result>(
  caller: Caller,
  message: Request,
  take: (value: unknown, reply: Reply) => Result,
): Result | Promise<Result> {
  const reply = exchange(caller, message);
  if (!isPromise(reply)) return take(open(reply as Reply), reply as Reply);
  // An error must show the line that made the call, which is on the stack only now.
  const site = new Error();
  return (async () => {
    const arrived = await reply as Reply;
    checkInterrupt();
    return take(open(arrived, site), arrived);
  })();
}

function open(reply: Reply, site?: Error): unknown {
  const value = codec.decode(reply.value);
  if (!reply.threw) return value;
  if (value instanceof Error) {
    markFieldsWhole(value);
    if (site !== undefined) value.stack = `${value.name}: ${value.message}${stackOf(site).replace(/^.*/, "")}`;
  }
  throw value;
}

/** Readies a reply for scripts: data is marked to be printed whole, and a new proxy keeps `origin` alive. */
export function deliver(value: unknown, origin: ApiProxy, method?: string): unknown {
  if (!ApiProxy.is(value)) {
    // In mongosh, the explanation of a cursor or a pipeline is laid out as one object.
    const isPlan = method === "aggregate" || classEntry(ApiProxy.referenceOf(origin).className)?.isCursor;
    return isPlan ? markWholeInPlace(value) : markWhole(value);
  }
  const origins = ApiProxy.originsOf(value);
  if (value !== origin && origins.length === 0 && ApiProxy.referenceOf(value).className !== "Mongo") {
    origins.push(origin);
  }
  return value;
}

/** Calls a method on the host. Gives its result, or a promise of it, to be yielded or passed on. */
export function callHost(caller: Caller, proxy: ApiProxy, method: string, args: unknown[] = []): unknown {
  callGuard.getStore()?.(proxy, method, args);
  const message: Request = {
    target: ApiProxy.referenceOf(proxy),
    action: "call",
    member: method,
    args: codec.encode(args),
  };
  return request(caller, message, (value) => deliver(value, proxy, method));
}

/** Reads a property of the host's object, or what the shell prints for it. */
export function askHost(proxy: ApiProxy, action: "get" | "describe", member = ""): unknown {
  const message: Request = { target: ApiProxy.referenceOf(proxy), action, member };
  return request(Caller.BLOCKING, message, (value) => deliver(value, proxy));
}

/** Throws to keep a call from being sent. */
export type CallGuard = (proxy: ApiProxy, method: string, args: unknown[]) => void;

/** Lets `show plan` look at each call to the host that its query makes, also from a later callback or timer. */
export const callGuard: AsyncLocalStorage<CallGuard> = new AsyncLocalStorage();

/** What the shell prints for a proxy that is no cursor. */
export function describe(proxy: ApiProxy): unknown {
  const { kind } = ApiProxy.referenceOf(proxy);
  if (DESCRIPTION in proxy) return (proxy[DESCRIPTION] as () => unknown)();
  return kind === "database" || kind === "collection" ? String(proxy) : askHost(proxy, "describe");
}
