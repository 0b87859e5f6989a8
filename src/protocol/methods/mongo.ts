import { watchEntry } from "./change-stream.ts";
import { MONGO_ENCRYPTION_METHODS } from "./encryption.ts";
import { secondaryOkMethods } from "./replication.ts";
import { BULK_WRITE_OPTIONS, SESSION_CLASS } from "./session.ts";
import type { ClassEntry, Help, Methods } from "./types.ts";

const LISTING_OPTIONS: Help["options"] = {
  filter: "A query on name, sizeOnDisk and empty",
  nameOnly: "Leaves out the sizes, which is quicker",
  authorizedDatabases: "Only those that the user has a privilege on",
};

const MONGO_METHODS: Methods = {
  getDB: {
    summary: "Returns a database of this connection",
    example: 'db.getMongo().getDB("shop")',
    runs: "sandbox",
    returns: "Database",
  },
  getURI: { summary: "Gives the connection string, without its secrets", example: "db.getMongo().getURI()" },
  close: { summary: "Closes the connection", example: "other.close()" },
  use: { summary: "Makes one of its databases the current one", example: 'other.use("shop")', runs: "sandbox" },
  show: { summary: "Does what the show command does", example: 'db.getMongo().show("dbs")', runs: "sandbox" },
  connect: { summary: "Opens the connection again, if it was closed", example: "other.connect()" },
  getDBs: {
    summary: "Lists the databases, with their sizes",
    example: "db.getMongo().getDBs()",
    options: LISTING_OPTIONS,
  },
  getDBNames: {
    summary: "Lists the names of the databases",
    example: "db.getMongo().getDBNames()",
    options: LISTING_OPTIONS,
  },
  getCollection: {
    summary: "Returns the collection named database.collection",
    example: 'db.getMongo().getCollection("shop.orders")',
    returns: "Collection",
  },
  bulkWrite: {
    summary: "Sends writes to any collections at once (MongoDB 8.0)",
    example: 'db.getMongo().bulkWrite([{ namespace: "shop.orders", name: "insertOne", document: { total: 5 } }])',
    options: BULK_WRITE_OPTIONS,
  },
  convertShardKeyToHashed: {
    summary: "Gives the hash that a hashed index stores for a value",
    example: 'db.getMongo().convertShardKeyToHashed("a")',
  },
  startSession: {
    summary: "Starts a session, for transactions and causal consistency",
    example: "session = db.getMongo().startSession()",
    options: {
      causalConsistency: "Each read sees the session's earlier writes; true by default",
      snapshot: "All reads see the same moment",
      readConcern: "For its reads and transactions",
      writeConcern: "For its writes and transactions",
      readPreference: "Which members it reads from",
      defaultTimeoutMS: "How long each of its calls may take",
    },
    returns: "Session",
  },
  watch: watchEntry("Follows the changes to every database", "db.getMongo().watch().next()"),
};

const PREFERENCE_METHODS: Methods = {
  getReadPref: { summary: "Gives the read preference", example: "db.getMongo().getReadPref()" },
  getReadPrefMode: { summary: "Gives the mode of the read preference", example: "db.getMongo().getReadPrefMode()" },
  getReadPrefTagSet: {
    summary: "Gives the tag sets of the read preference",
    example: "db.getMongo().getReadPrefTagSet()",
  },
  setReadPref: {
    summary: "Chooses which members of a replica set are read from",
    example: 'db.getMongo().setReadPref("secondary", [{ dc: "east" }])',
    options: {
      mode: "primary, primaryPreferred, secondary, secondaryPreferred or nearest",
      tagSet: "The tags that a member must have; the first set that fits counts",
      hedgeOptions: "{ enabled: true } has a mongos ask two members",
    },
  },
  getReadConcern: { summary: "Gives the level of the read concern", example: "db.getMongo().getReadConcern()" },
  setReadConcern: {
    summary: "Sets what reads may see",
    example: 'db.getMongo().setReadConcern("majority")',
    options: { level: "local, available, majority, linearizable or snapshot" },
  },
  getWriteConcern: { summary: "Gives the write concern", example: "db.getMongo().getWriteConcern()" },
  setWriteConcern: {
    summary: "Sets who must have a write before the reply; fields left out stay as they are",
    example: 'db.getMongo().setWriteConcern({ w: "majority", wtimeout: 5000 })',
    options: {
      w: 'A number of members, "majority" or the name of a tag rule',
      wtimeout: "How many milliseconds to wait for them",
      j: "The write must be in their journals",
    },
  },
  isCausalConsistency: {
    summary: "Not for a connection: ask a session",
    example: "session.getOptions().causalConsistency",
    deprecated: true,
  },
  setCausalConsistency: {
    summary: "Not for a connection: start a session",
    example: "db.getMongo().startSession({ causalConsistency: true })",
    deprecated: true,
  },
  ...secondaryOkMethods("db.getMongo()", "setSecondaryOk", "setSlaveOk"),
};

export const MONGO_CLASSES: Record<string, ClassEntry> = {
  Mongo: {
    summary: "A connection to a server, a replica set or a cluster",
    methods: { ...MONGO_METHODS, ...PREFERENCE_METHODS, ...MONGO_ENCRYPTION_METHODS },
    readOnly: [
      "getDB getURI close use show connect getDBs getDBNames getCollection convertShardKeyToHashed startSession watch",
      "getReadPref getReadPrefMode getReadPrefTagSet setReadPref getReadConcern setReadConcern getWriteConcern",
      "setWriteConcern isCausalConsistency setCausalConsistency setSecondaryOk setSlaveOk getClientEncryption",
    ],
    properties: ["_uri"],
  },
  Session: SESSION_CLASS,
};
