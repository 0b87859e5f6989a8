import { VERBOSITY_HELP } from "./shared.ts";
import type { Describing, MethodsOf, Returning } from "./types.ts";

type ReadingMethods =
  & Omit<MethodsOf<"RunCommandCursor">, "batchSize" | "maxTimeMS">
  & Record<"pretty" | "disableBlockWarnings", Returning<"this"> & { runs: "sandbox" }>;

/** What every kind of cursor has. The proxies read batches themselves, so that a document costs no message. */
export const READING_METHODS: ReadingMethods = {
  hasNext: { summary: "Tells whether another document follows", example: "cursor.hasNext()", runs: "sandbox" },
  next: { summary: "Gives the next document, or null after the last", example: "cursor.next()", runs: "sandbox" },
  tryNext: {
    summary: "Gives the next document if one is there now, or else null",
    example: "cursor.tryNext()",
    runs: "sandbox",
  },
  toArray: {
    summary: "Gives all remaining documents",
    example: "db.orders.find().toArray()",
    runs: "sandbox",
    returns: "Array",
  },
  forEach: {
    summary: "Calls a function with each document, until it returns false",
    example: "db.orders.find().forEach((order) => print(order._id))",
    runs: "sandbox",
  },
  map: {
    summary: "Passes each document through a function as it is read",
    example: "db.orders.find().map((order) => order.total)",
    runs: "sandbox",
    returns: "this",
  },
  itcount: { summary: "Reads to the end, and counts", example: "db.orders.find().itcount()", runs: "sandbox" },
  objsLeftInBatch: {
    summary: "Counts the documents that have been fetched but not read",
    example: "cursor.objsLeftInBatch()",
    runs: "sandbox",
  },
  close: { summary: "Frees the cursor on the server", example: "cursor.close()", runs: "both" },
  isClosed: { summary: "Tells whether the cursor is closed", example: "cursor.isClosed()", runs: "sandbox" },
  isExhausted: {
    summary: "Tells whether the cursor is closed and has nothing left to read",
    example: "cursor.isExhausted()",
    runs: "sandbox",
  },
  pretty: {
    summary: "Changes nothing: results are always laid out",
    example: "db.orders.find().pretty()",
    runs: "sandbox",
    returns: "this",
  },
  disableBlockWarnings: {
    summary: "Silences the warning that a tailable cursor or change stream may wait for ever",
    example: "cursor.disableBlockWarnings()",
    runs: "sandbox",
    returns: "this",
  },
};

function modifier(summary: string, calls: string, options?: Record<string, string>): Returning<"this"> {
  return { summary, example: `db.orders.${calls}`, ...options && { options }, runs: "modifier", returns: "this" };
}

export const CURSOR: Describing<"Cursor", "disableBlockWarnings"> = {
  summary: "The results of find()",
  readOnly: true,
  isCursor: true,
  methods: {
    ...READING_METHODS,
    addOption: modifier("Sets flags by their numbers in the old shell", "find().addOption(16)", {
      flags: "a sum of 2 (tailable), 8 (oplogReplay), 16 (noTimeout), 32 (awaitData), 64 (exhaust) and 128 (partial)",
    }),
    allowDiskUse: modifier("Lets a large sort use temporary files", "find().sort({ total: 1 }).allowDiskUse()"),
    allowPartialResults: modifier("Takes what the shards that are up can give", "find().allowPartialResults()"),
    batchSize: {
      ...modifier("Sets how many documents each fetch brings", "find().batchSize(500)"),
      alwaysValid: "number",
    },
    collation: {
      ...modifier("Sets the rules by which strings are compared", "find().collation({ locale: 'fr' })", {
        locale: "the language, or 'simple' to compare bytes",
        strength: "1 ignores accents and case, 2 ignores case, 3 (the default) ignores neither",
        numericOrdering: "compare digits as numbers, so that '10' follows '2'",
      }),
      args: ["collation"],
    },
    comment: {
      ...modifier("Labels the query in the server's log and profiler", "find().comment('monthly report')"),
      alwaysValid: "anything",
    },
    hint: {
      ...modifier("Forces an index, given by its name or its keys", "find().hint({ total: 1 })"),
      alwaysValid: "document",
      args: ["keys"],
    },
    limit: { ...modifier("Caps the result count; 0 means no cap", "find().limit(5)"), alwaysValid: "number" },
    max: {
      ...modifier("Ends before these values of the hinted index", "find().max({ total: 100 }).hint({ total: 1 })"),
      alwaysValid: "document",
      args: ["keys"],
    },
    min: {
      ...modifier("Starts at these values of the hinted index", "find().min({ total: 10 }).hint({ total: 1 })"),
      alwaysValid: "document",
      args: ["keys"],
    },
    maxAwaitTimeMS: modifier(
      "Sets how long each fetch of a tailable cursor waits for new documents",
      "find().tailable({ awaitData: true }).maxAwaitTimeMS(500)",
    ),
    maxScan: { summary: "Is gone from the server: use maxTimeMS()", example: "cursor.maxScan(100)", deprecated: true },
    maxTimeMS: {
      ...modifier("Limits the time that the server works on the query", "find().maxTimeMS(2000)"),
      alwaysValid: "number",
    },
    noCursorTimeout: {
      ...modifier("Keeps the server from closing the cursor when it is idle", "find().noCursorTimeout()"),
      alwaysValid: "anything",
    },
    oplogReplay: modifier("Speeds up a query by ts on the oplog of a server before 4.4", "find().oplogReplay()"),
    projection: {
      ...modifier("Chooses the fields of the results", "find().projection({ total: 1, _id: 0 })"),
      alwaysValid: "document",
      args: ["projection"],
    },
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
    skip: { ...modifier("Leaves out the first results", "find().skip(20)"), alwaysValid: "number" },
    sort: {
      ...modifier("Orders the results: 1 is rising, -1 falling", "find().sort({ total: -1 })"),
      alwaysValid: "directions",
      args: ["keys"],
    },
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
  },
};

