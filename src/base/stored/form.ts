// What BSON says of a value and JavaScript cannot: that a number is a double, the order of number-like keys, a
// pattern's own text, and the rare old types. The decoder keeps it on the object or array that holds the value, out of
// any script's sight. Whatever writes BSON or Extended JSON asks `asStored` for the value with all that spelled out.
import { matchItems } from "./array-matching.ts";
import { Adopt } from "../private-fields.ts";
import { bsonTypeOf } from "../value-kinds.ts";

type Fields = Record<string, unknown>;
type Key = string | number;

/** The codes of the BSON types that a JavaScript value can lose. */
export enum StoredType {
  Double = 0x01,
  String = 0x02,
  Binary = 0x05,
  Undefined = 0x06,
  Date = 0x09,
  Regex = 0x0b,
  DbPointer = 0x0c,
  Symbol = 0x0e,
  Int = 0x10,
  Long = 0x12,
}

/** A value with its BSON type. It has `bytes`, the value as BSON, unless it is a number that tells them all. */
export class StoredValue {
  constructor(readonly type: StoredType, readonly value: unknown, readonly bytes?: Uint8Array) {}
}

/** The fields of a document that was read, in their stored order. */
export class StoredDocument extends Map<string, unknown> {}

/** What is remembered of one object. It is plain data, so that it can cross to another process, and may be shared. */
export interface StoredForm {
  /** The keys, or in `items` the indexes, of the doubles. */
  readonly doubles?: readonly Key[];
  /** Those of the 64-bit integers, since arithmetic on a `Long` gives a plain number. */
  readonly longs?: readonly Key[];
  /** The other fields or items that have lost something. */
  readonly others?: readonly (readonly [key: Key, was: StoredValue])[];
  /** Of a document with a key that JavaScript may move, or bson misread: all its keys. */
  readonly order?: readonly string[];
  /** Of a document: a name that it had twice. */
  readonly repeatedKey?: string;
  /** Of an array: its items as they were read. Without them, all its numbers were of one type. */
  readonly items?: readonly unknown[];
  /** Of an array without `items`: that type, unless it is double. */
  readonly itemType?: StoredType.Long;
  /** Of a value that is an object itself, such as a pattern: its BSON, which holds while it reads as `text`. */
  readonly own?: { type: StoredType; bytes: Uint8Array; text: string };
}

/** For a document that has lost nothing, and for an array whose numbers are all doubles. */
export const SIMPLE_FORM: StoredForm = {};
/** For an array whose numbers are all 64-bit integers. */
export const ALL_LONGS: StoredForm = { itemType: StoredType.Long };

/** No document can hold a longer array, so it is left for the encoder to refuse. It may be sparse, and vast. */
const LONGEST_ARRAY = 2_000_000;
const ANY_DOUBLE = new StoredValue(StoredType.Double, 0);
const ANY_LONG = new StoredValue(StoredType.Long, 0);
const NUMBER_CLASSES: ReadonlySet<unknown> = new Set(["Int32", "Long", "Double"]);
const NONE: readonly never[] = [];

/**
 * The mark of a value that prints whole. It holds the form too, since a second field would take the room of one of the
 * object's own, and slow the reading of a cursor by a tenth.
 */
export class Mark extends Adopt {
  #form: StoredForm | undefined;

  constructor(value: object, form?: StoredForm) {
    super(value);
    this.#form = form;
  }

  static isOn(value: object): boolean {
    return #form in value;
  }

