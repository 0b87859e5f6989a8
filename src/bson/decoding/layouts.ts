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

/** The keys or indexes of the numbers of one type, in the documents and arrays that are still being decoded. */
export class KeyStack {
  count = 0;
  readonly #keys: (string | number)[] = [];

  push(key: string | number): void {
    this.#keys[this.count++] = key;
  }

  /** Takes out a key, if it is among those from `start` on. */
  remove(key: string, start: number): void {
    const index = this.#keys.indexOf(key, start);
    if (index >= 0 && index < this.count) this.#keys[index] = this.#keys[--this.count];
  }

  /** Takes off the keys from `start` on. If they equal `likely`, that is returned, and nothing is allocated. */
  popFrom(start: number, likely: Keys = NO_KEYS): Keys {
    const end = this.count;
    this.count = start;
    return isSlice(likely, this.#keys, start, end) ? likely : this.#keys.slice(start, end);
  }
}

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
  /** Where the last array in this field had doubles. */
  doubleIndexes: Keys = NO_KEYS;
  /** The key's UTF-8 bytes, with the closing zero. */
  readonly #codes: readonly number[];
  #inner: Layout | undefined;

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

  /** The form of a document: the last one's, if it is equal. `order` is given only if it has a special key. */
  formFor(doubles: Keys, longs: Keys, order: readonly string[] | undefined): StoredForm {
    const { doubles: lastDoubles = NO_KEYS, longs: lastLongs = NO_KEYS, order: lastOrder = NO_KEYS } = this.form;
    const isSameOrder = order === undefined ? lastOrder === NO_KEYS : isSlice(lastOrder, order, 0, order.length);
    if (isSameOrder && doubles === lastDoubles && longs === lastLongs) return this.form;
    return this.form = { doubles, longs, order };
  }
}
