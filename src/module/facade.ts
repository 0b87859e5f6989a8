// Wraps the API's objects for a Deno program that calls `connect()`. A facade does what the message channel does for
// the shell's scripts: arguments go in as copies, internal members stay hidden, and results print with no depth limit.
import { BSON, MongoBulkWriteError, MongoError, MongoServerError } from "mongodb";
import { inspect, types } from "node:util";
import { ApiObject, DESCRIBE } from "../api/api-object.ts";
import { AggregationCursor } from "../api/cursor/aggregation-cursor.ts";
import { Cursor } from "../api/cursor/cursor.ts";
import { withTrueCause } from "../api/driver-errors.ts";
import { falseStops } from "../base/for-each.ts";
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
/** After `map`, these methods give what the caller's function returned, not the server's documents. */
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

interface FacadeState {
  object: ApiObject;
  options: FacadeOptions;
  isMapped: boolean;
  /** For a cursor: the signal in the options of the `find` or `aggregate` that made it. */
  signal?: AbortSignal;
}

const states = new WeakMap<object, FacadeState>();
const facades = new WeakMap<ApiObject, object>();
const prototypes = new Map<object, object>();

function stateOf(facade: unknown): FacadeState {
  const state = states.get(facade as object);
  if (state === undefined) throw new TypeError("A method of the shell was called without its object: use bind()");
  return state;
}

function wrapResult(value: unknown, { options }: FacadeState): unknown {
  if (value instanceof ApiObject) return facadeOf(value, options);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  // A result may hold an API object, as that of `createEncryptedCollection` does, but only at its top level.
  const parts = value as Record<string, unknown>;
  for (const key in parts) if (parts[key] instanceof ApiObject) parts[key] = facadeOf(parts[key], options);
  if (value instanceof ShellResult) restoreSentParts(BSON, value);
  return options.deepInspect ? markWholeInPlace(value) : value;
}

/** For what a callback of the caller's returned: it is not marked for printing. Only the array from `toArray` is. */
function wrapCallersValue(value: unknown, key: PropertyKey, state: FacadeState): unknown {
  if (value instanceof ApiObject) return wrapResult(value, state);
  return key === "toArray" ? Object.assign(wrapResult([], state) as unknown[], value) : value;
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

/** Only here is the caller's own `callback` at hand, whose text tells whether its `false` is meant to stop the loop. */
function stoppingOnlyIfMeant(visit: Method, callback: object, { warn }: FacadeOptions): Method {
  let stops: boolean | undefined;
  return async (item) => await visit(item) !== false || !(stops ??= falseStops(callback, warn));
}

function call(state: FacadeState, key: PropertyKey, method: Method, given: unknown[]): unknown {
  const isOwn = key === "withTransaction" || (state.isMapped && GIVES_ITEMS.has(key));
  const signal = signalIn(given) ?? state.signal;
  const wrap = (value: unknown): unknown => {
    const wrapped = isOwn ? wrapCallersValue(value, key, state) : wrapResult(value, state);
    const isCursor = value instanceof Cursor || value instanceof AggregationCursor;
    if (signal !== undefined && isCursor) stateOf(wrapped).signal = signal;
    return wrapped;
  };
  const fail = (error: unknown): never => {
    // After an abort, throw the signal's reason. The driver would report a timeout of its own, an ended cursor or a
    // bulk write error instead. An error from the server or from the caller's callback is passed on as it is.
    const isServers = error instanceof MongoServerError && !(error instanceof MongoBulkWriteError);
    const isCallers = TAKES_CALLBACK.has(key) && !(error instanceof MongoError);
    if (!isServers && !isCallers) signal?.throwIfAborted();
    if (error instanceof MongoBulkWriteError) restoreFailedWrites(error);
    if (error instanceof Error && state.options.deepInspect) markFieldsWhole(error);
    throw withTrueCause(error);
  };
  const args = withWarningsTo(state.options.warn, () => copyArguments(given, (value) => states.get(value)?.object));
  const [callback] = given;
  if (TAKES_CALLBACK.has(key) && typeof callback === "function") {
    const visit = (...items: unknown[]): unknown => callback(...items.map(wrap));
    args[0] = key === "forEach" ? stoppingOnlyIfMeant(visit, callback, state.options) : visit;
  }
  const result = method.apply(state.object, args);
  state.isMapped ||= key === "map";
  if (key === Symbol.asyncIterator) return wrapEach(result as AsyncIterable<unknown>, wrap, fail);
  return result instanceof Promise ? result.then(wrap, fail) : wrap(result);
}

async function* wrapEach(items: AsyncIterable<unknown>, wrap: Method, fail: Method): AsyncGenerator<unknown> {
  try {
    for await (const item of items) yield wrap(item);
  } catch (error) {
    fail(error);
  }
}

function forwarder(key: PropertyKey, method: Method): Method {
  // An async method must reject, not throw, also when copying its arguments fails.
  const isAsync = types.isAsyncFunction(method) && !types.isGeneratorFunction(method);
  const forward = function (this: unknown, ...args: unknown[]): unknown {
    const run = (): unknown => call(stateOf(this), key, method, args);
    return isAsync ? Promise.try(run) : run();
  };
  return Object.defineProperty(forward, "name", { value: method.name });
}

/**
 * Prints a facade by its description alone. The wrapped object leads to the driver's client, and so to the password.
 */
function inspectFacade(this: object, _depth: number, options: object): string {
  const object = states.get(this)?.object;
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
  const state: FacadeState = { object, options, isMapped: false };
  for (const key in classEntry(object.constructor.name)?.properties) {
    Object.defineProperty(facade, key, { get: () => wrapResult(Reflect.get(object, key), state), enumerable: true });
  }
  states.set(facade, state);
  facades.set(object, facade);
  return facade;
}
