import type {
  Abortable,
  AggregateOptions,
  CountDocumentsOptions,
  CountOptions,
  DistinctOptions,
  Document,
  EstimatedDocumentCountOptions,
  FindOptions,
} from "mongodb";
import { RawDocument } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { crudOptions } from "../crud-options.ts";
import { type AggregateArguments, type AggregationCursor, startAggregation } from "../cursor/aggregation-cursor.ts";
import { Cursor } from "../cursor/cursor.ts";
import { wantsRawDocument } from "../cursor/decoding.ts";
import { FindQuery } from "../cursor/find-query.ts";
import type { Stored } from "../results.ts";
import { CollectionAdmin } from "./admin.ts";

/** The methods of `Collection` that read documents. */
export abstract class CollectionReads<Schema extends Document> extends CollectionAdmin {
  /** Returns a cursor over the documents that match. Nothing is sent until it is read. `Item` is for a projection. */
  find<Item = Stored<Schema>>(
    filter: Document = {},
    projection?: Document | null,
    options?: FindOptions & Abortable,
  ): Cursor<NoInfer<Item>> {
    return new Cursor(new FindQuery(this, filter, projection, options));
  }

  /** Gives the first document that matches, or null. */
  async findOne<Item = Stored<Schema>>(
    filter: Document = {},
    projection?: Document | null,
    options?: FindOptions & Abortable,
  ): Promise<NoInfer<Item> | null> {
    const query = new FindQuery(this, filter, projection, options);
    const raw = wantsRawDocument(this[SCOPE].context, query.options);
    await using cursor = query.open(raw ? { limit: 1, raw } : { limit: 1 });
    const found = await cursor.tryNext();
    return raw && found !== null ? new RawDocument(found) as Item : found;
  }

  /** @deprecated Use `countDocuments` or `estimatedDocumentCount`. */
  async count(filter: Document = {}, options?: CountOptions): Promise<number> {
    this.warnOfDeprecation("count", "countDocuments() or estimatedDocumentCount()");
    return await this.driver.count(filter, crudOptions(this[SCOPE], "count", options));
  }

  /** Counts the documents that match. */
  async countDocuments(filter: Document = {}, options?: CountDocumentsOptions & Abortable): Promise<number> {
    return await this.driver.countDocuments(filter, crudOptions(this[SCOPE], "countDocuments", options));
  }

  /** Gives the number of all documents, from the collection's metadata. */
  async estimatedDocumentCount(options?: EstimatedDocumentCountOptions): Promise<number> {
    return await this.driver.estimatedDocumentCount(crudOptions(this[SCOPE], "estimatedDocumentCount", options));
  }

  /** Gives the different values that a field has in the documents that match. */
  async distinct<Value = unknown>(field: string, filter: Document = {}, options?: DistinctOptions): Promise<Value[]> {
    return await this.driver.distinct(field, filter, crudOptions(this[SCOPE], "distinct", options));
  }

  /** Tells how the server runs a pipeline. */
  aggregate(pipeline: Document[], options: AggregateOptions & { explain: true | string }): Promise<Document>;
  /** Returns a cursor over the results of a pipeline. One that ends in `$out` or `$merge` is run at once. */
  aggregate<Item = Document>(...args: AggregateArguments): Promise<AggregationCursor<Item>>;
  async aggregate(...args: AggregateArguments): Promise<unknown> {
    // Asked for at the first read, by when a new login may have replaced the driver's client.
    const aggregate = (pipeline: Document[], options: AggregateOptions) => this.driver.aggregate(pipeline, options);
    return await startAggregation(this[SCOPE], { aggregate }, args);
  }

  protected warnOfDeprecation(method: string, successors: string): void {
    this[SCOPE].context.warn(`DeprecationWarning: Collection.${method}() is deprecated: use ${successors}`);
  }
}
