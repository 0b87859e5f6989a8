import type { Document, WriteConcernSettings } from "mongodb";
import { plainFields } from "./crud-documents.ts";

/** Options that may also give the fields of a write concern bare, as in `{ w: "majority", wtimeout: 100 }`. */
export type WithBareConcern<Options> = Options & WriteConcernSettings;

const BARE_FIELDS: readonly string[] = ["w", "wtimeout", "wtimeoutMS", "j", "journal", "fsync"];

/**
 * Folds the bare form into `writeConcern`, whose own fields win. The driver would drop it without a word.
 *
 * @example
 * ```ts
 * withWriteConcern({ w: 2, upsert: true }); // { upsert: true, writeConcern: { w: 2 } }
 * ```
 */
export function withWriteConcern<Options extends Document>(options?: Options | null): Options {
  const folded: Document = { ...plainFields(options) };
  // The driver ignores these forms too.
  if (folded.writeConcern instanceof Map) folded.writeConcern = plainFields(folded.writeConcern);
  if (["string", "number"].includes(typeof folded.writeConcern)) folded.writeConcern = { w: folded.writeConcern };
  for (const field of BARE_FIELDS) {
    if (!(field in folded)) continue;
    if (folded[field] != null) folded.writeConcern = { [field]: folded[field], ...folded.writeConcern };
    delete folded[field];
  }
  return folded as Options;
}
