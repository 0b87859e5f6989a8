// The proxies record the calls that build a Bulk, and send them when it is used.
import type { Describing, Returning } from "./types.ts";

function option(summary: string, calls: string): Returning<"this"> {
  return { summary, example: `bulk.find({ city: 'Oslo' }).${calls}`, runs: "sandbox", returns: "this" };
}

function write(summary: string, calls: string): Returning<"Bulk"> {
  return { ...option(summary, calls), returns: "Bulk" };
}

export const BULK: Describing<"Bulk"> = {
  summary: "A list of writes that is built up, then sent at once",
  methods: {
    insert: {
      summary: "Adds the insertion of a document",
      example: "bulk.insert({ total: 12 })",
      returns: "this",
      args: ["document"],
      runs: "sandbox",
    },
    find: {
      summary: "Names the documents that the next update or deletion is for",
      example: "bulk.find({ _id: 7 }).deleteOne()",
      returns: "BulkFindOp",
      args: ["filter"],
      readOnly: true,
      runs: "sandbox",
    },
    execute: {
      summary: "Sends the writes, with a write concern if one is given",
      example: "bulk.execute({ w: 'majority' })",
      options: {
        w: "how many members must have the writes, or 'majority'",
        wtimeout: "how long to wait for them, in milliseconds",
        j: "wait until the writes are in the journal",
      },
      runs: "both",
    },
    getOperations: {
      summary: "Gives the batches that execute() sent",
      example: "bulk.getOperations()",
      returns: "Array",
      readOnly: true,
      runs: "both",
    },
    toJSON: {
      summary: "Counts the writes of each kind, and their batches",
      example: "bulk.toJSON()",
      readOnly: true,
      runs: "both",
    },
    toString: { summary: "Gives those counts as JSON text", example: "bulk.toString()", readOnly: true, runs: "both" },
  },
};

export const BULK_FIND_OP: Describing<"BulkFindOp"> = {
  summary: "A filter of a Bulk, waiting for its update or deletion",
  methods: {
    arrayFilters: {
      ...option(
        "Chooses the array elements that $[name] stands for",
        "arrayFilters([{ tag: 'new' }]).update({ $set: { 'tags.$[tag]': 'old' } })",
      ),
      readOnly: true,
    },
    collation: {
      ...option(
        "Sets the rules by which strings are compared",
        "collation({ locale: 'nb', strength: 1 }).delete()",
      ),
      args: ["collation"],
      readOnly: true,
    },
    hint: {
      ...option("Forces an index, given by its name or its keys", "hint({ city: 1 }).delete()"),
      args: ["keys"],
      readOnly: true,
    },
    upsert: {
      ...option("Inserts a document if none matches", "upsert().updateOne({ $inc: { visits: 1 } })"),
      readOnly: true,
    },
    delete: write("Adds the deletion of every match", "delete()"),
    deleteOne: write("Adds the deletion of the first match", "deleteOne()"),
    remove: { ...write("The same as delete()", "remove()"), deprecated: true },
    removeOne: { ...write("The same as deleteOne()", "removeOne()"), deprecated: true },
    replaceOne: {
      ...write("Adds the replacement of the first match", "replaceOne({ city: 'Bergen' })"),
      args: ["document"],
    },
    update: { ...write("Adds an update of every match", "update({ $inc: { visits: 1 } })"), args: ["update"] },
    updateOne: {
      ...write("Adds an update of the first match", "updateOne({ $inc: { visits: 1 } })"),
      args: ["update"],
    },
  },
};
