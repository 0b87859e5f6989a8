import { VERBOSITY_HELP } from "./crud-options.ts";
import { WALKING_INTERNALS, WALKING_METHODS } from "./cursor-walking.ts";
import type { ClassEntry, MethodEntry, Methods } from "./types.ts";

function modifier(summary: string, calls: string, options?: Record<string, string>): MethodEntry {
  return { summary, example: `db.orders.${calls}`, ...options && { options }, runs: "modifier", returns: "this" };
}

/** The most used modifiers cost no message, given the usual argument. */
function taking(surelyTakes: MethodEntry["surelyTakes"], entry: MethodEntry): MethodEntry {
  return { ...entry, surelyTakes };
}

const FIND_METHODS: Methods = {
  addOption: modifier("Sets flags by their numbers in the old shell", "find().addOption(16)", {
    flags: "a sum of 2 (tailable), 8 (oplogReplay), 16 (noTimeout), 32 (awaitData), 64 (exhaust) and 128 (partial)",
  }),
  allowDiskUse: modifier("Lets a large sort use temporary files", "find().sort({ total: 1 }).allowDiskUse()"),
  allowPartialResults: modifier("Takes what the shards that are up can give", "find().allowPartialResults()"),
  batchSize: taking("number", modifier("Sets how many documents each fetch brings", "find().batchSize(500)")),
  collation: modifier("Sets the rules by which strings are compared", "find().collation({ locale: 'fr' })", {
    locale: "the language, or 'simple' to compare bytes",
    strength: "1 ignores accents and case, 2 ignores case, 3 (the default) ignores neither",
    numericOrdering: "compare digits as numbers, so that '10' follows '2'",
  }),
  comment: taking(
    "anything",
    modifier("Labels the query in the server's log and profiler", "find().comment('monthly report')"),
  ),
  hint: taking("document", modifier("Forces an index, given by its name or its keys", "find().hint({ total: 1 })")),
  limit: taking("number", modifier("Caps the result count; 0 means no cap", "find().limit(5)")),
  max: taking(
    "document",
    modifier("Ends before these values of the hinted index", "find().max({ total: 100 }).hint({ total: 1 })"),
  ),
  min: taking(
    "document",
    modifier("Starts at these values of the hinted index", "find().min({ total: 10 }).hint({ total: 1 })"),
  ),
  maxAwaitTimeMS: modifier(
    "Sets how long each fetch of a tailable cursor waits for new documents",
    "find().tailable({ awaitData: true }).maxAwaitTimeMS(500)",
  ),
  maxScan: { summary: "Is gone from the server: use maxTimeMS()", example: "cursor.maxScan(100)", deprecated: true },
  maxTimeMS: taking("number", modifier("Limits the time that the server works on the query", "find().maxTimeMS(2000)")),
  noCursorTimeout: taking(
    "anything",
    modifier("Keeps the server from closing the cursor when it is idle", "find().noCursorTimeout()"),
  ),
  oplogReplay: modifier("Speeds up a query by ts on the oplog of a server before 4.4", "find().oplogReplay()"),
  projection: taking(
    "document",
    modifier("Chooses the fields of the results", "find().projection({ total: 1, _id: 0 })"),
  ),
  readConcern: modifier("Sets the read concern's level", "find().readConcern('majority')", {
    level: "'local', 'available', 'majority', 'linearizable' or 'snapshot'",
  }),
  readPref: modifier("Chooses the members of a replica set that may answer", "find().readPref('secondary')", {
    mode: "'primary', 'primaryPreferred', 'secondary', 'secondaryPreferred' or 'nearest'",
    tagSet: "the members' tags, in order of choice, such as [{ site: 'east' }, {}]",
    hedgeOptions: "{ enabled: true } asks two members of each shard at once",
  }),
  returnKey: modifier("Gives the index keys in place of the documents", "find({ total: 12 }).returnKey()"),
  showRecordId: modifier("Adds the storage engine's $recordId to each document", "find().showRecordId()"),
  skip: taking("number", modifier("Leaves out the first results", "find().skip(20)")),
  sort: taking("directions", modifier("Orders the results: 1 is rising, -1 falling", "find().sort({ total: -1 })")),
  tailable: modifier("Keeps the cursor open at the end of a capped collection", "find().tailable()", {
    awaitData: "let each fetch wait a while for new documents",
  }),
  count: { summary: "Counts the results on the server, within skip and limit", example: "db.orders.find().count()" },
  size: { summary: "The same as count()", example: "db.orders.find().skip(20).size()" },
  explain: {
    summary: "Tells how the server runs the query",
    example: "db.orders.find({ total: 12 }).explain('executionStats')",
    options: VERBOSITY_HELP,
  },
};

const AGGREGATION_METHODS: Methods = {
  batchSize: modifier("Sets how many documents each fetch brings", "aggregate([]).batchSize(500)"),
  maxTimeMS: modifier("Limits the time that the server works on the pipeline", "aggregate([]).maxTimeMS(2000)"),
  projection: modifier("Adds a $project stage", "aggregate([]).projection({ total: 1 })"),
  skip: modifier("Adds a $skip stage", "aggregate([]).skip(20)"),
  sort: modifier("Adds a $sort stage", "aggregate([]).sort({ total: -1 })"),
  explain: {
    summary: "Tells how the server runs the pipeline",
    example: "db.orders.aggregate([{ $match: { total: 12 } }]).explain()",
    options: VERBOSITY_HELP,
  },
};

function cursorClass(summary: string, methods: Methods): ClassEntry {
  return {
    summary,
    methods: { ...WALKING_METHODS, ...methods },
    readOnly: "all",
    internals: WALKING_INTERNALS,
    isCursor: true,
  };
}

export const CURSOR_CLASSES: Record<string, ClassEntry> = {
  Cursor: cursorClass("The results of find()", FIND_METHODS),
  AggregationCursor: cursorClass("The results of aggregate()", AGGREGATION_METHODS),
  ExplainableCursor: cursorClass("A cursor that prints as its plan", {
    ...FIND_METHODS,
    finish: { summary: "Gives the plan", example: "db.orders.explain().find().limit(5).finish()" },
  }),
};
