// Server values print with no limit on depth or length, whichever function prints them.
import { inspect, type InspectOptions } from "node:util";
import { usesShellDates } from "./dates.ts";
import { DENO_HOOK, indentLines, NO_LIMITS, NODE_HOOK } from "./hooks.ts";
import { isMarked, mark, printsWhole } from "./mark.ts";
import { PlainPrinter } from "./plain.ts";

export { setWholePrinting } from "./mark.ts";

/** What Deno passes to its hook: the caller's options, and the state of the printing that is under way. */
interface DenoContext extends InspectOptions {
  indentationLvl?: number;
  currentDepth?: number;
  quotes?: string[];
  trailingComma?: boolean;
  escapeSequences?: boolean;
}

type Hooked = { [NODE_HOOK]?: unknown };

/** While a built-in printer runs with no limits, the hooks hide, so that it sees ordinary objects and their cycles. */
let hooksHidden = false;
let hooksAreInherited = false;

function withHooksHidden(print: () => string): string {
  const before = hooksHidden;
  hooksHidden = true;
  try {
    return print();
  } finally {
    hooksHidden = before;
  }
}

function inspectWhole(value: object, context: DenoContext): string {
  const { colors = false, compact = 3, breakLength = 80, sorted, showHidden, getters, numericSeparator } = context;
  const indentation = context.indentationLvl ?? 0;
  if (!sorted && !showHidden && !numericSeparator) {
    const printer = new PlainPrinter({
      colors,
      compact,
      breakLength,
      depth: context.depth ?? Infinity,
      maxArrayLength: context.maxArrayLength ?? Infinity,
      maxStringLength: context.maxStringLength ?? Infinity,
      shellDates: usesShellDates(),
    });
    // Deno indents by two for each level, and does not tell the level itself.
    printer.lastOpened = context.currentDepth ?? 0;
    const text = printer.print(value, indentation >> 1, indentation);
    if (text !== undefined) {
      context.currentDepth = printer.lastOpened;
      return text;
    }
  }
  const options = { colors, compact, sorted, showHidden, getters, numericSeparator: numericSeparator ?? false };
  const layout = { ...options, ...NO_LIMITS, breakLength: breakLength - indentation };
  return indentLines(withHooksHidden(() => inspect(value, layout)), indentation);
}

function nodeHook(this: object, _depth?: number, options?: InspectOptions): string {
  return inspectWhole(this, { ...options });
}

function denoHook(this: object, _inspect?: unknown, context: DenoContext = {}): string {
  // `util.inspect` calls this hook too, and differs from `Deno.inspect` by its quotes.
  if (context.quotes?.[0] === "'") return inspectWhole(this, context);
  const { colors, compact, sorted, showHidden, getters, trailingComma, escapeSequences, breakLength = 80 } = context;
  const indentation = context.indentationLvl ?? 0;
  const options = Object.entries({ colors, compact, sorted, showHidden, getters, trailingComma, escapeSequences });
  const layout: Deno.InspectOptions = {
    ...Object.fromEntries(options.filter(([, setting]) => setting !== undefined)),
    breakLength: breakLength - indentation,
    depth: Infinity,
    iterableLimit: Infinity,
    strAbbreviateSize: Infinity,
  };
  return indentLines(withHooksHidden(() => Deno.inspect(this, layout)), indentation);
}

function hookProperty(key: symbol, hookOf: (value: Hooked) => unknown): PropertyDescriptor {
  return {
    configurable: true,
    get(this: unknown) {
      return !hooksHidden && typeof this === "object" && this !== null && printsWhole(this) ? hookOf(this) : undefined;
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
 * value needs. This is for a realm that the shell owns; elsewhere `printWhole` gives each object its own hooks.
 */
export function inheritWholeHooks(): void {
  if (hooksAreInherited) return;
  hooksAreInherited = true;
  Object.defineProperties(Object.prototype, HOOKS);
}

function markParts(value: unknown): void {
  if (typeof value !== "object" || value === null || isMarked(value) || !Object.isExtensible(value)) return;
  const prototype = Object.getPrototypeOf(value);
  const isPlain = prototype === Object.prototype || prototype === Array.prototype;
  if (!isPlain) {
    if (value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value)) return;
    const type = (value as { _bsontype?: unknown })._bsontype;
    if (type !== undefined && type !== "Binary" && type !== "Code" && type !== "DBRef") return;
  }
  const hasOwnWay = (value as Hooked)[NODE_HOOK] !== undefined;
  mark(value);
  if (!hasOwnWay && !(hooksAreInherited && value instanceof Object)) Object.defineProperties(value, HOOKS);
  const parts = value instanceof Map || value instanceof Set ? value.values() : Object.values(value);
  for (const part of parts) markParts(part);
}

/**
 * Makes a value from the server, and every part of it, print with no limit on depth or length.
 * The value itself is returned; its keys, prototype, equality and serialization do not change.
 */
export function printWhole<T>(value: T): T {
  markParts(value);
  return value;
}
