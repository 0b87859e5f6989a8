// The one border between a Deno script and the API classes. It does what the border between the threads does for the
// shell's scripts: arguments go in as copies, and all that comes out prints whole.
import { BSON, MongoBulkWriteError, MongoError, MongoServerError } from "mongodb";
import { inspect, types } from "node:util";
import { ApiObject, DESCRIBE } from "../api/api-object.ts";
import { AggregationCursor } from "../api/cursor/aggregation-cursor.ts";
import { Cursor } from "../api/cursor/cursor.ts";
import { withTrueCause } from "../api/driver-errors.ts";
import { withWarningsTo } from "../bson/warnings.ts";
import { classEntry } from "../catalog/methods/table.ts";
import { NODE_HOOK } from "../inspect/hooks.ts";
import { markFieldsWhole, markWholeInPlace } from "../inspect/whole.ts";
import { ShellResult } from "../protocol/results.ts";
import { restoreSentParts } from "../protocol/values/stored-values.ts";
import { copyArguments } from "./arguments.ts";

type Method = (...args: unknown[]) => unknown;

/** Their first argument is a function to call here. Any other function is code for the server. */
const TAKES_CALLBACK: ReadonlySet<PropertyKey> = new Set(["forEach", "map", "withTransaction"]);
/** After `map`, they deal in what the caller's function returned. */
const GIVES_ITEMS: ReadonlySet<PropertyKey> = new Set(
  ["next", "tryNext", "toArray", "forEach", "map", Symbol.asyncIterator],
);
const SYMBOL_METHODS: ReadonlySet<PropertyKey> = new Set([Symbol.asyncIterator, Symbol.asyncDispose]);

/** What all the facades of one `connect()` share. */
export interface FacadeOptions {
  deepInspect: boolean;
  /** Hears of an argument that changes on its way to the server. */
  warn(message: string): void;
}

interface Inside {
  object: ApiObject;
  options: FacadeOptions;
  isMapped: boolean;
  /** Of a cursor: the one among the options of its query. */
  signal?: AbortSignal;
}

const insides = new WeakMap<object, Inside>();
const facades = new WeakMap<ApiObject, object>();
const prototypes = new Map<object, object>();

function insideOf(facade: unknown): Inside {
  const inside = insides.get(facade as object);
  if (inside === undefined) throw new TypeError("A method of the shell was called without its object: use bind()");
  return inside;
}

function deliver(value: unknown, { options }: Inside): unknown {
  if (value instanceof ApiObject) return facadeOf(value, options);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  // A result may hold one, as that of `createEncryptedCollection` does, but never deeper down.
  const parts = value as Record<string, unknown>;
  for (const key in parts) if (parts[key] instanceof ApiObject) parts[key] = facadeOf(parts[key], options);
  if (value instanceof ShellResult) restoreSentParts(BSON, value);
  return options.deepInspect ? markWholeInPlace(value) : value;
}

/** Leaves the caller's own values as they are. Only the list of them is ours. */
function deliverOwn(value: unknown, key: PropertyKey, inside: Inside): unknown {
  if (value instanceof ApiObject) return deliver(value, inside);
  return key === "toArray" ? Object.assign(deliver([], inside) as unknown[], value) : value;
}

/** Each failed write is given back as the caller wrote it. A copy leaves out the accessor that has kept a null `_id`. */
function restoreFailedWrites({ result }: MongoBulkWriteError): void {
  for (const { err } of result.getWriteErrors()) {
    err.op = restoreSentParts(BSON, err.op instanceof Map ? err.op : err.op && { ...err.op }) as typeof err.op;
  }
}

function signalIn(args: unknown[]): AbortSignal | undefined {
  const signal = (args.at(-1) as { signal?: unknown } | undefined)?.signal;
  return signal instanceof AbortSignal ? signal : undefined;
}

