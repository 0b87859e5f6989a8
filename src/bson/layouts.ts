// The documents of a result mostly have the same keys in the same order, and doubles in the same fields. So the decoder
// notes what it has met at each place in them. It can then guess the next key, and alike documents share one form.
import { isNumberLike, SIMPLE_FORM, type StoredForm } from "../base/stored/form.ts";

type Keys = readonly (string | number)[];

/** Where keys are data, such as ids, few come again. No more than this many are noted at one place. */
const MOST_FIELDS_AT_A_PLACE = 500;
/** With more than this in all, the notes are started anew. */
const MOST_FIELDS = 20_000;
const NO_KEYS: readonly never[] = [];

const utf8 = new TextEncoder();
let fieldCount = 0;

function isSlice(slice: Keys, keys: Keys, start: number, end: number): boolean {
  if (slice.length !== end - start) return false;
  for (let index = start; index < end; index++) if (slice[index - start] !== keys[index]) return false;
  return true;
}

/** What is known of the field with one key, at one place. */
export class Field {
  key = "";
  /** JavaScript may move this key, or the bson package takes it for more than a name. */
  isOdd = false;
  /** The field that came after this one last time. */
  likelyNext: Field | undefined = undefined;
  /** The number of the last document that had it. */
  lastSeenIn = -1;
  /** The key as BSON has it. */
  readonly #codes: readonly number[];
  #inner: Layout | undefined;
  #doubleIndexes: Keys = NO_KEYS;

  /** Without a key, it is never guessed. */
  constructor(key?: string) {
    fieldCount++;
    this.#codes = key === undefined ? NO_KEYS : [...utf8.encode(key), 0];
    if (key !== undefined) this.named(key);
  }

  named(key: string): this {
    this.key = key;
    this.isOdd = isNumberLike(key) || key[0] === "$" || key === "_bsontype";
    return this;
  }

  /** Of the documents in this field, or in an array there. */
  get inner(): Layout {
    return this.#inner ??= new Layout();
  }

  /** The size of the key, with its closing zero, if that is what stands at `start`; or else 0. */
  sizeOfKeyAt(bytes: Uint8Array, start: number): number {
    const codes = this.#codes;
    for (let index = 0; index < codes.length; index++) if (codes[index] !== bytes[start + index]) return 0;
    return codes.length;
  }

  /** The indexes from `start` to `end`, of the doubles in an array in this field. */
  doubleIndexes(indexes: Keys, start: number, end: number): Keys {
    if (!isSlice(this.#doubleIndexes, indexes, start, end)) this.#doubleIndexes = indexes.slice(start, end);
    return this.#doubleIndexes;
  }
}

/** What is known of the documents at one place, such as the `address` of each order. */
export class Layout {
  static #outermost = new Layout();

  /** Stands before the first field. */
  readonly start: Field = new Field();
  /** That of the last document. */
  form: StoredForm = SIMPLE_FORM;
  readonly #fields = new Map<string, Field>();
  /** Stands for each field that there is no room for. */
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
    if (this.#fields.size >= MOST_FIELDS_AT_A_PLACE) return (this.#spare ??= new Field()).named(key);
    this.#fields.set(key, field = new Field(key));
    return field;
  }

  /** The form of a document whose doubles have the keys from `start` to `end`. Only one with an odd key has `order`. */
  formFor(keys: Keys, start: number, end: number, order: readonly string[] | undefined): StoredForm {
    const { doubles = NO_KEYS, order: lastOrder = NO_KEYS } = this.form;
    const isSameOrder = order === undefined ? lastOrder === NO_KEYS : isSlice(lastOrder, order, 0, order.length);
    if (isSameOrder && isSlice(doubles, keys, start, end)) return this.form;
    return this.form = { doubles: keys.slice(start, end), order };
  }
}
