import { CONSISTENCY_OPTIONS, type OptionName, optionsHelp, VERBOSITY_HELP, watchEntry } from "./shared.ts";
import type { Describing } from "./types.ts";

const READING: OptionName[] = ["hint", "collation", "maxTimeMS", "readConcern", "readPreference"];
const FINDING: OptionName[] = ["sort", "skip", "min", "max", "let", "comment", "allowDiskUse", ...READING];
const INSERTING: OptionName[] = ["writeConcern", "bypassDocumentValidation", "comment"];
const DELETING: OptionName[] = ["collation", "hint", "let", "writeConcern", "maxTimeMS", "comment"];
const REPLACING: OptionName[] = ["upsert", ...DELETING, "bypassDocumentValidation"];
const RETURNING: OptionName[] = ["returnDocument", "returnNewDocument", "projection", "sort"];

const INDEX_OPTIONS = {
  name: "The index's name; by default it is made from the keys",
  unique: "Refuses two documents with the same key",
  sparse: "Leaves out documents that lack the field",
  partialFilterExpression: "Indexes only the documents that match",
  expireAfterSeconds: "Deletes a document this long after the date in the field",
  hidden: "Keeps the index from the query planner",
  collation: "How strings are compared",
  weights: "How much each field of a text index counts",
  default_language: "The language of a text index",
  wildcardProjection: "Which fields a wildcard index covers",
  commitQuorum: "How many members must have built it; also the third argument",
  writeConcern: "How many members must acknowledge the command",
  maxTimeMS: "Gives up after this many milliseconds",
};