  static formOf(value: object): StoredForm | undefined {
    return (#form in value ? value.#form : undefined) ?? Unmarked.formOf(value);
  }

  static keep(value: object, form: StoredForm): void {
    if (#form in value) value.#form = form;
    else Unmarked.keep(value, form);
  }
}

/** Holds the form of an object that had no mark when it was read, as on the host. */
class Unmarked extends Adopt {
  #form: StoredForm | undefined;

  static formOf(value: object): StoredForm | undefined {
    return #form in value ? value.#form : undefined;
  }

  static keep(value: object, form: StoredForm): void {
    (#form in value ? value : new Unmarked(value)).#form = form;
  }
}

/** What is remembered of an object, if it was read from the server. */
export const formOf: (value: object) => StoredForm | undefined = Mark.formOf;

/** Keeps a form on an object, in the place of any other. */
export function remember<Value extends object>(value: Value, form: StoredForm = SIMPLE_FORM): Value {
  Mark.keep(value, form);
  return value;
}

/** A copy of a plain object or an array, one level deep, that remembers what the original does. */
export function copyWithForm<Value extends object>(value: Value): Value {
  if (Array.isArray(value) && value.length > LONGEST_ARRAY) return value;
  const copy = (Array.isArray(value) ? value.slice() : { ...value }) as Value;
  const form = formOf(value);
  return form === undefined ? copy : remember(copy, form);
}

/** Whether JavaScript lists a key before all others, in rising order, wherever it was written. */
export function isNumberLike(key: string): boolean {
  return key.charCodeAt(0) <= 0x39 && /^(0|[1-9]\d*)$/.test(key) && Number(key) <= 2 ** 32 - 2;
}

// Remembering

/** Changes with any change that a script can make to a pattern, a pointer or binary data. */
function textOf(value: object): string {
  return value instanceof RegExp ? String(value) : JSON.stringify([value, (value as Fields).sub_type]);
}

/** Has an object keep its own BSON, so that it stays exact wherever it is put. */
export function rememberOwn<Value extends object>(value: Value, type: StoredType, bytes: Uint8Array): Value {
  return remember(value, { own: { type, bytes, text: textOf(value) } });
}

/** Puts the bare value in the place of each `StoredValue` among the fields, and adds them to what is known. */
export function takeFormOfFields(document: Fields, known: StoredForm = SIMPLE_FORM): StoredForm {
  const { doubles, longs, others } = unwrap(document, Object.keys(document), known);
  return { doubles, longs, others, order: known.order, repeatedKey: known.repeatedKey };
}

/** The same for the items of an array. */
export function takeFormOfItems(array: unknown[], known: StoredForm = SIMPLE_FORM): StoredForm {
  const { doubles, longs, others } = unwrap(array as unknown as Fields, array.keys(), known);
  const numberCount = others.length === 0 ? array.filter(isNumeric).length : NaN;
  if (numberCount === doubles.length) return SIMPLE_FORM;
  return numberCount === longs.length ? ALL_LONGS : { doubles, longs, others, items: array.slice() };
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint" || NUMBER_CLASSES.has(bsonTypeOf(value));
}

function unwrap(parts: Fields, keys: Iterable<Key>, known: StoredForm) {
  const doubles = known.doubles?.slice() ?? [];
  const longs = known.longs?.slice() ?? [];
  const others: [Key, StoredValue][] = [];
  for (const key of keys) {
    const part = parts[key];
    if (!(part instanceof StoredValue)) continue;
    parts[key] = part.value;
    if (part.bytes !== undefined) others.push([key, part]);
    else (part.type === StoredType.Long ? longs : doubles).push(key);
  }
  return { doubles, longs, others };
}

// Spelling out

/** How `asStored` works. */
export interface Spelling {
  /** Spells out also what any encoder gets right, such as a double with a fraction, for a copy that must remember. */
  isComplete?: boolean;
  /** Hears of what cannot be given back as it was stored. */
  warn?(kind: string, message: string): void;
}

const unboxed = (value: unknown): unknown =>
  typeof value === "object" && value instanceof Number ? value.valueOf() : value;
const isWhole = (value: unknown): boolean => Number.isInteger(unboxed(value));

function asDouble(value: unknown, { isComplete }: Spelling): unknown {
  const isInDoubt = isWhole(value) || (isComplete && typeof value === "number");
  return isInDoubt ? new StoredValue(StoredType.Double, unboxed(value)) : value;
}

function asLong(value: unknown, { isComplete }: Spelling): unknown {
  const isInDoubt = isWhole(value)
    ? Math.abs(value as number) < 2 ** 63
    : isComplete && (typeof value === "bigint" || bsonTypeOf(value) === "Long");
  return isInDoubt ? new StoredValue(StoredType.Long, unboxed(value)) : value;
}

/** A number keeps its type when it changes. The other types last as long as their value. */
function retyped(was: StoredValue, value: unknown, spelling: Spelling): unknown {
  const { type, bytes } = was;
  if (bytes !== undefined && Object.is(was.value, value)) return new StoredValue(type, value, bytes);
  if (type === StoredType.Double) return asDouble(value, spelling);
  return type === StoredType.Long ? asLong(value, spelling) : value;
}

/** Number-like keys go back to their places. Those that a script has added go last, as other new keys do. */
function inStoredOrder(keys: string[], order: readonly string[]): string[] {
  const numberLike = new Set(keys.filter(isNumberLike));
  const ordered: string[] = [];
  // JavaScript has kept the order of the other keys, also of one that was deleted and set again.
  let next = numberLike.size;
  for (const key of order) {
    if (numberLike.delete(key)) ordered.push(key);
    else if (key === keys[next]) ordered.push(keys[next++]);
  }
  return [...ordered, ...keys.slice(next), ...numberLike];
}

/** An object's keys, in their stored order if it was read. */
export function storedKeys(document: object): string[] {
  const keys = Object.keys(document);
  const form = keys.length > 0 && isNumberLike(keys[0]) ? formOf(document) : undefined;
  return form === undefined ? keys : inStoredOrder(keys, form.order ?? NONE);
}

function hasNumberLikeKey(document: Fields): boolean {
  for (const key in document) return isNumberLike(key);
  return false;
}

function withStoredTypes(document: Fields, { doubles, longs, others }: StoredForm, spelling: Spelling): Fields {
  let copy: Fields | undefined;
  for (const key of doubles ?? NONE) {
    const field = asDouble(document[key], spelling);
    if (field instanceof StoredValue) (copy ??= { ...document })[key] = field;
  }
  for (const key of longs ?? NONE) {
    const field = asLong(document[key], spelling);
    if (field instanceof StoredValue) (copy ??= { ...document })[key] = field;
  }
  for (const [key, was] of others ?? NONE) {
    if (Object.hasOwn(document, key)) (copy ??= { ...document })[key] = retyped(was, document[key], spelling);
  }
  return copy ?? document;
}

function inOrder(document: Fields, keys: Iterable<string>): StoredDocument {
  const ordered = new StoredDocument();
  for (const key of keys) ordered.set(key, document[key]);
  return ordered;
}

function storedDocument(document: Fields, form: StoredForm, spelling: Spelling): object {
  if (form.repeatedKey !== undefined) {
    spelling.warn?.(
      "repeated key",
      `A document was stored with the field ${JSON.stringify(form.repeatedKey)} twice, and is sent with only the ` +
        "last of its values: to keep both, copy it on the server, with $out or $merge",
    );
  }
  const typed = withStoredTypes(document, form, spelling);
  if (!spelling.isComplete && form.order === undefined && !hasNumberLikeKey(document)) return typed;
  const keys = Object.keys(typed);
  const ordered = storedKeys(document);
  // The bson package takes a plain object with this field for one of its own values.
  const isPlainEnough = !keys.includes("_bsontype") && keys.every((key, index) => key === ordered[index]);
  return isPlainEnough && !spelling.isComplete ? typed : inOrder(typed, ordered);
}

/** A `DBRef` is stored as a document, whose `$ref`, `$id` and `$db` may stand anywhere among its other fields. */
function storedReference({ collection, oid, db, fields }: Fields, form: StoredForm, spelling: Spelling): object {
  const document = { $ref: collection, $id: oid, ...db != null && { $db: db }, ...fields as Fields };
  const kept = (form.order ?? NONE).filter((key) => Object.hasOwn(document, key));
  return inOrder(withStoredTypes(document, form, spelling), new Set([...kept, ...Object.keys(document)]));
}

function storedArray(array: unknown[], form: StoredForm, spelling: Spelling): unknown[] {
  const { items, itemType, doubles, longs, others } = form;
  if (array.length > LONGEST_ARRAY) return array;
  if (items === undefined) {
    const typed = itemType === StoredType.Long ? asLong : asDouble;
    return spelling.isComplete || array.some(isWhole) ? array.map((item) => typed(item, spelling)) : array;
  }
  const lost = new Map<Key, StoredValue>([
    ...(doubles ?? NONE).map((index) => [index, ANY_DOUBLE] as const),
    ...(longs ?? NONE).map((index) => [index, ANY_LONG] as const),
    ...others ?? NONE,
  ]);
  const { origins, isInDoubt } = matchItems(items, array, (index) => lost.get(index)?.type);
  if (isInDoubt) {
    spelling.warn?.(
      "mixed array",
      "An array was stored with mixed types, such as integers and doubles, and has changed so that it is not sure " +
        "which item has which: write Double(n) or Int32(n) to choose",
    );
  }
  return array.map((item, index) => {
    const was = lost.get(origins[index]);
    return was === undefined ? item : retyped(was, item, spelling);
  });
}

/**
 * An object as it is to be stored, one level deep: itself if it needs nothing spelled out, or else a `StoredValue`, a
 * `StoredDocument`, or a copy with a `StoredValue` for each part that would change.
 */
export function asStored(value: object, spelling: Spelling): object {
  const form = formOf(value);
  if (form === undefined) return value;
  const { own } = form;
  if (own !== undefined) return textOf(value) === own.text ? new StoredValue(own.type, value, own.bytes) : value;
  if (Array.isArray(value)) return storedArray(value, form, spelling);
  const isReference = form.order !== undefined && bsonTypeOf(value) === "DBRef";
  return (isReference ? storedReference : storedDocument)(value as Fields, form, spelling);
}
