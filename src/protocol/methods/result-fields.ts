/** What the fields of the write methods' results mean. */
export const RESULT_FIELDS: Readonly<Record<string, string>> = {
  acknowledged: "Whether the server confirmed the write; false with a write concern of 0",
  insertedId: "The _id of the new document; null if an update made none",
  insertedIds: "The _id of each new document, by its place in the list",
  insertedCount: "How many documents were inserted",
  matchedCount: "How many documents the filters of updates matched",
  modifiedCount: "How many of those were changed",
  deletedCount: "How many documents were deleted",
  upsertedCount: "How many documents upserts made",
  upsertedIds: "The _id of each of those, by the place of its operation",
  insertResults: "The result of each insert, with verboseResults",
  updateResults: "The result of each update, with verboseResults",
  deleteResults: "The result of each deletion, with verboseResults",
};