export const COLLECTION: Describing<"Collection"> = {
  summary: "A collection or a view",
  methods: {
    getName: {
      summary: "Gives the collection's name",
      example: "db.orders.getName()",
      runs: "sandbox",
      readOnly: true,
    },
    getFullName: {
      summary: "Gives database.collection",
      example: "db.orders.getFullName()",
      runs: "sandbox",
      readOnly: true,
    },
    getDB: {
      summary: "Returns its database",
      example: "db.orders.getDB()",
      runs: "sandbox",
      returns: "Database",
      readOnly: true,
    },
    getMongo: {
      summary: "Returns its connection",
      example: "db.orders.getMongo()",
      runs: "sandbox",
      returns: "Mongo",
      readOnly: true,
    },

    // Reading
    find: {
      summary: "Returns a cursor over the documents that match",
      example: "db.orders.find({ status: 'open' }, { total: 1 }, { limit: 5 })",
      options: optionsHelp("limit", ...FINDING, "batchSize", "allowPartialResults"),
      runs: "modifier",
      returns: "Cursor",
      args: ["filter", "projection", "options"],
      readOnly: true,
    },
    findOne: {
      summary: "Gives the first document that matches, or null",
      example: "db.orders.findOne({ status: 'open' }, { total: 1 }, { sort: { total: -1 } })",
      options: optionsHelp(...FINDING),
      args: ["filter", "projection", "options"],
      readOnly: true,
    },
    count: {
      summary: "Counts the documents that match; without a filter, it estimates",
      example: "db.orders.count({ status: 'open' })",
      options: optionsHelp("limit", "skip", ...READING),
      deprecated: true,
      args: ["filter", "options"],
      readOnly: true,
    },
    countDocuments: {
      summary: "Counts the documents that match",
      example: "db.orders.countDocuments({ status: 'open' })",
      options: optionsHelp("limit", "skip", ...READING, "comment"),
      args: ["filter", "options"],
      readOnly: true,
    },
    estimatedDocumentCount: {
      summary: "Gives the number of all documents at once, from the collection's metadata",
      example: "db.orders.estimatedDocumentCount()",
      options: optionsHelp("maxTimeMS", "comment"),
      readOnly: true,
    },
    distinct: {
      summary: "Gives the different values of a field",
      example: "db.orders.distinct('city', { status: 'open' })",
      options: optionsHelp(...READING, "comment"),
      args: ["field", "filter", "options"],
      returns: "Array",
      readOnly: true,
    },
    aggregate: {
      summary: "Returns a cursor over the results of a pipeline; one that ends in $out or $merge runs at once",
      example: "db.orders.aggregate([{ $group: { _id: '$city', total: { $sum: '$total' } } }])",
      options: optionsHelp("allowDiskUse", "batchSize", "let", "explain", ...READING, ...INSERTING),
      returns: "AggregationCursor",
      args: ["stage", "options"],
      readOnly: true,
    },
    explain: {
      summary: "Returns an object whose methods tell how the server would run them",
      example: "db.orders.explain('executionStats').find({ status: 'open' })",
      options: VERBOSITY_HELP,
      returns: "Explainable",
      readOnly: true,
    },

    // Writing
    insertOne: {
      summary: "Adds a document",
      example: "db.orders.insertOne({ total: 12 })",
      options: optionsHelp(...INSERTING),
      runs: "both",
      args: ["document", "options"],
    },
    insertMany: {
      summary: "Adds several documents",
      example: "db.orders.insertMany([{ total: 12 }, { total: 7 }])",
      options: optionsHelp("ordered", ...INSERTING),
      runs: "both",
      args: ["document", "options"],
    },
    insert: {
      summary: "Adds a document, or an array of them",
      example: "db.orders.insert({ total: 12 })",
      options: optionsHelp("ordered", ...INSERTING),
      deprecated: true,
      args: ["document", "options"],
    },
    save: {
      summary: "Adds a document, or replaces the one that has its _id",
      example: "db.orders.save({ _id: 7, total: 12 })",
      options: optionsHelp(...INSERTING),
      runs: "both",
      deprecated: true,
      args: ["document", "options"],
    },
    updateOne: {
      summary: "Updates the first document that matches",
      example: "db.orders.updateOne({ _id: 7 }, { $set: { status: 'paid' } })",
      options: optionsHelp(...REPLACING, "arrayFilters", "sort"),
      args: ["filter", "update", "options"],
    },
    updateMany: {
      summary: "Updates every document that matches",
      example: "db.orders.updateMany({ status: 'open' }, { $inc: { reminders: 1 } })",
      options: optionsHelp(...REPLACING, "arrayFilters"),
      args: ["filter", "update", "options"],
    },
    update: {
      summary: "Updates one match or all; also takes the old form (filter, update, upsert, multi)",
      example: "db.orders.update({ status: 'open' }, { $inc: { reminders: 1 } }, { multi: true })",
      options: optionsHelp("multi", ...REPLACING, "arrayFilters"),
      deprecated: true,
      args: ["filter", "update", "options"],
    },
    replaceOne: {
      summary: "Replaces the first document that matches, keeping its _id",
      example: "db.orders.replaceOne({ _id: 7 }, { total: 15 })",
      options: optionsHelp(...REPLACING, "sort"),
      args: ["filter", "document", "options"],
    },
    deleteOne: {
      summary: "Deletes the first document that matches",
      example: "db.orders.deleteOne({ _id: 7 })",
      options: optionsHelp(...DELETING),
      args: ["filter", "options"],
    },
    deleteMany: {
      summary: "Deletes every document that matches",
      example: "db.orders.deleteMany({ status: 'cancelled' })",
      options: optionsHelp(...DELETING),
      args: ["filter", "options"],
    },
    remove: {
      summary: "Deletes every match, or only the first",
      example: "db.orders.remove({ status: 'cancelled' }, { justOne: true })",
      options: optionsHelp("justOne", ...DELETING),
      deprecated: true,
      args: ["filter", "options"],
    },
    findOneAndUpdate: {
      summary: "Updates the first document that matches, and gives it",
      example: "db.counters.findOneAndUpdate({ _id: 'order' }, { $inc: { last: 1 } }, { returnDocument: 'after' })",
      options: optionsHelp(...RETURNING, ...REPLACING, "arrayFilters"),
      args: ["filter", "update", "options"],
    },
    findOneAndReplace: {
      summary: "Replaces the first document that matches, and gives it",
      example: "db.orders.findOneAndReplace({ _id: 7 }, { total: 15 })",
      options: optionsHelp(...RETURNING, ...REPLACING),
      args: ["filter", "document", "options"],
    },
    findOneAndDelete: {
      summary: "Deletes the first document that matches, and gives it",
      example: "db.jobs.findOneAndDelete({}, { sort: { due: 1 } })",
      options: optionsHelp("projection", "sort", ...DELETING),
      args: ["filter", "options"],
    },
    findAndModify: {
      summary: "Updates, replaces or deletes the first document that matches, and gives it",
      example: "db.counters.findAndModify({ query: { _id: 'order' }, update: { $inc: { last: 1 } }, new: true })",
      options: optionsHelp("query", "update", "remove", "new", "fields", "sort", ...REPLACING, "arrayFilters"),
    },
    bulkWrite: {
      summary: "Runs a list of insertOne, updateOne, updateMany, replaceOne, deleteOne and deleteMany operations",
      example:
        "db.orders.bulkWrite([{ insertOne: { document: { total: 3 } } }, { deleteOne: { filter: { _id: 7 } } }])",
      options: optionsHelp("ordered", "let", ...INSERTING),
      runs: "both",
      args: ["writes", "options"],
    },
    initializeOrderedBulkOp: {
      summary: "Starts a list of writes that run in order, and stop at the first error",
      example: "db.orders.initializeOrderedBulkOp().insert({ total: 3 }).execute()",
      options: optionsHelp("let", ...INSERTING),
      runs: "both",
      returns: "Bulk",
      readOnly: true,
    },
    initializeUnorderedBulkOp: {
      summary: "Starts a list of writes that run in any order, and go on after an error",
      example: "db.orders.initializeUnorderedBulkOp().insert({ total: 3 }).execute()",
      options: optionsHelp("let", ...INSERTING),
      runs: "both",
      returns: "Bulk",
      readOnly: true,
    },

    // Indexes
    createIndex: {
      summary: "Builds an index unless it exists, and gives its name",
      example: "db.orders.createIndex({ customer: 1, placed: -1 }, { unique: true })",
      options: INDEX_OPTIONS,
      args: ["keys", "options"],
    },
    createIndexes: {
      summary: "Builds several indexes with the same options, and gives their names",
      example: "db.orders.createIndexes([{ customer: 1 }, { placed: -1 }])",
      options: INDEX_OPTIONS,
      args: ["keys", "options"],
      returns: "Array",
    },
    ensureIndex: {
      summary: "Does what createIndex does, and gives the name in an array",
      example: "db.orders.ensureIndex({ customer: 1 })",
      options: INDEX_OPTIONS,
      args: ["keys", "options"],
      returns: "Array",
    },
    getIndexes: {
      summary: "Describes each index",
      example: "db.orders.getIndexes()",
      returns: "Array",
      readOnly: true,
    },
    getIndexSpecs: {
      summary: "Another name for getIndexes",
      example: "db.orders.getIndexSpecs()",
      returns: "Array",
      readOnly: true,
    },
    getIndices: {
      summary: "Another name for getIndexes",
      example: "db.orders.getIndices()",
      returns: "Array",
      readOnly: true,
    },
    getIndexKeys: {
      summary: "Gives the key pattern of each index",
      example: "db.orders.getIndexKeys()",
      returns: "Array",
      readOnly: true,
    },
    dropIndex: {
      summary: "Drops one index, given by its name or its keys",
      example: 'db.orders.dropIndex("customer_1")',
      args: ["keys"],
    },
    dropIndexes: {
      summary: "Drops the given indexes, or else all but that of _id",
      example: 'db.orders.dropIndexes(["customer_1", "placed_-1"])',
      args: ["keys"],
    },
    hideIndex: {
      summary: "Keeps an index up to date, but out of the query planner's sight",
      example: "db.orders.hideIndex({ customer: 1 })",
      args: ["keys"],
    },
    unhideIndex: {
      summary: "Lets the query planner use a hidden index again",
      example: 'db.orders.unhideIndex("customer_1")',
      args: ["keys"],
    },
    reIndex: {
      summary: "Drops all indexes and builds them again, on a standalone server",
      example: "db.orders.reIndex()",
      deprecated: true,
    },
    getSearchIndexes: {
      summary: "Describes the search indexes, or the one with a name",
      example: 'db.orders.getSearchIndexes("default")',
      options: { name: "Only the index with this name", options: "Those of aggregate" },
      returns: "Array",
      readOnly: true,
    },
    createSearchIndex: {
      summary: "Starts to build a search index, and gives its name",
      example: 'db.orders.createSearchIndex("notes", { mappings: { dynamic: true } })',
      options: {
        name: '"default" if left out',
        type: '"search" or "vectorSearch"',
        definition: "What is indexed, and how",
      },
    },
    createSearchIndexes: {
      summary: "Starts to build several search indexes, and gives their names",
      example: 'db.orders.createSearchIndexes([{ name: "notes", definition: { mappings: { dynamic: true } } }])',
      options: { name: "Of each index", type: '"search" or "vectorSearch"', definition: "What is indexed, and how" },
      returns: "Array",
    },
    updateSearchIndex: {
      summary: "Gives a search index a new definition",
      example: 'db.orders.updateSearchIndex("notes", { mappings: { dynamic: false } })',
    },
    dropSearchIndex: { summary: "Drops a search index", example: 'db.orders.dropSearchIndex("notes")' },

    // Statistics
    stats: {
      summary: "Reports counts and sizes, added up over all shards",
      example: "db.orders.stats({ scale: 1024 })",
      options: {
        scale: "What sizes are divided by; a bare number means the same",
        indexDetails: "Adds the storage engine's figures for each index",
        indexDetailsKey: "Keeps those only for the index with these keys",
        indexDetailsName: "Keeps those only for the index with this name",
      },
      readOnly: true,
    },
    dataSize: {
      summary: "Gives the bytes that the documents take, uncompressed",
      example: "db.orders.dataSize()",
      readOnly: true,
    },
    storageSize: {
      summary: "Gives the bytes that the documents take on disk",
      example: "db.orders.storageSize()",
      readOnly: true,
    },
    totalIndexSize: {
      summary: "Gives the bytes that the indexes take on disk",
      example: "db.orders.totalIndexSize()",
      readOnly: true,
    },
    totalSize: {
      summary: "Gives the bytes that documents and indexes take on disk",
      example: "db.orders.totalSize()",
      readOnly: true,
    },
    latencyStats: {
      summary: "Reports the count and total time of reads, writes and commands",
      example: "db.orders.latencyStats({ histograms: true })",
      options: { histograms: "Adds how many operations took how long" },
      runs: "both",
      returns: "Array",
      readOnly: true,
    },

    // Administration
    drop: {
      summary: "Drops the collection, with its indexes",
      example: "db.orders.drop()",
      options: {
        writeConcern: "How many members must acknowledge it",
        encryptedFields: "Names the collections of queryable encryption that go with it",
      },
    },
    renameCollection: {
      summary: "Gives the collection another name in its database",
      example: 'db.orders.renameCollection("archive")',
      options: { dropTarget: "The second argument: true replaces a collection that has the name" },
    },
    exists: {
      summary: "Describes the collection, or gives null if there is none",
      example: "db.orders.exists()",
      readOnly: true,
    },
    isCapped: { summary: "Tells whether the collection is capped", example: "db.events.isCapped()", readOnly: true },
    convertToCapped: {
      summary: "Makes the collection a capped one of so many bytes",
      example: "db.events.convertToCapped(1024 * 1024)",
    },
    validate: {
      summary: "Checks the data and the indexes for damage",
      example: "db.orders.validate({ full: true })",
      options: {
        full: "Checks more, and takes longer; a bare true means the same",
        repair: "Mends what it finds, on a standalone server",
        metadata: "Checks only the indexes' options",
        checkBSONConformance: "Checks each document against the BSON specification",
        background: "Checks a snapshot, without blocking writes",
      },
    },
    runCommand: {
      summary: "Sends a command that takes this collection's name",
      example: 'db.orders.runCommand("collMod", { validationLevel: "moderate" })',
    },
    mapReduce: {
      summary: "Runs a map and a reduce function on the server",
      example: 'db.orders.mapReduce(function () { emit(this.customer, 1) }, (key, ones) => Array.sum(ones), "counts")',
      options: {
        out: "A collection's name, { inline: 1 }, or { replace | merge | reduce: name }",
        query: "Which documents are mapped",
        sort: "In which order",
        limit: "At most so many",
        finalize: "A function that gets each reduced value",
        scope: "Variables that the functions see",
        collation: "How strings are compared",
        bypassDocumentValidation: "Skips the output's validator",
      },
      deprecated: true,
    },
    compactStructuredEncryptionData: {
      summary: "Shrinks the collections that hold the state of queryable encryption",
      example: "db.patients.compactStructuredEncryptionData()",
    },
    getPlanCache: {
      summary: "Returns the cache of the collection's query plans",
      example: "db.orders.getPlanCache().list()",
      returns: "PlanCache",
      readOnly: true,
    },

    // Replication and sharding
    watch: watchEntry(
      "Follows the changes to the collection",
      'db.orders.watch([{ $match: { operationType: "insert" } }])',
    ),
    getShardDistribution: {
      summary: "Reports how the data, documents and chunks are spread over the shards",
      example: "db.orders.getShardDistribution()",
      readOnly: true,
    },
    getShardLocation: {
      summary: "Tells which shards hold the collection, and whether it is sharded",
      example: "db.orders.getShardLocation()",
      readOnly: true,
    },
    getShardVersion: {
      summary: "Gives the version of the routing table",
      example: "db.orders.getShardVersion()",
      readOnly: true,
    },
    analyzeShardKey: {
      summary: "Measures how well a key would serve as the shard key",
      example: "db.orders.analyzeShardKey({ region: 1 }, { sampleRate: 0.1 })",
      options: {
        keyCharacteristics: "false leaves out cardinality, frequency and monotonicity",
        readWriteDistribution: "false leaves out how the sampled queries would be routed",
        sampleRate: "The share of documents to read",
        sampleSize: "The number of documents to read",
      },
      args: ["keys", "options"],
      readOnly: true,
    },
    configureQueryAnalyzer: {
      summary: "Starts or stops the sampling of queries that analyzeShardKey draws on",
      example: 'db.orders.configureQueryAnalyzer({ mode: "full", samplesPerSecond: 5 })',
      options: { mode: '"full" or "off"', samplesPerSecond: "Up to 50" },
    },
    checkMetadataConsistency: {
      summary: "Finds the faults in the collection's sharding metadata",
      example: "db.orders.checkMetadataConsistency()",
      options: CONSISTENCY_OPTIONS,
      returns: "RunCommandCursor",
      readOnly: true,
    },
  },
};

export const PLAN_CACHE: Describing<"PlanCache"> = {
  summary: "The query plans that the server remembers for a collection",
  methods: {
    list: {
      summary: "Gives the cached plans, passed through a pipeline if one is given",
      example: "db.orders.getPlanCache().list([{ $match: { isActive: true } }])",
      args: ["pipeline"],
      returns: "Array",
      readOnly: true,
    },
    clear: { summary: "Forgets all plans", example: "db.orders.getPlanCache().clear()" },
    clearPlansByQuery: {
      summary: "Forgets the plans for one shape of query",
      example: "db.orders.getPlanCache().clearPlansByQuery({ customer: 7 })",
      options: { query: "The shape's filter", projection: "Its projection", sort: "Its sort" },
      args: ["filter", "projection", "keys"],
    },
    getPlansByQuery: {
      summary: "Removed in MongoDB 4.4: use list",
      example: "db.orders.getPlanCache().list()",
      deprecated: true,
      readOnly: true,
    },
    listQueryShapes: {
      summary: "Removed in MongoDB 4.4: use list",
      example: "db.orders.getPlanCache().list()",
      deprecated: true,
      readOnly: true,
    },
  },
};
