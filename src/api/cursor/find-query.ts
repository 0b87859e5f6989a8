// What a `find()` asks for, and the commands that answer it.
import { type Document, type FindCursor, type FindOptions, MongoInvalidArgumentError } from "mongodb";
import { bsonTypeOf, isDocument } from "../../base/value-kinds.ts";
import { fieldsOf } from "../../protocol/command-effects.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import type { AnyCollection } from "../collection/collection.ts";
import type { Context } from "../context.ts";
import { crudOptions } from "../arguments/options.ts";
import type { Scope } from "../scope.ts";

/** Options whose value is a number. In a projection, a field of such a name is given 0 or 1. */
const COUNTS = ["limit", "skip", "batchSize", "maxTimeMS", "maxAwaitTimeMS", "timeoutMS"];
/** Options whose value is a document, an array or a name, which a projection rarely has outside an expression. */
const SPECIFICATIONS = ["projection", "sort", "hint", "collation", "readPreference", "readConcern", "comment", "let"];
/** Options that are true or false, under names that no field is likely to have. */
const FLAGS = ["allowDiskUse", "allowPartialResults", "noCursorTimeout", "returnKey", "showRecordId", "tailable"];
const OPTIONS: ReadonlySet<string> = new Set([...COUNTS, ...SPECIFICATIONS, ...FLAGS]);

function looksLikeOption(name: string, value: unknown, hasOtherFields: boolean): boolean {
  if (COUNTS.includes(name)) return typeof value === "number" && value > 1;
  if (typeof value === "string") return SPECIFICATIONS.includes(name) && !hasOtherFields && !value.startsWith("$");
  if (!Array.isArray(value) && !isDocument(value)) return FLAGS.includes(name) && !hasOtherFields;
  const fields = fieldsOf(value);
  const isExpression = Object.keys(fields).some((key) => key.startsWith("$") && key !== "$natural");
  // Beside other fields, `sort: { order: 1 }` projects `sort.order`. Nobody projects with -1.
  return SPECIFICATIONS.includes(name) && !isExpression && (!hasOtherFields || Object.values(fields).includes(-1));
}

/**
 * The driver's `find(filter, options)` has its options where the shell has a projection. There they are valid, and
 * project fields that do not exist: `findOne(filter, { sort: { date: -1 } })` gives the `_id` of any one match.
 */
function warnOfOptionsAsProjection(context: Context, projection: Document): void {
  const fields = fieldsOf(projection);
  const names = Object.keys(fields);
  const suspects = names.filter((name) => OPTIONS.has(name));
  const found = suspects.filter((name) => looksLikeOption(name, fields[name], suspects.length < names.length));
  if (found.length === 0) return;
  context.warn(
    `the second argument of find() and findOne() is a projection, where "${found[0]}" names a field and is ` +
      `no option. Options go third: findOne(filter, {}, { ${found.map((name) => `${name}: …`).join(", ")} })`,
  );
}

/** A collection's filter, projection and options, which may still change. */
export class FindQuery {
  readonly scope: Scope;
  readonly options: FindOptions;
  readonly #collection: AnyCollection;
  readonly #filter: Document;

  constructor(collection: AnyCollection, filter: Document, projection?: Document | null, options?: FindOptions) {
    if (bsonTypeOf(filter) === "Code") {
      throw new MongoInvalidArgumentError("A filter must be a document. For a function, write { $where: function }");
    }
    this.scope = collection[SCOPE];
    this.#collection = collection;
    this.#filter = bsonTypeOf(filter) === "ObjectId" ? { _id: filter } : filter;
    this.options = crudOptions(this.scope, "find", options);
    if (!projection) return;
    warnOfOptionsAsProjection(this.scope.context, projection);
    this.options.projection = projection;
  }

  /** Makes the driver's cursor. Nothing is sent until it is read. */
  open(overrides?: FindOptions): FindCursor {
    const options = { ...this.options, ...overrides };
    const { hint } = options;
    // The driver copies a hint property by property, which would leave a Map empty.
    if (hint instanceof Map) options.hint = { toBSON: () => hint };
    // A limit of 0 means none, but the driver counts down from it: it changes the batch size, and ends a tailable
    // cursor whose first batch is empty.
    if (options.limit === 0 && (options.batchSize !== undefined || options.tailable)) delete options.limit;
    return this.#collection[DRIVER].find(this.#filter, options);
  }

  /** Throws if the driver would refuse the options. It checks them when it makes a cursor; nothing is sent. */
  async check(): Promise<void> {
    await this.open().close();
  }

  /** Counts what the cursor would give. */
  async count(): Promise<number> {
    const { min, max, let: variables } = this.options;
    if (!min && !max && !variables) return await this.#collection[DRIVER].count(this.#filter, this.options);
    // The count command knows neither index bounds nor variables.
    const cursor = this.open({ projection: { _id: 1 }, raw: true, tailable: false, awaitData: false });
    let count = 0;
    while (await cursor.hasNext()) count += cursor.readBufferedDocuments().length;
    return count;
  }
}
