import { CollectionBase } from "./collection-base.ts";

/** The methods of `Collection` that concern shards. */
export abstract class CollectionSharding extends CollectionBase {}
