// The options and entries that several classes share.
import type { Help, Returning } from "./types.ts";

const OPTIONS = {
  allowDiskUse: "let large sorts and groups use temporary files",
  allowPartialResults: "take what the shards that are up can give",
  arrayFilters: "conditions for the array elements that $[name] stands for",
  batchSize: "how many documents each fetch brings",
  bypassDocumentValidation: "skip the collection's validator",
  collation: "rules for comparing strings, such as { locale: 'fr', strength: 1 }",
  comment: "a label for the server's log and profiler",
  explain: "give the plan in place of the result",
  fields: "the fields to give back",
  hint: "the index to use, by name or keys",
  justOne: "delete only the first match",
  let: "variables, read as $$name",
  limit: "the most documents to take",
  max: "the index values to end before; needs hint",
  maxTimeMS: "the longest that the server may work on it",
  min: "the index values to start at; needs hint",
  multi: "update every match",
  new: "give the document as it is after the change",
  ordered: "false to go on after an error",
  projection: "the fields to give back",
  query: "the filter",
  readConcern: "such as { level: 'majority' }",
  readPreference: "the members that may answer, such as 'secondary'",
  remove: "true to delete the document",
  returnDocument: "'before' (the default) or 'after' the change",
  returnNewDocument: "true stands for returnDocument: 'after'",
  skip: "how many documents to leave out first",
  sort: "the order in which documents are taken",
  update: "update operators, a pipeline or a replacement",
  upsert: "insert a document if none matches",
  writeConcern: "such as { w: 'majority', wtimeout: 5000 }; w, wtimeout and j may also stand alone",
};

export type OptionName = keyof typeof OPTIONS;

export function optionsHelp(...names: OptionName[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, OPTIONS[name]]));
}

export const VERBOSITY_HELP: Record<string, string> = {
  verbosity: "'queryPlanner' (the default), 'executionStats' or 'allPlansExecution'",
};

export const CONSISTENCY_OPTIONS: Help["options"] = {
  checkIndexes: "Also compares the shards' indexes",
  cursor: "{ batchSize } for the first batch",
};

/** The entry of a `watch` method. */
export function watchEntry(summary: string, example: string): Returning<"ChangeStreamCursor"> {
  return {
    summary,
    example,
    options: {
      fullDocument: '"updateLookup" adds the document to each update; or "whenAvailable", "required"',
      fullDocumentBeforeChange: '"whenAvailable" or "required" adds the document as it was',
      resumeAfter: "A resume token to go on from",
      startAfter: "The same, and the token may be that of an invalidate event",
      startAtOperationTime: "A Timestamp to start from",
      showExpandedEvents: "Includes changes to indexes and collection options",
      maxAwaitTimeMS: "How long tryNext() waits for an event; 1000 by default",
      batchSize: "The most events to fetch at a time",
      collation: "How the pipeline compares strings",
    },
    args: ["watch", "watch"],
    readOnly: true,
    returns: "ChangeStreamCursor",
  };
}

/** The entry of one of the older ways to allow reads from a secondary. */
export function secondaryOkEntry(example: string): Returning {
  const summary = 'Allows reads from a secondary, as setReadPref("primaryPreferred") does';
  return { summary, example, readOnly: true, deprecated: true };
}

type ReportName = "printReplicationInfo" | "printSecondaryReplicationInfo" | "printSlaveReplicationInfo";

/** The reports that both `db` and `rs` have. */
export function replicationReports(owner: string): Record<ReportName, Returning> {
  return {
    printReplicationInfo: {
      summary: "Reports the size of the oplog and the time that it covers",
      example: `${owner}.printReplicationInfo()`,
      readOnly: true,
    },
    printSecondaryReplicationInfo: {
      summary: "Reports how far each secondary is behind",
      example: `${owner}.printSecondaryReplicationInfo()`,
      readOnly: true,
    },
    printSlaveReplicationInfo: {
      summary: "Gone: use printSecondaryReplicationInfo",
      example: `${owner}.printSecondaryReplicationInfo()`,
      readOnly: true,
      deprecated: true,
    },
  };
}
