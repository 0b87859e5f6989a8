// Looks into the user's values, for completion and hints. It runs no getter of theirs, and no trap of a `Proxy`.
import { types } from "node:util";
import type { Shape } from "../protocol/members.ts";
import type { Reference } from "../protocol/references.ts";
import { isShellGetter } from "./globals/define.ts";
import { ApiProxy } from "./proxies/api-proxy.ts";

// Taken now, before a script can replace them.
const { getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { isArray } = Array;
const { isView } = ArrayBuffer;
const { stringify } = JSON;
const { isProxy, isStringObject } = types;
const PLATFORM_GLOBALS: ReadonlySet<PropertyKey> = new Set(ownKeys(globalThis));

const MOST_MEMBERS = 5000;
export const UNKNOWN: unique symbol = Symbol("unknown");

/** The value and its prototypes, as far as they can be looked at. */
function* layersOf(value: unknown): Generator<object> {
  if (value === null || value === undefined || value === UNKNOWN) return;
  for (let layer = Object(value); layer !== null && !isProxy(layer); layer = getPrototypeOf(layer)) yield layer;
}

/** `value[key]`, or `UNKNOWN` where that is missing or would run the user's code. */
export function peek(value: unknown, key: string): unknown {
  for (const layer of layersOf(value)) {
    const found = getOwnPropertyDescriptor(layer, key);
    if (found === undefined) continue;
    if (found.get === undefined) return found.value;
    try {
      return isShellGetter(found.get) || found.get.name === "$dmshImported" ? found.get() : UNKNOWN;
    } catch {
      return UNKNOWN; // `db` without a connection.
    }
  }
  return UNKNOWN;
}

function homeOf(proxy: ApiProxy): Reference {
  const reference = ApiProxy.referenceOf(proxy);
  const origin = ApiProxy.originsOf(proxy)[0];
  return reference.kind === "handle" && origin !== undefined ? homeOf(origin) : reference;
}

function shapeOf(value: unknown): Shape {
  if (value === UNKNOWN || isProxy(value)) return { type: "unknown" };
  if (!ApiProxy.is(value)) return { type: value === null ? "null" : isArray(value) ? "array" : typeof value };
  return { type: "object", className: ApiProxy.referenceOf(value).className, home: homeOf(value) };
}

export function membersOf(value: unknown): Record<string, Shape> {
  const members: Record<string, Shape> = Object.create(null);
  let room = MOST_MEMBERS;
  for (const layer of layersOf(value)) {
    if (layer === Object.prototype) break;
    // The keys of these are their indexes, of which there may be millions.
    if (layer !== Array.prototype && (isArray(layer) || isView(layer))) continue;
    if (layer !== String.prototype && isStringObject(layer)) continue;
    for (const key of ownKeys(layer)) {
      if (typeof key !== "string" || key in members || key === "constructor" || key.startsWith("$dmsh")) continue;
      if (room-- === 0) return members;
      const found = getOwnPropertyDescriptor(layer, key)!;
      const isGiven = layer !== value || !found.enumerable || (layer === globalThis && PLATFORM_GLOBALS.has(key));
      members[key] = { ...shapeOf(found.get === undefined ? found.value : UNKNOWN), isGiven };
    }
  }
  return members;
}

/** A copy that inherits no `toJSON` of the user's. */
function bare(data: unknown): unknown {
  if (typeof data !== "object" || data === null) return data;
  const copy = Object.create(null);
  for (const key of ownKeys(data)) copy[key] = bare(data[key as never]);
  return copy;
}

/** The `Shape`, as JSON, of what a path of names leads to from the global object. */
export function describePath(path: string[]): string | undefined {
  try {
    let value: unknown = globalThis;
    for (const key of path) value = peek(value, key);
    return stringify(bare({ ...shapeOf(value), members: ApiProxy.is(value) ? {} : membersOf(value) }));
  } catch {
    return undefined; // A module that has not finished loading refuses to be looked at.
  }
}
