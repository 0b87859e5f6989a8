// What a `find()` asks for, and the commands that answer it.
import { type Document, type FindCursor, type FindOptions, MongoInvalidArgumentError } from "mongodb";
import { bsonTypeOf } from "../../base/value-kinds.ts";
import { DRIVER, SCOPE } from "../api-object.ts";
import type { AnyCollection } from "../collection/collection.ts";
import { crudOptions } from "../crud-options.ts";
import type { Scope } from "../scope.ts";
import { warnOfOptionsAsProjection } from "./misplaced-options.ts";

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
    // The driver counts down from a limit of 0 too: it changes the batch size, and ends a cursor that starts empty.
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
