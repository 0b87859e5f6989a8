import type { Document, FindCursor } from "mongodb";
import { CursorBase } from "./cursor-base.ts";

/** The results of `find()`. */
export class Cursor<Item = Document> extends CursorBase<Item, FindCursor> {
  /** Caps the result count. */
  limit(count: number): this {
    this.driver.limit(count);
    return this;
  }
}
