// Sets a connection's read preference and write concern.
import {
  type HedgeOptions,
  ReadPreference,
  type ReadPreferenceMode,
  type TagSet,
  type W,
  type WriteConcernSettings,
} from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { isDocument } from "../../base/value-kinds.ts";
import { SCOPE } from "../api-object.ts";
import { optionalFields, requireType } from "../arguments/checks.ts";
import { changedWriteConcern } from "../arguments/concerns.ts";
import { toNumber } from "../arguments/options.ts";
import type { Mongo } from "./mongo.ts";

/** A read preference as one document. */
export interface ReadPreferenceFields {
  mode: ReadPreferenceMode;
  tags?: TagSet[];
  hedge?: HedgeOptions;
  maxStalenessSeconds?: number;
}

export function setReadPreference(
  mongo: Mongo,
  mode?: ReadPreferenceMode | ReadPreferenceFields,
  tagSet?: TagSet[],
  hedge?: HedgeOptions,
): void {
  if (mode == null) return;
  const given = typeof mode === "object" ? mode : { mode };
  // The URI's tags and `maxStalenessSeconds` are kept, except for "primary", which allows neither.
  const kept = given.mode === "primary" ? undefined : mongo[SCOPE].connection.client.readPreference;
  mongo[SCOPE].connection.defaults.readPreference = new ReadPreference(
    given.mode,
    tagSet ?? given.tags ?? kept?.tags,
    {
      hedge: hedge ?? given.hedge,
      maxStalenessSeconds: given.maxStalenessSeconds ?? kept?.maxStalenessSeconds,
    },
  );
}

export function setWriteConcern(
  mongo: Mongo,
  concern: W | WriteConcernSettings,
  wtimeoutMS?: number,
  journal?: boolean,
): void {
  requireType("setWriteConcern", "w", concern ?? undefined, "number", "string", "object");
  if (wtimeoutMS !== undefined) requireType("setWriteConcern", "wtimeoutMS", wtimeoutMS, "number");
  if (journal !== undefined) requireType("setWriteConcern", "j", journal, "boolean");
  if (isDocument(concern) && (wtimeoutMS !== undefined || journal !== undefined)) {
    throw new MongoshInvalidInputError("setWriteConcern() takes (w, wtimeout, j), or one document with all of them");
  }
  const w = typeof concern === "object" && !isDocument(concern) ? toNumber("w", concern) : concern as W;
  const changes = isDocument(concern) ? optionalFields("setWriteConcern", "w", concern) : { w, wtimeoutMS, journal };
  const changed = changedWriteConcern(mongo.getWriteConcern(), changes);
  if (changed !== undefined) mongo[SCOPE].connection.defaults.writeConcern = changed;
}
