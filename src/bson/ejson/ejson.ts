import { asStored, formOf, StoredDocument, StoredType, StoredValue } from "../../base/stored/form.ts";
import { bsonTypeOf, isPlainObject } from "../../base/value-kinds.ts";
import { type EjsonOptions, EjsonWriter } from "./writer.ts";
import { listedInOrder, parseInOrder } from "./key-order.ts";
import { isLongText, readEjson, type ReadOptions } from "./reader.ts";

type Options = Partial<EjsonOptions & ReadOptions> | null | undefined;

const { rawJSON, isRawJSON } = JSON as unknown as {
  rawJSON(text: string): unknown;
  isRawJSON(value: unknown): boolean;
};

function isOptions(value: unknown): value is NonNullable<Options> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The writer that was used last. Making one, and encoding its keys, costs more than writing a small document. */
let idle: { settings: string; writer: EjsonWriter } | undefined;

function write(value: unknown, options: Options, layout: Partial<EjsonOptions>): string | undefined {
  const { relaxed, legacy, ignoreUndefined } = { relaxed: true, ...options };
  const settings = `${!relaxed} ${!legacy} ${!ignoreUndefined} ${!layout.wrapLargeIntegers} ${layout.gap}`;
  const writer = idle?.settings === settings
    ? idle.writer
    : new EjsonWriter({ relaxed, legacy, ignoreUndefined, ...layout });
  // A getter or a `toJSON` may call this again.
  idle = undefined;
  const text = writer.write(value);
  idle = { settings, writer };
  return text;
}

function parse(text: unknown, options?: Options): unknown {
  return readEjson(String(text), {
    relaxed: options?.relaxed ?? true,
    legacy: options?.legacy ?? false,
    useBigInt64: options?.useBigInt64 ?? false,
  });
}

/** A tree of plain data for a replacer to walk, which `JSON.stringify` writes with every digit and in the same order. */
function treeOf(json: string): unknown {
  const ordered = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(ordered);
    if (!isPlainObject(value) || isRawJSON(value)) return value;
    for (const key of Object.keys(value)) value[key] = ordered(value[key]);
    return listedInOrder(value);
  };
  return ordered(parseInOrder(json, (_key, number, source) => isLongText(source) ? rawJSON(source) : number));
}

/** The options may stand in place of the replacer or of the indentation. */
function stringify(value: unknown, replacer?: unknown, space?: unknown, options?: Options): string | undefined {
  if (isOptions(space)) [options, space] = [space, undefined];
  if (isOptions(replacer)) [options, replacer] = [replacer, undefined];
  if (typeof replacer === "function" || Array.isArray(replacer)) {
    const text = write(value, options, {});
    return JSON.stringify(text && treeOf(text), replacer as string[], space as number);
  }
  const gap = typeof space === "number" ? " ".repeat(Math.max(0, Math.min(space, 10))) : space;
  return write(value, options, { gap: typeof gap === "string" ? gap.slice(0, 10) : "" });
}

function serialize(value: unknown, options?: Options): unknown {
  return parseInOrder(write(value, options, { wrapLargeIntegers: true }) as string);
}

/** Whether plain JSON would turn a value into something else, as it does a `Long` or a date. */
function isTyped(value: unknown): boolean {
  if (typeof value === "number") return !(Math.abs(value) <= Number.MAX_SAFE_INTEGER) || Object.is(value, -0);
  return typeof value === "bigint" || value instanceof Date || value instanceof RegExp || value instanceof Map ||
    bsonTypeOf(value) !== undefined;
}

/** The field or item `key` as a `StoredValue`, if its holder remembers a type for that number. */
function storedNumber(stored: object, key: string): StoredValue | undefined {
  const part = stored instanceof StoredDocument ? stored.get(key) : Reflect.get(stored, key);
  return part instanceof StoredValue && typeof part.value === "number" ? part : undefined;
}

function deserialize(value: unknown, options?: Options): unknown {
  const wantsPlainNumbers = options?.relaxed !== false && !options?.useBigInt64;
  const storedHolders = new Map<object, object>();
  function keepTyped(this: Record<string, unknown>, key: string, json: unknown): unknown {
    let given = this[key];
    if (typeof given === "number" && wantsPlainNumbers) {
      if (formOf(this) !== undefined && !storedHolders.has(this)) storedHolders.set(this, asStored(this, {}));
      given = storedNumber(storedHolders.get(this) ?? this, key) ?? given;
      // Canonical text would call a large whole number a 64-bit integer.
      if (typeof given === "number" && isTyped(given)) given = new StoredValue(StoredType.Double, given);
    }
    // An ObjectId's plain JSON is just what `$oid` holds.
    const isSpelled = key !== "$oid" && (given instanceof StoredValue || isTyped(given));
    const written = isSpelled ? serialize(given, { relaxed: false }) : json;
    const listed = listedInOrder(written);
    if (listed !== written) storedHolders.set(listed as object, asStored(written as object, {}));
    return listed;
  }
  return parse(JSON.stringify(value, keepTyped), options);
}

/** The shell's `EJSON` global. */
export function createEjson(): Record<string, unknown> {
  return Object.assign(Object.create(null), { parse, stringify, serialize, deserialize });
}
