// What came of a plan that counts or writes, in place of returning documents.
import type { Document } from "bson";

export interface Effect {
  /** Of a `match`, the server tells only that it found the document to update. */
  kind: "count" | "delete" | "modify" | "match";
  count: number;
  /** The documents that the filter let through. */
  matched: number;
  isUpsert: boolean;
  /** The count is of a time series' buckets, and not of the measurements in them. */
  isOfBuckets?: boolean;
}

const plain = (kind: Effect["kind"], count: unknown): Effect => ({
  kind,
  count: Number(count),
  matched: Number(count),
  isUpsert: false,
});

/** By its name: an express stage has the figures of both kinds of write. */
const deletes = ({ stage, opType = "" }: Document): boolean => /DELETE/.test(stage) || /^delete/.test(opType);

/** Reads the top stage of one server. */
export function effectIn(stage: Document = {}): Effect | undefined {
  if (stage.nCounted !== undefined) return plain("count", stage.nCounted);
  const written = deletes(stage)
    ? stage.nWouldDelete ?? stage.nMeasurementsDeleted
    : stage.nWouldModify ?? stage.nMeasurementsUpdated;
  if (written === undefined) return undefined;
  if (deletes(stage)) return plain("delete", written);
  return {
    kind: "modify",
    count: Number(written),
    matched: Number(stage.nMatched ?? stage.nMeasurementsMatched ?? written),
    isUpsert: Number(stage.nWouldUpsert ?? stage.nMeasurementsUpserted) > 0,
  };
}

/** Older servers count the buckets that they write whole. A count that equals the stage's input is right as such. */
export function effectInBuckets(stage: Document = {}): Effect | undefined {
  const effect = effectIn(stage);
  const isWhole = stage.stage !== "TS_MODIFY" && effect?.matched === Number(stage.inputStage?.nReturned);
  return effect && { ...effect, isOfBuckets: isWhole };
}

/** For a write of one document, of which only the search has been run. */
export function effectOfSearch(write: Document, found: number): Effect {
  return plain(deletes(write) ? "delete" : "match", Math.min(found, 1));
}

/** Adds up those of the shards. */
export function totalEffect(effects: Effect[]): Effect | undefined {
  return effects.length === 0 ? undefined : effects.reduce((one, other) => ({
    kind: one.kind,
    count: one.count + other.count,
    matched: one.matched + other.matched,
    isUpsert: one.isUpsert || other.isUpsert,
    isOfBuckets: one.isOfBuckets && other.isOfBuckets,
  }));
}
