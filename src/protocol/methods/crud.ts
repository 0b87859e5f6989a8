import { type OptionName, optionsHelp, VERBOSITY_HELP } from "./crud-options.ts";
import type { Methods } from "./types.ts";

const READING: OptionName[] = ["hint", "collation", "maxTimeMS", "readConcern", "readPreference"];
const FINDING: OptionName[] = ["sort", "skip", "min", "max", "let", "comment", "allowDiskUse", ...READING];
const INSERTING: OptionName[] = ["writeConcern", "bypassDocumentValidation", "comment"];
const DELETING: OptionName[] = ["collation", "hint", "let", "writeConcern", "maxTimeMS", "comment"];
const REPLACING: OptionName[] = ["upsert", ...DELETING, "bypassDocumentValidation"];
const RETURNING: OptionName[] = ["returnDocument", "returnNewDocument", "projection", "sort"];

export const READ_METHODS: Methods = {
  find: {
    summary: "Returns a cursor over the documents that match",
    example: "db.orders.find({ status: 'open' }, { total: 1 }, { limit: 5 })",
    options: optionsHelp("limit", ...FINDING, "batchSize", "allowPartialResults"),
    runs: "modifier",
    returns: "Cursor",
  },
  findOne: {
    summary: "Gives the first document that matches, or null",
    example: "db.orders.findOne({ status: 'open' }, { total: 1 }, { sort: { total: -1 } })",
    options: optionsHelp(...FINDING),
  },
  count: {
    summary: "Counts the documents that match; without a filter, it estimates",
    example: "db.orders.count({ status: 'open' })",
    options: optionsHelp("limit", "skip", ...READING),
    deprecated: true,
  },
  countDocuments: {
    summary: "Counts the documents that match",
    example: "db.orders.countDocuments({ status: 'open' })",
    options: optionsHelp("limit", "skip", ...READING, "comment"),
  },
  estimatedDocumentCount: {
    summary: "Gives the number of all documents at once, from the collection's metadata",
    example: "db.orders.estimatedDocumentCount()",
    options: optionsHelp("maxTimeMS", "comment"),
  },
  distinct: {
    summary: "Gives the different values of a field",
    example: "db.orders.distinct('city', { status: 'open' })",
    options: optionsHelp(...READING, "comment"),
  },
  aggregate: {
    summary: "Returns a cursor over the results of a pipeline; one that ends in $out or $merge runs at once",
    example: "db.orders.aggregate([{ $group: { _id: '$city', total: { $sum: '$total' } } }])",
    options: optionsHelp("allowDiskUse", "batchSize", "let", "explain", ...READING, ...INSERTING),
    returns: "AggregationCursor",
  },
  explain: {
    summary: "Returns an object whose methods tell how the server would run them",
    example: "db.orders.explain('executionStats').find({ status: 'open' })",
    options: VERBOSITY_HELP,
    returns: "Explainable",
  },
};

export const WRITE_METHODS: Methods = {
  insertOne: {
    summary: "Adds a document",
    example: "db.orders.insertOne({ total: 12 })",
    options: optionsHelp(...INSERTING),
    runs: "sandbox",
  },
  insertMany: {
    summary: "Adds several documents",
    example: "db.orders.insertMany([{ total: 12 }, { total: 7 }])",
    options: optionsHelp("ordered", ...INSERTING),
    runs: "sandbox",
  },
  insert: {
    summary: "Adds a document, or an array of them",
    example: "db.orders.insert({ total: 12 })",
    options: optionsHelp("ordered", ...INSERTING),
    deprecated: true,
  },
  save: {
    summary: "Adds a document, or replaces the one that has its _id",
    example: "db.orders.save({ _id: 7, total: 12 })",
    options: optionsHelp(...INSERTING),
    runs: "sandbox",
    deprecated: true,
  },
  updateOne: {
    summary: "Updates the first document that matches",
    example: "db.orders.updateOne({ _id: 7 }, { $set: { status: 'paid' } })",
    options: optionsHelp(...REPLACING, "arrayFilters", "sort"),
  },
  updateMany: {
    summary: "Updates every document that matches",
    example: "db.orders.updateMany({ status: 'open' }, { $inc: { reminders: 1 } })",
    options: optionsHelp(...REPLACING, "arrayFilters"),
  },
  update: {
    summary: "Updates one match or all; also takes the old form (filter, update, upsert, multi)",
    example: "db.orders.update({ status: 'open' }, { $inc: { reminders: 1 } }, { multi: true })",
    options: optionsHelp("multi", ...REPLACING, "arrayFilters"),
    deprecated: true,
  },
  replaceOne: {
    summary: "Replaces the first document that matches, keeping its _id",
    example: "db.orders.replaceOne({ _id: 7 }, { total: 15 })",
    options: optionsHelp(...REPLACING, "sort"),
  },
  deleteOne: {
    summary: "Deletes the first document that matches",
    example: "db.orders.deleteOne({ _id: 7 })",
    options: optionsHelp(...DELETING),
  },
  deleteMany: {
    summary: "Deletes every document that matches",
    example: "db.orders.deleteMany({ status: 'cancelled' })",
    options: optionsHelp(...DELETING),
  },
  remove: {
    summary: "Deletes every match, or only the first",
    example: "db.orders.remove({ status: 'cancelled' }, { justOne: true })",
    options: optionsHelp("justOne", ...DELETING),
    deprecated: true,
  },
  findOneAndUpdate: {
    summary: "Updates the first document that matches, and gives it",
    example: "db.counters.findOneAndUpdate({ _id: 'order' }, { $inc: { last: 1 } }, { returnDocument: 'after' })",
    options: optionsHelp(...RETURNING, ...REPLACING, "arrayFilters"),
  },
  findOneAndReplace: {
    summary: "Replaces the first document that matches, and gives it",
    example: "db.orders.findOneAndReplace({ _id: 7 }, { total: 15 })",
    options: optionsHelp(...RETURNING, ...REPLACING),
  },
  findOneAndDelete: {
    summary: "Deletes the first document that matches, and gives it",
    example: "db.jobs.findOneAndDelete({}, { sort: { due: 1 } })",
    options: optionsHelp("projection", "sort", ...DELETING),
  },
  findAndModify: {
    summary: "Updates, replaces or deletes the first document that matches, and gives it",
    example: "db.counters.findAndModify({ query: { _id: 'order' }, update: { $inc: { last: 1 } }, new: true })",
    options: optionsHelp("query", "update", "remove", "new", "fields", "sort", ...REPLACING, "arrayFilters"),
  },
  bulkWrite: {
    summary: "Runs a list of insertOne, updateOne, updateMany, replaceOne, deleteOne and deleteMany operations",
    example: "db.orders.bulkWrite([{ insertOne: { document: { total: 3 } } }, { deleteOne: { filter: { _id: 7 } } }])",
    options: optionsHelp("ordered", "let", ...INSERTING),
    runs: "sandbox",
  },
  initializeOrderedBulkOp: {
    summary: "Starts a list of writes that run in order, and stop at the first error",
    example: "db.orders.initializeOrderedBulkOp().insert({ total: 3 }).execute()",
    options: optionsHelp("let", ...INSERTING),
    runs: "sandbox",
    returns: "Bulk",
  },
  initializeUnorderedBulkOp: {
    summary: "Starts a list of writes that run in any order, and go on after an error",
    example: "db.orders.initializeUnorderedBulkOp().insert({ total: 3 }).execute()",
    options: optionsHelp("let", ...INSERTING),
    runs: "sandbox",
    returns: "Bulk",
  },
};
