import type { Document, FindOptions } from "mongodb";
import { RawDocument } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { Cursor } from "../cursor/cursor.ts";
import { CollectionAdmin } from "./admin.ts";

/** The methods of `Collection` that read documents. */
export abstract class CollectionReads<Schema extends Document> extends CollectionAdmin {
  /** Returns a cursor over the documents that match. Nothing is sent until it is read. */
  find(filter: Document = {}, projection?: Document, options: FindOptions = {}): Cursor<Schema> {
    const scope = this[SCOPE];
    return new Cursor(
      scope,
      this.driver.find(filter, scope.options(projection ? { ...options, projection } : options)),
    );
  }

  /** Gives the first document that matches, or null. */
  async findOne(filter: Document = {}, projection?: Document, options: FindOptions = {}): Promise<Schema | null> {
    const scope = this[SCOPE];
    const raw = scope.context.takesRawDocuments;
    const found = await this.driver.findOne(
      filter,
      scope.options({ ...options, ...projection && { projection }, raw }),
    );
    return (found instanceof Uint8Array ? new RawDocument(found) : found) as Schema | null;
  }
}
