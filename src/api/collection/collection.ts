import type { Document } from "mongodb";
import { Explainable } from "../explain/explainable.ts";
import type { Verbosity } from "../explain/verbosity.ts";
import { CollectionBulkWrites } from "./bulk-writes.ts";

/** A collection or a view, whose documents have the type `Schema`. */
export class Collection<Schema extends Document = Document> extends CollectionBulkWrites<Schema> {
  /** Returns an object whose methods tell how the server would run them. Its writes change nothing. */
  explain(verbosity?: Verbosity): Explainable<Schema> {
    return new Explainable(this, verbosity);
  }
}
