import { storedKeys } from "../../base/stored/form.ts";
import { bsonTypeOf, isPlainObject } from "../../base/value-kinds.ts";
import { type EjsonOptions, EjsonWriter } from "./writer.ts";
import { parseKeepingDigits, readEjson, type ReadOptions } from "./reader.ts";

type Options = Partial<EjsonOptions & ReadOptions> | null | undefined;

const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

function isOptions(value: unknown): value is NonNullable<Options> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function write(value: unknown, options: Options, layout: Partial<EjsonOptions>): string | undefined {
  const { relaxed, legacy, ignoreUndefined } = { relaxed: true, ...options };
  return new EjsonWriter({ relaxed, legacy, ignoreUndefined, ...layout }).write(value);
}

function parse(text: unknown, options?: Options): unknown {
  return readEjson(String(text), {
    relaxed: options?.relaxed ?? true,
    legacy: options?.legacy ?? false,
    useBigInt64: options?.useBigInt64 ?? false,
  });
}

/**
 * `JSON.parse` has moved the number-like keys of `tree` to the front. This restores the order that they are stored in,
 * in `source`, with a Proxy, since no plain object can list them so.
 */
function inOrderOf(source: unknown, tree: unknown): unknown {
  if (Array.isArray(source) && Array.isArray(tree)) return tree.map((item, index) => inOrderOf(source[index], item));
  if (!isPlainObject(source) || !isPlainObject(tree)) return tree;
  const keys = storedKeys(source).filter((key) => Object.hasOwn(tree, key));
  for (const key of keys) tree[key] = inOrderOf(source[key], tree[key]);
  const listed = Object.keys(tree);
  const isMoved = listed.length === keys.length && listed.some((key, index) => key !== keys[index]);
  return isMoved ? new Proxy(tree, { ownKeys: () => keys }) : tree;
}

/** The options may stand in place of the replacer or of the indentation. */
function stringify(value: unknown, replacer?: unknown, space?: unknown, options?: Options): string | undefined {
  if (isOptions(space)) [options, space] = [space, undefined];
  if (isOptions(replacer)) [options, replacer] = [replacer, undefined];
  if (typeof replacer === "function" || Array.isArray(replacer)) {
    const text = write(value, options, {});
    const tree = text && parseKeepingDigits(text, rawJSON);
    return JSON.stringify(
      options?.relaxed === false ? inOrderOf(value, tree) : tree,
      replacer as string[],
      space as number,
    );
  }
  const gap = typeof space === "number" ? " ".repeat(Math.max(0, Math.min(space, 10))) : space;
  return write(value, options, { gap: typeof gap === "string" ? gap.slice(0, 10) : "" });
}

function serialize(value: unknown, options?: Options): unknown {
  return JSON.parse(write(value, options, { wrapLargeIntegers: true }) as string);
}

/** Whether plain JSON would turn a value into something else, as it does a `Long` or a date. */
function isTyped(value: unknown): boolean {
  if (typeof value === "number") return !(Math.abs(value) <= Number.MAX_SAFE_INTEGER) || Object.is(value, -0);
  return typeof value === "bigint" || value instanceof Date || value instanceof RegExp || value instanceof Map ||
    bsonTypeOf(value) !== undefined;
}

function keepTyped(this: Record<string, unknown>, key: string, value: unknown): unknown {
  // An ObjectId's plain JSON is just what `$oid` holds.
  return key !== "$oid" && isTyped(this[key]) ? serialize(this[key], { relaxed: false }) : value;
}

function deserialize(value: unknown, options?: Options): unknown {
  return parse(JSON.stringify(value, keepTyped), options);
}

/** The shell's `EJSON` global. */
export function createEjson(): Record<string, unknown> {
  return Object.assign(Object.create(null), { parse, stringify, serialize, deserialize });
}