function call(inside: Inside, key: PropertyKey, method: Method, given: unknown[]): unknown {
  const isOwn = key === "withTransaction" || (inside.isMapped && GIVES_ITEMS.has(key));
  const signal = signalIn(given) ?? inside.signal;
  const give = (value: unknown): unknown => {
    const delivered = isOwn ? deliverOwn(value, key, inside) : deliver(value, inside);
    const isCursor = value instanceof Cursor || value instanceof AggregationCursor;
    if (signal !== undefined && isCursor) insideOf(delivered).signal = signal;
    return delivered;
  };
  const fail = (error: unknown): never => {
    // The driver takes the reason of `AbortSignal.timeout` for a timeout of its own, a cursor is just cut off, and a
    // bulk write wraps the reason, or fails to. The errors of the server and of a callback are their own.
    const isServers = error instanceof MongoServerError && !(error instanceof MongoBulkWriteError);
    const isCallers = TAKES_CALLBACK.has(key) && !(error instanceof MongoError);
    if (!isServers && !isCallers) signal?.throwIfAborted();
    if (error instanceof MongoBulkWriteError) restoreFailedWrites(error);
    if (error instanceof Error && inside.options.deepInspect) markFieldsWhole(error);
    throw withTrueCause(error);
  };
  const args = withWarningsTo(inside.options.warn, () => copyArguments(given, (value) => insides.get(value)?.object));
  const [callback] = given;
  if (TAKES_CALLBACK.has(key) && typeof callback === "function") {
    args[0] = (...items: unknown[]) => callback(...items.map(give));
  }
  const result = method.apply(inside.object, args);
  inside.isMapped ||= key === "map";
  if (key === Symbol.asyncIterator) return passOn(result as AsyncIterable<unknown>, give, fail);
  return result instanceof Promise ? result.then(give, fail) : give(result);
}

async function* passOn(items: AsyncIterable<unknown>, give: Method, fail: Method): AsyncGenerator<unknown> {
  try {
    for await (const item of items) yield give(item);
  } catch (error) {
    fail(error);
  }
}

function forwarder(key: PropertyKey, method: Method): Method {
  // What promises a result also promises its error.
  const isAsync = types.isAsyncFunction(method) && !types.isGeneratorFunction(method);
  const forward = function (this: unknown, ...args: unknown[]): unknown {
    const run = (): unknown => call(insideOf(this), key, method, args);
    return isAsync ? Promise.try(run) : run();
  };
  return Object.defineProperty(forward, "name", { value: method.name });
}

/** The inner objects lead to the driver's client, and so to the password. They are never printed. */
function inspectFacade(this: object, _depth: number, options: object): string {
  const object = insides.get(this)?.object;
  if (object === undefined) return this.constructor.name;
  const description = types.isAsyncFunction(object[DESCRIBE]) ? object.constructor.name : object[DESCRIBE]();
  return typeof description === "string" ? description : inspect(description, options);
}

function prototypeFor(original: object): object {
  let prototype = prototypes.get(original);
  if (prototype !== undefined) return prototype;
  prototype = Object.defineProperty(class {}, "name", { value: original.constructor.name }).prototype;
  const define = (key: PropertyKey, value: unknown): void =>
    void Object.defineProperty(prototype, key, { value, writable: true, configurable: true });
  for (let level = original; level !== Object.prototype; level = Object.getPrototypeOf(level)) {
    for (const key of Reflect.ownKeys(level)) {
      const { value } = Object.getOwnPropertyDescriptor(level, key)!;
      const isOffered = typeof value === "function" && (typeof key === "string" || SYMBOL_METHODS.has(key));
      if (isOffered && !Object.hasOwn(prototype, key)) define(key, forwarder(key, value));
    }
  }
  define(NODE_HOOK, inspectFacade);
  prototypes.set(original, prototype);
  return prototype;
}

/** What a Deno script holds in place of an API object: it has the same methods, and none of the inner state. */
export function facadeOf<Api extends ApiObject>(object: Api, options: FacadeOptions): Api {
  const known = facades.get(object);
  if (known !== undefined) return known as Api;
  const facade = Object.create(prototypeFor(Object.getPrototypeOf(object)));
  const inside: Inside = { object, options, isMapped: false };
  for (const key in classEntry(object.constructor.name)?.properties) {
    Object.defineProperty(facade, key, { get: () => deliver(Reflect.get(object, key), inside), enumerable: true });
  }
  insides.set(facade, inside);
  facades.set(object, facade);
  return facade;
}
