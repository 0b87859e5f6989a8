import type { AggregateOptions, AggregationCursor as DriverCursor, Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { crudOptions, toNumber } from "../crud-options.ts";
import { withPlainOperators } from "../crud-documents.ts";
import { type Verbosity, verbosityName } from "../explain/verbosity.ts";
import { warnOfNestedSorts } from "../key-order.ts";
import type { Scope } from "../scope.ts";
import type { WithBareConcern } from "../write-concern.ts";
import { CursorBase } from "./cursor-base.ts";
import { decodingIn } from "./decoding.ts";

/** The driver's collection or database. */
export interface AggregationSource {
  aggregate(pipeline: Document[], options: AggregateOptions): DriverCursor;
}

/** A pipeline and its options, or the stages one by one. */
export type AggregateArguments = [pipeline?: Document[], options?: WithBareConcern<AggregateOptions>] | Document[];

/** The results of `aggregate()`. Stages and options can be added until the first read. */
export class AggregationCursor<Item = Document> extends CursorBase<Item, DriverCursor> {
  readonly #open: (overrides?: AggregateOptions) => DriverCursor;
  readonly #pipeline: Document[];
  readonly #options: AggregateOptions;

  /** @internal Use `aggregate()`. */
  constructor(scope: Scope, source: AggregationSource, pipeline: Document[], options: AggregateOptions) {
    const open = (overrides?: AggregateOptions): DriverCursor =>
      source.aggregate(pipeline, { ...options, ...overrides });
    super(scope, open);
    this.#open = open;
    this.#pipeline = pipeline;
    this.#options = options;
    this.waits = pipeline[0]?.$changeStream !== undefined;
    this.decoding = decodingIn(options);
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

  #setNumber(option: "batchSize" | "maxTimeMS", value: number): this {
    this.requireUnread(option);
    this.#options[option] = toNumber(option, value);
    return this;
  }

  #addStage(method: string, stage: Document): this {
    this.requireUnread(method);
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
 *
 * @example
 * ```ts ignore
 * return await startAggregation(this[SCOPE], this.driver, args);
 * ```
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
