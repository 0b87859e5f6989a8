import type {
  CountOptions,
  DistinctOptions,
  Document,
  FindOneAndDeleteOptions,
  FindOneAndReplaceOptions,
  FindOneAndUpdateOptions,
  FindOptions,
} from "mongodb";
import { isDocument } from "../../base/value-kinds.ts";
import { ApiObject, DESCRIBE, SCOPE } from "../api-object.ts";
import type { LegacyUpdateOptions, RemoveOptions } from "../collection/writes.ts";
import type { Collection } from "../collection/collection.ts";
import type { FindAndModifySpec, ModifyOptions } from "../collection/find-and-modify.ts";
import { mapReduceCommand, type ServerFunction } from "../collection/admin.ts";
import { sendCommand } from "../commands.ts";
import { crudOptions } from "../arguments/options.ts";
import { type AggregateArguments, splitAggregateArguments } from "../cursor/aggregation-cursor.ts";
import { FindQuery } from "../cursor/find-query.ts";
import { plainFields, type Update } from "../arguments/documents.ts";
import { ExplainableCursor } from "./explainable-cursor.ts";
import { type Verbosity, verbosityName } from "../arguments/verbosity.ts";

const COUNT_FIELDS = ["limit", "skip", "hint", "maxTimeMS", "collation", "comment", "rawData"] as const;

/** The result of `Collection.explain()`. Its methods take a collection's arguments, and give explanations. */
export class Explainable<Schema extends Document = Document> extends ApiObject {
  readonly #collection: Collection<Schema>;
  #verbosity: string;

  constructor(collection: Collection<Schema>, verbosity?: Verbosity) {
    super();
    this.#collection = collection;
    this.#verbosity = verbosityName(verbosity);
  }

  /** Returns the collection. */
  getCollection(): Collection<Schema> {
    return this.#collection;
  }

  /** Gives the verbosity's name. */
  getVerbosity(): string {
    return this.#verbosity;
  }

  /** Sets how much the explanations tell. */
  setVerbosity(verbosity?: Verbosity): void {
    this.#verbosity = verbosityName(verbosity);
  }

  /** Returns a cursor that takes further options, and whose `finish()` gives the explanation. */
  find(filter: Document = {}, projection?: Document | null, options?: FindOptions): ExplainableCursor<Schema> {
    return new ExplainableCursor(new FindQuery(this.#collection, filter, projection, options), this.#verbosity);
  }

  /** Explains a pipeline. */
  async aggregate(...args: AggregateArguments): Promise<Document> {
    const [pipeline, options] = splitAggregateArguments(args);
    return await this.#collection.aggregate(pipeline, this.#explaining(options));
  }

  /** Explains a count. */
  async count(filter: Document = {}, given?: CountOptions): Promise<Document> {
    const options: Document = crudOptions(this.#collection[SCOPE], "count", given);
    const command: Document = { count: this.#collection.getName(), query: filter };
    for (const field of COUNT_FIELDS) if (field in options) command[field] = options[field];
    return await this.#explainCommand(command, options);
  }

  /** Explains a `distinct()`. */
  async distinct(field: string, filter?: Document, options?: DistinctOptions): Promise<Document> {
    return await this.#collection.distinct(field, filter, this.#explaining(options));
  }

  /** Explains a `findAndModify()`. */
  async findAndModify(spec: FindAndModifySpec): Promise<Document> {
    return await this.#collection.findAndModify(this.#explaining(spec)) as Document;
  }

  /** Explains a `findOneAndDelete()`. */
  async findOneAndDelete(filter: Document, options?: ModifyOptions<FindOneAndDeleteOptions>): Promise<Document> {
    return await this.#collection.findOneAndDelete(filter, this.#explaining(options)) as Document;
  }

  /** Explains a `findOneAndReplace()`. */
  async findOneAndReplace(
    filter: Document,
    replacement: Document,
    options?: ModifyOptions<FindOneAndReplaceOptions>,
  ): Promise<Document> {
    return await this.#collection.findOneAndReplace(filter, replacement, this.#explaining(options)) as Document;
  }

  /** Explains a `findOneAndUpdate()`. */
  async findOneAndUpdate(
    filter: Document,
    update: Update,
    options?: ModifyOptions<FindOneAndUpdateOptions>,
  ): Promise<Document> {
    return await this.#collection.findOneAndUpdate(filter, update, this.#explaining(options)) as Document;
  }

  /** Explains a `mapReduce()`. */
  async mapReduce(map: ServerFunction, reduce: ServerFunction, optionsOrOut: Document | string): Promise<Document> {
    return await this.#explainCommand(mapReduceCommand(this.#collection.getName(), map, reduce, optionsOrOut));
  }

  /** Explains a deletion. */
  async remove(filter: Document, optionsOrJustOne?: RemoveOptions | boolean): Promise<Document> {
    const options = isDocument(optionsOrJustOne) ? optionsOrJustOne : { justOne: optionsOrJustOne };
    return await this.#collection.remove(filter, this.#explaining(options));
  }

  /** Explains an update. */
  async update(
    filter: Document,
    update: Update,
    optionsOrUpsert?: LegacyUpdateOptions | boolean,
    isMulti?: boolean,
  ): Promise<Document> {
    const options = isDocument(optionsOrUpsert) ? optionsOrUpsert : { upsert: optionsOrUpsert, multi: isMulti };
    return await this.#collection.update(filter, update, this.#explaining(options));
  }

  override [DESCRIBE](): string {
    return `Explainable(${this.#collection.getFullName()})`;
  }

  #explaining<Options extends Document>(options?: Options): Options & { explain: string } {
    return { ...plainFields(options) as Options, explain: this.#verbosity };
  }

  /** For the commands that the driver cannot explain. */
  async #explainCommand(command: Document, { readPreference, ...rest }: CountOptions = {}): Promise<Document> {
    const scope = this.#collection[SCOPE];
    const database = this.#collection.getDB().getName();
    const options = { ...rest, readPreference: readPreference ?? scope.driverDb(database).readPreference };
    return await sendCommand(scope, database, { explain: command, verbosity: this.#verbosity }, options);
  }
}
