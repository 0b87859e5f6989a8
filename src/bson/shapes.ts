// The documents of a result mostly have the same keys in the same order. So the decoder keeps a tree of the sequences
// of keys that it has met, as V8 does for objects. It tells which key is likely next, and what a document has to
// remember, so that this is worked out once and not for each document.
import { isNumberLike, SIMPLE_FORM, type StoredForm } from "../base/stored-form.ts";

type Keys = readonly (string | number)[];

/** Where keys are data, such as ids, no sequence repeats. The tree is then started anew, at this size. */
const MOST_SHAPES = 20_000;

const NO_KEYS: Keys = [];
const NO_CODES: number[] = [];
const utf8 = new TextEncoder();

function isSlice(slice: Keys, keys: Keys, start: number, end: number): boolean {
  if (slice.length !== end - start) return false;
  for (let index = start; index < end; index++) if (slice[index - start] !== keys[index]) return false;
  return true;
}

/** The keys of a document up to some field. */
export class Shape {
  static #count = 0;
  static #root = new Shape("", undefined);

  /** The shape that came after this one last time. */
  likelyNext: Shape | undefined = undefined;
  /** Of an empty shape: the form of the last document that started from it. */
  likelyForm: StoredForm = SIMPLE_FORM;
  /** A key so far is one that JavaScript may move, or that the library takes for more than a field's name. */
  readonly hasOddKey: boolean;
  readonly #previous: Shape | undefined;
  readonly #repeatedKey: string | undefined;
  /** The bytes of the last key, once it has come twice. */
  #codes: number[] = NO_CODES;
  #next: Shape | Map<string, Shape> | undefined;
  #inner: Shape | undefined;
  #recentForm: StoredForm | undefined;
  #recentIndexes: Keys = NO_KEYS;

  private constructor(readonly key: string, previous: Shape | undefined, readonly isRepeated = false) {
    Shape.#count++;
    this.#previous = previous;
    this.#repeatedKey = isRepeated ? key : previous && previous.#repeatedKey;
    this.hasOddKey = previous?.hasOddKey || isNumberLike(key) || key[0] === "$" || key === "_bsontype";
  }

  /** The shape of an outermost document before its first field. */
  static get root(): Shape {
    if (Shape.#count > MOST_SHAPES) {
      Shape.#count = 0;
      Shape.#root = new Shape("", undefined);
    }
    return Shape.#root;
  }

  /** The same for a document in the last field, or in an array there. */
  get inner(): Shape {
    return this.#inner ??= new Shape("", undefined);
  }

  /** The size of the last key, with its closing zero, if that is what stands at `start`; or else 0. */
  sizeOfKeyAt(bytes: Uint8Array, start: number): number {
    const codes = this.#codes;
    for (let index = 0; index < codes.length; index++) if (codes[index] !== bytes[start + index]) return 0;
    return codes.length;
  }

  /** The shape with one more key. `document` has the fields so far. */
  followedBy(key: string, document: object): Shape {
    const known = this.#next;
    let next = known instanceof Map ? known.get(key) : known?.key === key ? known : undefined;
    if (next === undefined) {
      next = new Shape(key, this, Object.hasOwn(document, key));
      if (known === undefined) this.#next = next;
      else this.#next = (known instanceof Map ? known : new Map([[known.key, known]])).set(key, next);
    } else if (!next.isRepeated) {
      if (next.#codes.length === 0) next.#codes = [...utf8.encode(key), 0];
      this.likelyNext = next;
    }
    return next;
  }

  /** The form of a whole document of this shape, whose doubles have the keys from `start` to `end`. */
  form(keys: Keys, start: number, end: number): StoredForm {
    const recent = this.#recentForm ??= this.#formOfKeys();
    if (isSlice(recent.doubles ?? NO_KEYS, keys, start, end)) return recent;
    return this.#recentForm = { doubles: keys.slice(start, end), order: recent.order, repeatedKey: this.#repeatedKey };
  }

  /** The indexes from `start` to `end`, of the doubles in an array in the last field. Alike arrays share them. */
  indexes(keys: Keys, start: number, end: number): Keys {
    return isSlice(this.#recentIndexes, keys, start, end)
      ? this.#recentIndexes
      : this.#recentIndexes = keys.slice(start, end);
  }

  #formOfKeys(): StoredForm {
    if (!this.hasOddKey && this.#repeatedKey === undefined) return SIMPLE_FORM;
    const order = [this.key];
    for (let shape = this.#previous!; shape.#previous !== undefined; shape = shape.#previous) order.push(shape.key);
    return { order: order.reverse(), repeatedKey: this.#repeatedKey };
  }
}
