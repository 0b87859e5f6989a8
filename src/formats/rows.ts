// Lays documents out as rows under dotted column names.
import type { DBRef } from "bson";
import { storedKeys } from "../base/stored/form.ts";
import { bsonTypeOf, isDocument } from "../base/value-kinds.ts";
import type { Spool } from "./types.ts";

/** The column of a result that is not a document, such as one of `distinct`. */
const LONE_VALUE = "value";
const DEEPEST = 200;
const SPOOL_PIECE = 64 * 1024;

function entriesOf(document: object): [string, unknown][] {
  return document instanceof Map ? [...document] : storedKeys(document).map((key) => [key, Reflect.get(document, key)]);
}

function fieldOf(document: object, key: string): unknown {
  if (document instanceof Map) return document.get(key);
  return Object.hasOwn(document, key) ? Reflect.get(document, key) : undefined;
}

/** A DBRef gets the columns of the document that it is stored as: `$ref`, `$id` and so on. */
function expandDBRef(value: unknown): unknown {
  return bsonTypeOf(value) === "DBRef" ? (value as DBRef).toJSON() : value;
}

/** Follows a dotted path. As in a query, a name after an array is looked up in each of its items. */
function valueAt(start: unknown, path: string): unknown {
  const value = expandDBRef(start);
  const dot = path.indexOf(".");
  const first = dot < 0 ? path : path.slice(0, dot);
  if (Array.isArray(value) && !/^\d+$/.test(first)) {
    const found = value.map((item) => valueAt(item, path)).filter((item) => item !== undefined);
    return found.length > 0 ? found : undefined;
  }
  if (!Array.isArray(value) && !isDocument(value)) return undefined;
  const direct = fieldOf(value, path);
  return direct !== undefined || dot < 0 ? direct : valueAt(fieldOf(value, first), path.slice(dot + 1));
}

/** Names the columns, in the order in which they first appear, unless `fields` fixes them. */
export class Columns {
  readonly names: string[];
  readonly #isFixed: boolean;
  readonly #positions = new Map<string, number>();

  constructor(fields?: readonly string[]) {
    this.names = [...fields ?? []];
    this.#isFixed = fields !== undefined;
  }

  /** The document's values by column. The row has gaps, or ends early, where the document has no such field. */
  rowOf(result: unknown): unknown[] {
    const stored = expandDBRef(result);
    const document = isDocument(stored) ? stored : { [LONE_VALUE]: stored };
    if (this.#isFixed) return this.names.map((path) => valueAt(document, path));
    const row: unknown[] = [];
    for (const [key, value] of entriesOf(document)) this.#addCells(row, key, value, 0);
    return row;
  }

  #addCells(row: unknown[], path: string, value: unknown, depth: number): void {
    // Past that depth the value is written as JSON, which reports a cycle.
    const fields = isDocument(value) && depth < DEEPEST ? entriesOf(value) : [];
    for (const [key, field] of fields) this.#addCells(row, `${path}.${key}`, field, depth + 1);
    if (fields.length > 0) return;
    // A document may have both a field named "a.b" and a `b` inside `a`. The second gets the column "a.b (2)".
    let position = this.#positionOf(path);
    for (let copy = 2; position in row; copy++) position = this.#positionOf(`${path} (${copy})`);
    row[position] = value;
  }

  #positionOf(name: string): number {
    let position = this.#positions.get(name);
    if (position === undefined) this.#positions.set(name, position = this.names.push(name) - 1);
    return position;
  }
}

function memorySpool(): Spool {
  const pieces: string[] = [];
  return { append: (text) => void pieces.push(text), read: () => pieces };
}

/** Keeps rows of cells, one JSON line each, until they can be written. */
export class HeldRows {
  readonly #spool: Spool;
  #pending = "";
  /** A small result never touches the spool. */
  #hasSpooled = false;

  constructor(spool: Spool = memorySpool()) {
    this.#spool = spool;
  }

  add(cells: string[]): void {
    this.#pending += JSON.stringify(cells) + "\n";
    if (this.#pending.length < SPOOL_PIECE) return;
    this.#spool.append(this.#pending);
    this.#pending = "";
    this.#hasSpooled = true;
  }

  /** The rows in batches, each row with exactly `width` cells. */
  *batches(width: number): Generator<string[][]> {
    let rest = "";
    for (const pieces of [this.#hasSpooled ? this.#spool.read() : [], [this.#pending]]) {
      for (const piece of pieces) {
        const lines = piece.split("\n");
        lines[0] = rest + lines[0];
        rest = lines.pop()!;
        if (lines.length > 0) yield lines.map((line) => filled(JSON.parse(line), width));
      }
    }
  }
}

function filled(cells: (string | null)[], width: number): string[] {
  const row = new Array<string>(width);
  for (let index = 0; index < width; index++) row[index] = cells[index] ?? "";
  return row;
}
