import { DATABASE_ACCESS_METHODS } from "./database-access.ts";
import { DATABASE_SERVER_METHODS } from "./database-server.ts";
import { DATABASE_ENCRYPTION_METHODS } from "./encryption.ts";
import { DATABASE_REPLICATION_METHODS } from "./replication.ts";
import { DATABASE_SHARDING_METHODS } from "./sharding.ts";
import type { ClassEntry, Methods } from "./types.ts";

const NAMING_METHODS: Methods = {
  getName: { summary: "Gives the database's name", example: "db.getName()", runs: "sandbox" },
  getMongo: { summary: "Returns the connection", example: "db.getMongo()", runs: "sandbox", returns: "Mongo" },
  getSiblingDB: {
    summary: "Returns another database of the same connection",
    example: 'db.getSiblingDB("hr")',
    runs: "sandbox",
    returns: "Database",
  },
  getCollection: {
    summary: "Returns a collection, whatever its name",
    example: 'db.getCollection("stats")',
    runs: "sandbox",
    returns: "Collection",
  },
};

const COMMAND_METHODS: Methods = {
  runCommand: {
    summary: "Sends a command to this database, as it is",
    example: "db.runCommand({ ping: 1 })",
    options: { readPreference: "Which member of a replica set gets it" },
  },
  adminCommand: {
    summary: "Sends a command to the admin database",
    example: "db.adminCommand({ listDatabases: 1 })",
    options: { readPreference: "Which member of a replica set gets it" },
  },
  aggregate: {
    summary: "Runs a pipeline that needs no collection",
    example: "db.aggregate([{ $documents: [{ a: 1 }] }])",
    options: {
      allowDiskUse: "Lets stages write temporary files",
      collation: "How strings are compared",
      comment: "Shows in logs and in the profiler",
      explain: "Gives the plan instead of the results",
      let: "Variables that the stages see",
      maxTimeMS: "Gives up after this many milliseconds",
      readConcern: "How settled the data must be",
      writeConcern: "For $out and $merge",
    },
    returns: "AggregationCursor",
  },
  sql: {
    summary: "Runs an SQL query, on Atlas Data Federation",
    example: 'db.sql("SELECT * FROM orders LIMIT 5")',
    options: { options: "Those of aggregate" },
    returns: "AggregationCursor",
  },
};

const CATALOG_METHODS: Methods = {
  createCollection: {
    summary: "Makes a collection with options; a first write makes a plain one",
    example: 'db.createCollection("events", { capped: true, size: 1048576 })',
    options: {
      capped: "Keeps only the newest documents, up to size bytes and max documents",
      timeseries: "{ timeField, metaField, granularity } makes it a time series",
      expireAfterSeconds: "When documents of a time series or a clustered collection go",
      clusteredIndex: "Stores the documents in the order of _id",
      validator: "A filter or $jsonSchema that documents must match",
      validationLevel: '"strict", "moderate" or "off"',
      validationAction: '"error" or "warn"',
      collation: "How strings are compared by default",
      changeStreamPreAndPostImages: "{ enabled: true } keeps each change's before and after",
      storageEngine: "Settings for the storage engine",
      writeConcern: "How many members must acknowledge it",
    },
  },
  createView: {
    summary: "Makes a read-only view of what a pipeline gives",
    example: 'db.createView("open", "orders", [{ $match: { status: "open" } }])',
    options: { collation: "How strings are compared in the view" },
  },
  getCollectionNames: { summary: "Gives the names of the collections and views", example: "db.getCollectionNames()" },
  getCollectionInfos: {
    summary: "Describes the collections and views that match a filter",
    example: 'db.getCollectionInfos({ type: "view" })',
    options: {
      nameOnly: "Gives only names and types",
      authorizedCollections: "With nameOnly, lists what the user has some right to",
    },
  },
  stats: {
    summary: "Reports the database's counts and sizes",
    example: "db.stats({ scale: 1024 })",
    options: {
      scale: "What sizes are divided by; a bare number means the same",
      freeStorage: "1 adds the unused space",
    },
  },
  printCollectionStats: {
    summary: "Reports the stats of each collection",
    example: "db.printCollectionStats()",
    options: { scale: "What sizes are divided by" },
  },
  dropDatabase: {
    summary: "Drops the database with all its collections",
    example: "db.dropDatabase()",
    options: {
      w: "How many members must acknowledge it",
      j: "Waits for the journal",
      wtimeout: "For how many milliseconds",
    },
  },
};

export const DATABASE_CLASSES: Record<string, ClassEntry> = {
  Database: {
    summary: "A database; any other property of it is the collection of that name",
    readOnly: [
      "getName getMongo getSiblingDB getCollection aggregate sql watch getCollectionNames getCollectionInfos",
      "stats printCollectionStats version serverBits serverBuildInfo serverCmdLineOpts serverStatus hostInfo hello",
      "isMaster listCommands commandHelp currentOp getProfilingStatus getLogComponents getLastError getLastErrorObj",
      "auth logout getUser getUsers getRole getRoles setSecondaryOk setSlaveOk printShardingStatus",
      "getReplicationInfo printReplicationInfo printSecondaryReplicationInfo printSlaveReplicationInfo",
      "checkMetadataConsistency",
    ],
    methods: {
      ...NAMING_METHODS,
      ...COMMAND_METHODS,
      ...CATALOG_METHODS,
      ...DATABASE_SERVER_METHODS,
      ...DATABASE_ACCESS_METHODS,
      ...DATABASE_REPLICATION_METHODS,
      ...DATABASE_SHARDING_METHODS,
      ...DATABASE_ENCRYPTION_METHODS,
    },
    fallback: "getCollection",
  },
};
