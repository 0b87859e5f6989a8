// Read preferences and concerns, from the forms in which scripts give them to the driver's own classes.
import {
  type DbOptions,
  type Document,
  ReadConcern,
  ReadPreference,
  WriteConcern,
  type WriteConcernSettings,
} from "mongodb";
import { withWriteConcern } from "./write-concern.ts";

/** The three settings that an operation takes from its session or its connection, unless it has its own. */
export type Concerns = Pick<DbOptions, "readPreference" | "readConcern" | "writeConcern">;

/** Picks those of the three that the options name. */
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

/** Changes the fields that are given, under either of their names, and keeps the rest. */
export function changedWriteConcern(
  current: WriteConcern | undefined,
  changes: WriteConcernSettings,
): WriteConcern | undefined {
  return WriteConcern.fromOptions({
    writeConcern: { ...current, ...WriteConcern.fromOptions({ writeConcern: changes }) },
  });
}
