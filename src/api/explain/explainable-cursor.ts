import type { Document } from "mongodb";
import { DESCRIBE } from "../api-object.ts";
import { Cursor } from "../cursor/cursor.ts";
import type { FindQuery } from "../cursor/find-query.ts";

/** The result of `Explainable.find()`: a cursor that prints as its explanation. */
export class ExplainableCursor<Item = Document> extends Cursor<Item> {
  readonly #verbosity: string;

  constructor(query: FindQuery, verbosity: string) {
    super(query);
    this.#verbosity = verbosity;
  }

  /** Gives the explanation. */
  async finish(): Promise<Document> {
    return await this.explain(this.#verbosity);
  }

  override async [DESCRIBE](): Promise<Document> {
    return await this.finish();
  }
}
