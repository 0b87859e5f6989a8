import type { ClassEntry, MethodEntry, Methods } from "./types.ts";

const BULK_METHODS: Methods = {
  insert: { summary: "Adds the insertion of a document", example: "bulk.insert({ total: 12 })", returns: "this" },
  find: {
    summary: "Names the documents that the next update or deletion is for",
    example: "bulk.find({ _id: 7 }).deleteOne()",
    returns: "BulkFindOp",
  },
  execute: {
    summary: "Sends the writes, with a write concern if one is given",
    example: "bulk.execute({ w: 'majority' })",
    options: {
      w: "how many members must have the writes, or 'majority'",
      wtimeout: "how long to wait for them, in milliseconds",
      j: "wait until the writes are in the journal",
    },
  },
  getOperations: { summary: "Gives the batches that execute() sent", example: "bulk.getOperations()" },
  toJSON: { summary: "Counts the writes of each kind, and their batches", example: "bulk.toJSON()" },
  toString: { summary: "Gives those counts as JSON text", example: "bulk.toString()" },
};

function option(summary: string, calls: string): MethodEntry {
  return { summary, example: `bulk.find({ city: 'Oslo' }).${calls}`, returns: "this" };
}

function write(summary: string, calls: string): MethodEntry {
  return { ...option(summary, calls), returns: "Bulk" };
}

const FIND_OP_METHODS: Methods = {
  arrayFilters: option(
    "Chooses the array elements that $[name] stands for",
    "arrayFilters([{ tag: 'new' }]).update({ $set: { 'tags.$[tag]': 'old' } })",
  ),
  collation: option(
    "Sets the rules by which strings are compared",
    "collation({ locale: 'nb', strength: 1 }).delete()",
  ),
  hint: option("Forces an index, given by its name or its keys", "hint({ city: 1 }).delete()"),
  upsert: option("Inserts a document if none matches", "upsert().updateOne({ $inc: { visits: 1 } })"),
  delete: write("Adds the deletion of every match", "delete()"),
  deleteOne: write("Adds the deletion of the first match", "deleteOne()"),
  remove: { ...write("The same as delete()", "remove()"), deprecated: true },
  removeOne: { ...write("The same as deleteOne()", "removeOne()"), deprecated: true },
  replaceOne: write("Adds the replacement of the first match", "replaceOne({ city: 'Bergen' })"),
  update: write("Adds an update of every match", "update({ $inc: { visits: 1 } })"),
  updateOne: write("Adds an update of the first match", "updateOne({ $inc: { visits: 1 } })"),
};

/** The stand-ins note the calls that build a Bulk, and send them when it is used. */
function inSandbox(methods: Methods): Methods {
  return Object.fromEntries(Object.entries(methods).map(([name, entry]) => [name, { ...entry, runs: "sandbox" }]));
}

export const BULK_CLASSES: Record<string, ClassEntry> = {
  Bulk: {
    summary: "A list of writes that is built up, then sent at once",
    methods: inSandbox(BULK_METHODS),
    readOnly: ["find getOperations toJSON toString"],
    internals: ["addNoted", "execute", "getOperations", "toJSON", "toString"],
  },
  BulkFindOp: {
    summary: "A filter of a Bulk, waiting for its update or deletion",
    methods: inSandbox(FIND_OP_METHODS),
    readOnly: ["arrayFilters collation hint upsert"],
  },
};
