import { BULK_CLASSES } from "./bulk.ts";
import { COLLECTION_ADMIN_METHODS } from "./collection-admin.ts";
import { READ_METHODS, WRITE_METHODS } from "./crud.ts";
import { EXPLAIN_CLASSES } from "./explain.ts";
import { COLLECTION_WATCH_METHODS } from "./replication.ts";
import { COLLECTION_SHARDING_METHODS } from "./sharding.ts";
import type { ClassEntry, Methods } from "./types.ts";

const NAMING_METHODS: Methods = {
  getName: { summary: "Gives the collection's name", example: "db.orders.getName()", runs: "sandbox" },
  getFullName: { summary: "Gives database.collection", example: "db.orders.getFullName()", runs: "sandbox" },
  getDB: { summary: "Returns its database", example: "db.orders.getDB()", runs: "sandbox", returns: "Database" },
  getMongo: { summary: "Returns its connection", example: "db.orders.getMongo()", runs: "sandbox", returns: "Mongo" },
};

export const COLLECTION_CLASSES: Record<string, ClassEntry> = {
  Collection: {
    summary: "A collection or a view",
    readOnly: [
      "getName getFullName getDB getMongo find findOne count countDocuments estimatedDocumentCount distinct aggregate",
      "explain watch initializeOrderedBulkOp initializeUnorderedBulkOp exists isCapped getPlanCache",
      "getIndexes getIndexSpecs getIndices getIndexKeys getSearchIndexes",
      "stats dataSize storageSize totalIndexSize totalSize latencyStats",
      "getShardDistribution getShardLocation getShardVersion analyzeShardKey checkMetadataConsistency",
    ],
    methods: {
      ...NAMING_METHODS,
      ...READ_METHODS,
      ...WRITE_METHODS,
      ...COLLECTION_ADMIN_METHODS,
      ...COLLECTION_WATCH_METHODS,
      ...COLLECTION_SHARDING_METHODS,
    },
    internals: [
      "bulkWrite",
      "insertMany",
      "insertOne",
      "save",
      "latencyStats",
      "initializeOrderedBulkOp",
      "initializeUnorderedBulkOp",
    ],
  },
  ...BULK_CLASSES,
  ...EXPLAIN_CLASSES,
};
