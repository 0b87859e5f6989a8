import { COLLECTION_INDEX_METHODS } from "./collection-indexes.ts";
import type { ClassEntry, Methods } from "./types.ts";

const MEASURING_METHODS: Methods = {
  stats: {
    summary: "Reports counts and sizes, added up over all shards",
    example: "db.orders.stats({ scale: 1024 })",
    options: {
      scale: "What sizes are divided by; a bare number means the same",
      indexDetails: "Adds the storage engine's figures for each index",
      indexDetailsKey: "Keeps those only for the index with these keys",
      indexDetailsName: "Keeps those only for the index with this name",
    },
  },
  dataSize: { summary: "Gives the bytes that the documents take, uncompressed", example: "db.orders.dataSize()" },
  storageSize: { summary: "Gives the bytes that the documents take on disk", example: "db.orders.storageSize()" },
  totalIndexSize: { summary: "Gives the bytes that the indexes take on disk", example: "db.orders.totalIndexSize()" },
  totalSize: { summary: "Gives the bytes that documents and indexes take on disk", example: "db.orders.totalSize()" },
  latencyStats: {
    summary: "Reports the count and total time of reads, writes and commands",
    example: "db.orders.latencyStats({ histograms: true })",
    options: { histograms: "Adds how many operations took how long" },
    runs: "sandbox",
  },
};

export const COLLECTION_ADMIN_METHODS: Methods = {
  ...COLLECTION_INDEX_METHODS,
  ...MEASURING_METHODS,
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
  exists: { summary: "Describes the collection, or gives null if there is none", example: "db.orders.exists()" },
  isCapped: { summary: "Tells whether the collection is capped", example: "db.events.isCapped()" },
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
  },
};

export const COLLECTION_ADMIN_CLASSES: Record<string, ClassEntry> = {
  PlanCache: {
    summary: "The query plans that the server remembers for a collection",
    readOnly: ["list getPlansByQuery listQueryShapes"],
    methods: {
      list: {
        summary: "Gives the cached plans, passed through a pipeline if one is given",
        example: "db.orders.getPlanCache().list([{ $match: { isActive: true } }])",
      },
      clear: { summary: "Forgets all plans", example: "db.orders.getPlanCache().clear()" },
      clearPlansByQuery: {
        summary: "Forgets the plans for one shape of query",
        example: "db.orders.getPlanCache().clearPlansByQuery({ customer: 7 })",
        options: { query: "The shape's filter", projection: "Its projection", sort: "Its sort" },
      },
      getPlansByQuery: {
        summary: "Removed in MongoDB 4.4: use list",
        example: "db.orders.getPlanCache().list()",
        deprecated: true,
      },
      listQueryShapes: {
        summary: "Removed in MongoDB 4.4: use list",
        example: "db.orders.getPlanCache().list()",
        deprecated: true,
      },
    },
  },
};
