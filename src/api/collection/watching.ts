import type { ChangeStreamOptions, Document } from "mongodb";
import { SCOPE } from "../api-object.ts";
import { ChangeStreamCursor } from "../change-stream/change-stream-cursor.ts";
import { CollectionSharding } from "./sharding.ts";

/** The change stream of a `Collection`. */
export abstract class CollectionWatching extends CollectionSharding {
  /** Follows the changes to the collection. */
  async watch<Item = Document>(
    pipeline?: readonly Document[] | ChangeStreamOptions,
    options?: ChangeStreamOptions,
  ): Promise<ChangeStreamCursor<Item>> {
    const watched = { scope: this[SCOPE], name: this.getName(), watchable: () => this.driver };
    return await ChangeStreamCursor.open(watched, pipeline, options);
  }
}
