// A cache of document shapes for the decoder. The documents of a result mostly have the same keys in the same order,
// and doubles in the same fields. So for each path, such as `address`, it records the keys that it has met there. The
// decoder can then guess the next key instead of decoding it, and documents of one shape share one `StoredForm`.
import { isNumberLike, SIMPLE_FORM, type StoredForm } from "../../base/stored/form.ts";

type Keys = readonly (string | number)[];

/** Caps the keys cached for one path. Where keys are data, such as ids, few of them occur again. */
const MOST_FIELDS_PER_LAYOUT = 500;
/** With more cached keys than this in all, the cache is emptied. */
const MOST_FIELDS = 20_000;
const NO_KEYS: readonly never[] = [];

const utf8 = new TextEncoder();
let fieldCount = 0;

function isSlice(slice: Keys, keys: Keys, start: number, end: number): boolean {
  if (slice.length !== end - start) return false;
  for (let index = start; index < end; index++) if (slice[index - start] !== keys[index]) return false;
  return true;
}

/** One key of a `Layout`. */
export class Field {
  key = "";
  /** The key is number-like, so JavaScript reorders it; or it means something to the bson package, as `$ref` does. */
  isSpecial = false;
  /** The field that came after this one last time. */
  likelyNext: Field | undefined = undefined;
  /** The number of the last document that had it. */
  lastSeenIn = -1;
  /** The key's UTF-8 bytes, with the closing zero. */
  readonly #codes: readonly number[];
  #inner: Layout | undefined;
  #doubleIndexes: Keys = NO_KEYS;

  /** A field made without a key is a placeholder, which `sizeOfKeyAt` never matches. */
  constructor(key?: string) {
    fieldCount++;
    this.#codes = key === undefined ? NO_KEYS : [...utf8.encode(key), 0];
    if (key !== undefined) this.named(key);
  }

  named(key: string): this {
    this.key = key;
    this.isSpecial = isNumberLike(key) || key[0] === "$" || key === "_bsontype";
    return this;
  }

  /** The layout of the sub-documents in this field, or in an array there. */
  get inner(): Layout {
    return this.#inner ??= new Layout();
  }

  /** The size of the key, with its closing zero, if that is what stands at `start`; or else 0. */
  sizeOfKeyAt(bytes: Uint8Array, start: number): number {
    const codes = this.#codes;
    for (let index = 0; index < codes.length; index++) if (codes[index] !== bytes[start + index]) return 0;
    return codes.length;
  }

  /**
   * `indexes.slice(start, end)`: where an array in this field has doubles. The last result is reused if it is equal.
   */
  doubleIndexes(indexes: Keys, start: number, end: number): Keys {
    if (!isSlice(this.#doubleIndexes, indexes, start, end)) this.#doubleIndexes = indexes.slice(start, end);
    return this.#doubleIndexes;
  }
}

/** The keys seen in the documents at one path, such as the `address` of each order. */
export class Layout {
  static #outermost = new Layout();

  /** A placeholder whose `likelyNext` is the first field. */
  readonly start: Field = new Field();
  /** The stored form of the last document decoded here. */
  form: StoredForm = SIMPLE_FORM;
  readonly #fields = new Map<string, Field>();
  /** Reused for every new key once the cache is full. */
  #spare: Field | undefined;

  static get outermost(): Layout {
    if (fieldCount > MOST_FIELDS) {
      fieldCount = 0;
      Layout.#outermost = new Layout();
    }
    return Layout.#outermost;
  }

  field(key: string): Field {
    let field = this.#fields.get(key);
    if (field !== undefined) return field;
    if (this.#fields.size >= MOST_FIELDS_PER_LAYOUT) return (this.#spare ??= new Field()).named(key);
    this.#fields.set(key, field = new Field(key));
    return field;
  }

  /**
   * The form of a document with doubles under `keys.slice(start, end)`: the last one's, if it is equal. `order` is
   * given only if the document has a special key.
   */
  formFor(keys: Keys, start: number, end: number, order: readonly string[] | undefined): StoredForm {
    const { doubles = NO_KEYS, order: lastOrder = NO_KEYS } = this.form;
    const isSameOrder = order === undefined ? lastOrder === NO_KEYS : isSlice(lastOrder, order, 0, order.length);
    if (isSameOrder && isSlice(doubles, keys, start, end)) return this.form;
    return this.form = { doubles: keys.slice(start, end), order };
  }
}
