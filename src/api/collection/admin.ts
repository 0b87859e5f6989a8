import { CollectionWatching } from "./watching.ts";

/** The methods of `Collection` that check, change or drop the collection itself. */
export abstract class CollectionAdmin extends CollectionWatching {}
