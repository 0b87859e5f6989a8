import type { AggregateOptions, AggregationCursor as DriverCursor, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import type { Batch } from "../../protocol/results.ts";
import { ApiObject, NEXT_BATCH, RELEASE, SCOPE } from "../api-object.ts";
import { withPlainOperators } from "../arguments/documents.ts";
import { crudOptions, toNumber } from "../arguments/options.ts";
import { type Verbosity, verbosityName } from "../arguments/verbosity.ts";
import { warnOfNestedSorts } from "../arguments/key-order.ts";
import type { Scope } from "../scope.ts";
import type { WithBareConcern } from "../arguments/concerns.ts";
import { decodingIn } from "../arguments/decoding.ts";
import { ServerCursor } from "./server-cursor.ts";

/** The driver's collection or database. */
export interface AggregationSource {
  aggregate(pipeline: Document[], options: AggregateOptions): DriverCursor;
}

/** A pipeline and its options, or the stages one by one. */
export type AggregateArguments = [pipeline?: Document[], options?: WithBareConcern<AggregateOptions>] | Document[];

/** The results of `aggregate()`. Stages and options can be added until the first read. */
export class AggregationCursor<Item = Document> extends ApiObject implements AsyncIterable<Item> {
  /** @ignore */
  readonly [SCOPE]: Scope;
  readonly #source: AggregationSource;
  readonly #cursor: ServerCursor<Item>;
  readonly #pipeline: Document[];
  readonly #options: AggregateOptions;

  /** @internal Use `aggregate()`. */
  constructor(scope: Scope, source: AggregationSource, pipeline: Document[], options: AggregateOptions) {
    super();
    this[SCOPE] = scope;
    this.#source = source;
    this.#pipeline = pipeline;
    this.#options = options;
    this.#cursor = new ServerCursor(scope, () => this.#open(), decodingIn(options));
    this.#cursor.isTailing = pipeline[0]?.$changeStream !== undefined;
  }

  /** Sets how many documents each fetch brings. */
  batchSize(size: number): this {
    return this.#setNumber("batchSize", size);
  }

  /** Limits the time that the server works on the pipeline. */
  maxTimeMS(milliseconds: number): this {
    return this.#setNumber("maxTimeMS", milliseconds);
  }

  /** Adds a `$project` stage. */
  projection(projection: Document): this {
    return this.#addStage("projection", { $project: projection });
  }

  /** Adds a `$skip` stage. */
  skip(count: number): this {
    return this.#addStage("skip", { $skip: count });
  }

  /** Adds a `$sort` stage. */
  sort(order: Document): this {
    return this.#addStage("sort", { $sort: order });
  }

  /** Tells how the server runs the pipeline. */
  async explain(verbosity?: Verbosity): Promise<Document> {
    const name = verbosityName(verbosity);
    await using cursor = this.#open({ session: this[SCOPE].outsideTransaction.session?.driver });
    return await cursor.explain(name);
  }

  /** Tells whether another document follows. */
  hasNext(): Promise<boolean> {
    return this.#cursor.hasNext();
  }

  /** Gives the next document, or null after the last. */
  next(): Promise<Item | null> {
    return this.#cursor.next();
  }

  /** Gives the next document if one is there now, or else null. */
  tryNext(): Promise<Item | null> {
    return this.#cursor.tryNext();
  }

  /** Gives all remaining documents. */
  toArray(): Promise<Item[]> {
    return this.#cursor.toArray();
  }

  /** Calls a function with each document, until it returns false. */
  forEach(visit: (item: Item) => unknown): Promise<void> {
    return this.#cursor.forEach(visit);
  }

  /** Passes each document through a function as it is read. */
  map<Mapped>(transform: (item: Item) => Mapped | Promise<Mapped>): AggregationCursor<Mapped> {
    this.#cursor.map(transform);
    return this as unknown as AggregationCursor<Mapped>;
  }

  /** Reads to the end, and counts. A tailable cursor counts what is there now, and stays open. */
  itcount(): Promise<number> {
    return this.#cursor.itcount();
  }

  /** Counts the documents that have been fetched but not read. */
  objsLeftInBatch(): number {
    return this.#cursor.objsLeftInBatch();
  }

  /** Frees the cursor on the server. */
  close(): Promise<void> {
    return this.#cursor.close();
  }

  /** Tells whether the cursor is closed. */
  isClosed(): boolean {
    return this.#cursor.isClosed();
  }

  /** Tells whether the cursor is closed and has nothing left to read. */
  isExhausted(): boolean {
    return this.#cursor.isExhausted();
  }

  /** Changes nothing: results are always laid out. */
  pretty(): this {
    return this;
  }

  /** Gives each remaining document. Leaving the loop closes the cursor. */
  [Symbol.asyncIterator](): AsyncGenerator<Item, void, void> {
    return this.#cursor[Symbol.asyncIterator]();
  }

  /** Closes the cursor, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @ignore */
  override [NEXT_BATCH](readCount?: number): Promise<Batch> {
    return this.#cursor.nextBatch(readCount);
  }

  /** @ignore */
  override [RELEASE](): Promise<void> {
    return this.#cursor.release();
  }

  #open(overrides?: AggregateOptions): DriverCursor {
    return this.#source.aggregate(this.#pipeline, { ...this.#options, ...overrides });
  }

  #setNumber(option: "batchSize" | "maxTimeMS", value: number): this {
    this.#cursor.requireUnread(option);
    this.#options[option] = toNumber(option, value);
    return this;
  }

  #addStage(method: string, stage: Document): this {
    this.#cursor.requireUnread(method);
    warnOfNestedSorts(this[SCOPE].context, stage);
    this.#pipeline.push(stage);
    return this;
  }
}

/** Tells the two ways to call `aggregate()` apart. */
export function splitAggregateArguments(args: AggregateArguments): [pipeline: Document[], options?: AggregateOptions] {
  const [first = [], options] = args;
  return Array.isArray(first) ? [first, options] : [args as Document[]];
}

/**
 * Does the work of `aggregate()` for a collection or a database. A pipeline that writes is run at once.
 * With the option `explain`, the result is the explanation itself, not a cursor.
 */
export async function startAggregation<Item = Document>(
  scope: Scope,
  source: AggregationSource,
  args: AggregateArguments,
): Promise<AggregationCursor<Item>> {
  const [stages, given] = splitAggregateArguments(args);
  const gap = stages.findIndex((stage) => stage === undefined || stage === null);
  if (gap >= 0) throw new MongoshInvalidInputError(`Stage ${gap} of the pipeline is ${stages[gap]}, not a document`);
  const pipeline = withPlainOperators(stages);
  warnOfNestedSorts(scope.context, pipeline);
  const { explain, ...options } = crudOptions(scope, "aggregate", given);
  const cursor = new AggregationCursor<Item>(scope, source, pipeline, options);
  if (explain !== undefined) return await cursor.explain(explain as Verbosity) as AggregationCursor<Item>;
  if (options.out || pipeline.some((stage) => stage.$out || stage.$merge)) await cursor.hasNext();
  return cursor;
}
