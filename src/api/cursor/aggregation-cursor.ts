import type { AggregateOptions, AggregationCursor as DriverCursor, Document } from "mongodb";
import type { Scope } from "../scope.ts";
import { withWriteConcern } from "../write-concern.ts";
import { CursorBase } from "./cursor-base.ts";

/** The driver's collection or database. */
export interface AggregationSource {
  aggregate(pipeline: Document[], options: AggregateOptions): DriverCursor;
}

/** A pipeline and its options, or the stages one by one. */
export type AggregateArguments = [pipeline?: Document[], options?: AggregateOptions] | Document[];

/** The results of `aggregate()`. */
export class AggregationCursor<Item = Document> extends CursorBase<Item, DriverCursor> {}

/**
 * Does the work of `aggregate()` for a collection or a database. A pipeline that writes is run at once.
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
  const [pipeline, options] = (Array.isArray(args[0]) ? args : [args]) as [Document[], AggregateOptions?];
  const driver = source.aggregate(pipeline, scope.options(withWriteConcern(options)));
  if (pipeline.at(-1)?.$out || pipeline.at(-1)?.$merge) await driver.hasNext();
  return new AggregationCursor(scope, driver);
}
