// The help for options that several methods share.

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
