// Read preferences and concerns, from the forms in which scripts give them to the driver's own classes.
import {
  type DbOptions,
  type Document,
  ReadConcern,
  ReadPreference,
  WriteConcern,
  type WriteConcernSettings,
} from "mongodb";
import { plainFields } from "./documents.ts";

/** The three settings that an operation takes from its session or its connection, unless it has its own. */
export type Concerns = Pick<DbOptions, "readPreference" | "readConcern" | "writeConcern">;

/** Picks the read preference, read concern and write concern that the options name. */
export function concernsIn(options: Document): Concerns {
  const readPreference = ReadPreference.fromOptions({ readPreference: options.readPreference });
  const readConcern = ReadConcern.fromOptions({ readConcern: options.readConcern });
  const writeConcern = WriteConcern.fromOptions(withWriteConcern(options));
  return {
    ...readPreference && { readPreference },
    ...readConcern && { readConcern },
    ...writeConcern && { writeConcern },
  };
}

/**
 * Changes the given fields of a write concern, and keeps the rest. `j` and `wtimeout` count as `journal` and
 * `wtimeoutMS`.
 */
export function changedWriteConcern(
  current: WriteConcern | undefined,
  changes: WriteConcernSettings,
): WriteConcern | undefined {
  return WriteConcern.fromOptions({
    writeConcern: { ...current, ...WriteConcern.fromOptions({ writeConcern: changes }) },
  });
}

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
  // The driver would also ignore a Map, and a lone value as in `writeConcern: "majority"`.
  if (folded.writeConcern instanceof Map) folded.writeConcern = plainFields(folded.writeConcern);
  if (["string", "number"].includes(typeof folded.writeConcern)) folded.writeConcern = { w: folded.writeConcern };
  for (const field of BARE_FIELDS) {
    if (!(field in folded)) continue;
    if (folded[field] != null) folded.writeConcern = { [field]: folded[field], ...folded.writeConcern };
    delete folded[field];
  }
  return folded as Options;
}
