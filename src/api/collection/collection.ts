import type { Document } from "mongodb";
import { CollectionInserts } from "./inserts.ts";

/** A collection or a view, whose documents have the type `Schema`. */
export class Collection<Schema extends Document = Document> extends CollectionInserts<Schema> {}
