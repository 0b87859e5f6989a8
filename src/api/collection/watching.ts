import { CollectionSharding } from "./sharding.ts";

/** The change stream of a `Collection`. */
export abstract class CollectionWatching extends CollectionSharding {}
