import type { Document } from "mongodb";
import { CollectionReads } from "./reads.ts";

/** A collection or a view, whose documents have the type `Schema`. */
export class Collection<Schema extends Document = Document> extends CollectionReads<Schema> {}