export const AGGREGATION_CURSOR: Describing<"AggregationCursor", "disableBlockWarnings"> = {
  summary: "The results of aggregate()",
  readOnly: true,
  isCursor: true,
  methods: {
    ...READING_METHODS,
    batchSize: modifier("Sets how many documents each fetch brings", "aggregate([]).batchSize(500)"),
    maxTimeMS: modifier("Limits the time that the server works on the pipeline", "aggregate([]).maxTimeMS(2000)"),
    projection: {
      ...modifier("Adds a $project stage", "aggregate([]).projection({ total: 1 })"),
      args: ["projection"],
    },
    skip: modifier("Adds a $skip stage", "aggregate([]).skip(20)"),
    sort: { ...modifier("Adds a $sort stage", "aggregate([]).sort({ total: -1 })"), args: ["keys"] },
    explain: {
      summary: "Tells how the server runs the pipeline",
      example: "db.orders.aggregate([{ $match: { total: 12 } }]).explain()",
      options: VERBOSITY_HELP,
    },
  },
};

export const EXPLAINABLE_CURSOR: Describing<"ExplainableCursor", "disableBlockWarnings"> = {
  summary: "A cursor that prints as its plan",
  readOnly: true,
  isCursor: true,
  methods: {
    ...CURSOR.methods,
    finish: { summary: "Gives the plan", example: "db.orders.explain().find().limit(5).finish()" },
  },
};

export const RUN_COMMAND_CURSOR: Describing<"RunCommandCursor", "disableBlockWarnings"> = {
  summary: "The results of checkMetadataConsistency()",
  readOnly: true,
  isCursor: true,
  methods: {
    ...READING_METHODS,
    batchSize: {
      summary: "Sets how many documents each fetch after the first brings",
      example: "sh.checkMetadataConsistency().batchSize(10)",
      runs: "modifier",
      returns: "this",
    },
    maxTimeMS: {
      summary: "Limits the time that the server works on it",
      example: "sh.checkMetadataConsistency().maxTimeMS(5000)",
      runs: "modifier",
      returns: "this",
    },
  },
};

type NotOfStream = "batchSize" | "maxTimeMS" | "toArray" | "objsLeftInBatch" | "isExhausted";

/** Advice for a script that calls one of the cursor methods that a change stream lacks. */
export const STREAM_ALTERNATIVES: Readonly<Record<NotOfStream, string>> = {
  batchSize: "pass batchSize to watch()",
  maxTimeMS: "pass maxAwaitTimeMS to watch()",
  toArray: "it has no last event, so read with tryNext() until that gives null",
  objsLeftInBatch: "tryNext() gives null when no event is left",
  isExhausted: "use isClosed()",
};

function ofStream(summary: string, example: string): Returning & { runs: "sandbox" } {
  return { summary, example, runs: "sandbox" };
}

function notOfStream(name: NotOfStream): ReturnType<typeof ofStream> {
  return { ...ofStream(`Not for a change stream: ${STREAM_ALTERNATIVES[name]}`, `stream.${name}()`), deprecated: true };
}

export const CHANGE_STREAM_CURSOR: Describing<"ChangeStreamCursor", NotOfStream | "pretty" | "disableBlockWarnings"> = {
  summary: "The changes to a collection, a database or a deployment, as they happen",
  readOnly: true,
  isCursor: true,
  methods: {
    ...READING_METHODS,
    hasNext: ofStream("Waits for an event, and gives false if the stream ends first", "stream.hasNext()"),
    next: ofStream("Waits for the next event, and gives it", "stream.next()"),
    tryNext: ofStream("Gives the next event if one comes within maxAwaitTimeMS, or else null", "stream.tryNext()"),
    forEach: ofStream(
      "Calls a function with each event, until it returns false",
      "db.orders.watch().forEach(printjson)",
    ),
    itcount: ofStream("Reads the events that have happened so far, and counts them", "stream.itcount()"),
    isClosed: ofStream("Tells whether the stream has ended", "while (!stream.isClosed()) printjson(stream.tryNext())"),
    getResumeToken: ofStream(
      "Gives the token for a stream that starts right after the last event that was read",
      "db.orders.watch([], { resumeAfter: stream.getResumeToken() })",
    ),
    batchSize: notOfStream("batchSize"),
    maxTimeMS: notOfStream("maxTimeMS"),
    toArray: notOfStream("toArray"),
    objsLeftInBatch: notOfStream("objsLeftInBatch"),
    isExhausted: notOfStream("isExhausted"),
  },
};
