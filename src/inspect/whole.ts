// Server values print with no limit on depth or length, whichever function prints them.
import type { InspectOptions } from "node:util";
import { usesShellDates } from "./dates.ts";
import { DENO_HOOK, hasOwnHook, indentLines, limitLifters, NO_LIMITS, NODE_HOOK } from "./hooks.ts";
import { allowInterrupt, inspectInterruptibly } from "./interrupt.ts";
import { isMarked, mark, markInPlace, printsWhole, wrapsInPlace } from "./mark.ts";
import { PlainPrinter } from "./plain/printer.ts";

export { setWholePrinting } from "./mark.ts";

/** What Deno passes to its hook: the caller's options, and the state of the printing that is under way. */
interface DenoContext extends InspectOptions {
  indentationLvl?: number;
  quotes?: string[];
  trailingComma?: boolean;
  escapeSequences?: boolean;
}

type Hooked = { [NODE_HOOK]?: unknown };

/** The objects that a built-in printer is at work on. Their hooks hide, so that it sees ordinary objects. */
const inProgress = new Set<object>();
/** Stands in `inProgress` for every object. */
const ALL = {};
let hooksAreInherited = false;

function withHooksHidden(value: object, print: () => string): string {
  if (inProgress.has(value)) return print();
  inProgress.add(value);
  try {
    return print();
  } finally {
    inProgress.delete(value);
  }
}

/** As in mongosh, each object from the server is laid out as if it stood alone, unless it is marked to wrap in place. */
function inspectWhole(value: object, context: InspectOptions = {}, indentation = 0): string {
  const { colors = false, compact = 3, breakLength = 80, sorted = false, showHidden = false } = context;
  const { getters = false, numericSeparator = false } = context;
  // The layout of `compact: true` never counts the indentation.
  const taken = wrapsInPlace(value) && compact !== true ? indentation : 0;
  const layout = { ...NO_LIMITS, colors, compact, breakLength: breakLength - taken };
  const printer = new PlainPrinter({ ...layout, shellDates: usesShellDates() });
  const text = sorted || showHidden || numericSeparator ? undefined : printer.print(value);
  // A cycle is labelled well only by a printer that sees all of it.
  return text ?? withHooksHidden(
    printer.metCycle ? ALL : value,
    () => inspectInterruptibly(value, { ...layout, sorted, showHidden, getters, numericSeparator }),
  );
}

function nodeHook(this: object, _depth?: number, options?: InspectOptions): string {
  return inspectWhole(this, options);
}

function denoHook(this: object, _inspect?: unknown, context: DenoContext = {}): string {
  const indentation = context.indentationLvl ?? 0;
  // `util.inspect` calls this hook too, and differs from `Deno.inspect` by its quotes.
  if (context.quotes?.[0] === "'") return indentLines(inspectWhole(this, context, indentation), indentation);
  const { colors, compact, sorted, showHidden, getters, trailingComma, escapeSequences, breakLength = 80 } = context;
  const options = Object.entries({ colors, compact, sorted, showHidden, getters, trailingComma, escapeSequences });
  const layout: Deno.InspectOptions = {
    ...Object.fromEntries(options.filter(([, setting]) => setting !== undefined)),
    breakLength: breakLength - indentation,
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  };
  return indentLines(withHooksHidden(ALL, () => Deno.inspect(this, layout)), indentation);
}

limitLifters.add(nodeHook).add(denoHook);

function hookProperty(key: symbol, hookOf: (value: Hooked) => unknown): PropertyDescriptor {
  return {
    configurable: true,
    get(this: unknown) {
      if (typeof this !== "object" || this === null || !printsWhole(this)) return undefined;
      return inProgress.has(this) || inProgress.has(ALL) ? undefined : hookOf(this);
    },
    // Assigning a hook of one's own works as it does on any object.
    set(this: object, value: unknown) {
      Reflect.defineProperty(Object(this), key, { value, writable: true, enumerable: true, configurable: true });
    },
  };
}

const HOOKS: PropertyDescriptorMap = {
  [NODE_HOOK]: hookProperty(NODE_HOOK, () => nodeHook),
  [DENO_HOOK]: hookProperty(DENO_HOOK, (value) => value[NODE_HOOK] === nodeHook ? denoHook : undefined),
};

/**
 * Puts the two hooks on `Object.prototype`, where only marked objects see them, so that a mark is all that a
 * value needs. This is for a realm that the shell owns; elsewhere `markWhole` gives each object its own hooks.
 */
export function inheritWholeHooks(): void {
  if (hooksAreInherited) return;
  hooksAreInherited = true;
  Object.defineProperties(Object.prototype, HOOKS);
}

/** For a BSON value outside the shell's realm: the bson package's own text, with no limits. */
const BSON_HOOK: PropertyDescriptor = {
  configurable: true,
  writable: true,
  value(this: object, depth: number, options: InspectOptions, ...rest: unknown[]): string {
    const unlimited = printsWhole(this) ? { ...options, ...NO_LIMITS } : options;
    return Object.getPrototypeOf(this)[NODE_HOOK].call(this, depth, unlimited, ...rest);
  },
};

function markParts(value: unknown, isInPlace: boolean): void {
  if (typeof value !== "object" || value === null || isMarked(value) || !Object.isExtensible(value)) return;
  allowInterrupt();
  const prototype = Object.getPrototypeOf(value);
  const isPlain = prototype === Object.prototype || prototype === Array.prototype;
  if (!isPlain) {
    if (value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value)) return;
    const type = (value as { _bsontype?: unknown })._bsontype;
    if (type !== undefined && type !== "Binary" && type !== "Code" && type !== "DBRef") return;
  }
  const inheritsHooks = hooksAreInherited && value instanceof Object;
  if (!inheritsHooks && !hasOwnHook(value)) Object.defineProperties(value, HOOKS);
  else if (!hooksAreInherited && "_bsontype" in value) Object.defineProperty(value, NODE_HOOK, BSON_HOOK);
  mark(value);
  if (isInPlace) markInPlace(value);
  const parts = value instanceof Map || value instanceof Set ? value.values() : Object.values(value);
  for (const part of parts) markParts(part, isInPlace);
}

/**
 * Makes a value from the server, and every part of it, print with no limit on depth or length.
 * The value itself is returned; its keys, prototype, equality and serialization do not change.
 */
export function markWhole<T>(value: T): T {
  markParts(value, false);
  return value;
}

/** The same, but each part wraps its lines by where it stands, as those of any other object do. */
export function markWholeInPlace<T>(value: T): T {
  markParts(value, true);
  return value;
}

/** That is how mongosh lays out the fields of an error. */
export function markFieldsWhole(error: Error): void {
  for (const field of Object.values(error)) markWholeInPlace(field);
}
