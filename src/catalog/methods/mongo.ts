import { secondaryOkEntry, watchEntry } from "./shared.ts";
import type { Describing, Help } from "./types.ts";

const LISTING_OPTIONS: Help["options"] = {
  filter: "A query on name, sizeOnDisk and empty",
  nameOnly: "Leaves out the sizes, which is quicker",
  authorizedDatabases: "Only those that the user has a privilege on",
};

const BULK_WRITE_OPTIONS: Help["options"] = {
  ordered: "Stops at the first error; true by default",
  verboseResults: "Gives the result of each write",
  bypassDocumentValidation: "Skips the collections' validators",
  let: "Variables for the writes' expressions",
  writeConcern: "Who must have the writes before the reply",
};

const TRANSACTION_OPTIONS: Help["options"] = {
  readConcern: 'What its reads see, as in { level: "snapshot" }',
  writeConcern: "Who must have the commit before the reply",
  readPreference: 'Must come to "primary" if it reads',
  maxCommitTimeMS: "How long the commit may take",
  timeoutMS: "How long the whole transaction may take",
};

export const MONGO: Describing<"Mongo", "use" | "show"> = {
  summary: "A connection to a server, a replica set or a cluster",
  properties: { _uri: "The connection string, without its secrets" },
  methods: {
    getDB: {
      summary: "Returns a database of this connection",
      example: 'db.getMongo().getDB("shop")',
      runs: "sandbox",
      returns: "Database",
      args: ["database"],
      readOnly: true,
    },
    getURI: {
      summary: "Gives the connection string, without its secrets",
      example: "db.getMongo().getURI()",
      readOnly: true,
    },
    close: { summary: "Closes the connection", example: "other.close()", readOnly: true },
    use: {
      summary: "Makes one of its databases the current one",
      example: 'other.use("shop")',
      runs: "sandbox",
      args: ["database"],
      readOnly: true,
    },
    show: {
      summary: "Does what the show command does",
      example: 'db.getMongo().show("dbs")',
      runs: "sandbox",
      readOnly: true,
    },
    connect: { summary: "Opens the connection again, if it was closed", example: "other.connect()", readOnly: true },
    getDBs: {
      summary: "Lists the databases, with their sizes",
      example: "db.getMongo().getDBs()",
      options: LISTING_OPTIONS,
      readOnly: true,
    },
    getDBNames: {
      summary: "Lists the names of the databases",
      example: "db.getMongo().getDBNames()",
      options: LISTING_OPTIONS,
      returns: "Array",
      readOnly: true,
    },
    getCollection: {
      summary: "Returns the collection named database.collection",
      example: 'db.getMongo().getCollection("shop.orders")',
      returns: "Collection",
      readOnly: true,
    },
    bulkWrite: {
      summary: "Sends writes to any collections at once (MongoDB 8.0)",
      example: 'db.getMongo().bulkWrite([{ namespace: "shop.orders", name: "insertOne", document: { total: 5 } }])',
      options: BULK_WRITE_OPTIONS,
    },
    convertShardKeyToHashed: {
      summary: "Gives the hash that a hashed index stores for a value",
      example: 'db.getMongo().convertShardKeyToHashed("a")',
      readOnly: true,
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
      readOnly: true,
    },
    watch: watchEntry("Follows the changes to every database", "db.getMongo().watch().next()"),

    // The read preference and the concerns
    getReadPref: { summary: "Gives the read preference", example: "db.getMongo().getReadPref()", readOnly: true },
    getReadPrefMode: {
      summary: "Gives the mode of the read preference",
      example: "db.getMongo().getReadPrefMode()",
      readOnly: true,
    },
    getReadPrefTagSet: {
      summary: "Gives the tag sets of the read preference",
      example: "db.getMongo().getReadPrefTagSet()",
      readOnly: true,
    },
    setReadPref: {
      summary: "Chooses which members of a replica set are read from",
      example: 'db.getMongo().setReadPref("secondary", [{ dc: "east" }])',
      options: {
        mode: "primary, primaryPreferred, secondary, secondaryPreferred or nearest",
        tagSet: "The tags that a member must have; the first set that fits counts",
        hedgeOptions: "{ enabled: true } has a mongos ask two members",
      },
      readOnly: true,
    },
    getReadConcern: {
      summary: "Gives the level of the read concern",
      example: "db.getMongo().getReadConcern()",
      readOnly: true,
    },
    setReadConcern: {
      summary: "Sets what reads may see",
      example: 'db.getMongo().setReadConcern("majority")',
      options: { level: "local, available, majority, linearizable or snapshot" },
      readOnly: true,
    },
    getWriteConcern: { summary: "Gives the write concern", example: "db.getMongo().getWriteConcern()", readOnly: true },
    setWriteConcern: {
      summary: "Sets who must have a write before the reply; fields left out stay as they are",
      example: 'db.getMongo().setWriteConcern({ w: "majority", wtimeout: 5000 })',
      options: {
        w: 'A number of members, "majority" or the name of a tag rule',
        wtimeout: "How many milliseconds to wait for them",
        j: "The write must be in their journals",
      },
      readOnly: true,
    },
    isCausalConsistency: {
      summary: "Not for a connection: ask a session",
      example: "session.getOptions().causalConsistency",
      deprecated: true,
      readOnly: true,
    },
    setCausalConsistency: {
      summary: "Not for a connection: start a session",
      example: "db.getMongo().startSession({ causalConsistency: true })",
      deprecated: true,
      readOnly: true,
    },
    setSecondaryOk: { ...secondaryOkEntry("db.getMongo().setSecondaryOk()"), readOnly: true },
    setSlaveOk: { ...secondaryOkEntry("db.getMongo().setSlaveOk()"), readOnly: true },

    // Field-level encryption
    getKeyVault: {
      summary: "Returns the key vault that the connection's encryption options name",
      example: "Mongo(uri, { keyVaultNamespace, kmsProviders }).getKeyVault()",
      returns: "KeyVault",
    },
    getClientEncryption: {
      summary: "Returns the object that encrypts and decrypts single values",
      example: "Mongo(uri, { keyVaultNamespace, kmsProviders }).getClientEncryption()",
      returns: "ClientEncryption",
      readOnly: true,
    },
  },
};

export const SESSION: Describing<"Session"> = {
  summary: "A sequence of operations that see each other's effects, and can be grouped into transactions",
  properties: { id: "How the server knows the session" },
  methods: {
    getDatabase: {
      summary: "Returns a database whose operations run in this session",
      example: 'session.getDatabase("shop")',
      runs: "sandbox",
      returns: "Database",
      args: ["database"],
      readOnly: true,
    },
    withTransaction: {
      summary: "Runs a function in a transaction and commits it; after a passing fault, runs it again",
      example: 'session.withTransaction(() => session.getDatabase("shop").orders.insertOne({ total: 5 }))',
      options: TRANSACTION_OPTIONS,
      runs: "sandbox",
    },
    startTransaction: {
      summary: "Starts a transaction",
      example: 'session.startTransaction({ writeConcern: { w: "majority" } })',
      options: TRANSACTION_OPTIONS,
      runs: "sandbox",
      readOnly: true,
    },
    commitTransaction: {
      summary: "Makes the writes of the transaction lasting, and visible to others",
      example: "session.commitTransaction()",
      options: { timeoutMS: "How long the commit may take" },
    },
    abortTransaction: {
      summary: "Undoes the writes of the transaction",
      example: "session.abortTransaction()",
      options: { timeoutMS: "How long the abort may take" },
    },
    inTransaction: {
      summary: "Tells whether a transaction is open",
      example: "session.inTransaction()",
      readOnly: true,
    },
    bulkWrite: {
      summary: "Sends writes to any collections at once, in this session (MongoDB 8.0)",
      example: 'session.bulkWrite([{ namespace: "shop.orders", name: "insertOne", document: { total: 5 } }])',
      options: BULK_WRITE_OPTIONS,
    },
    getOptions: {
      summary: "Gives the options that the session was started with",
      example: "session.getOptions()",
      readOnly: true,
    },
    getOperationTime: {
      summary: "Gives the time of the last operation that the session has seen",
      example: "session.getOperationTime()",
      readOnly: true,
    },
    advanceOperationTime: {
      summary: "Makes later reads wait for an operation of another session",
      example: "session.advanceOperationTime(other.getOperationTime())",
      readOnly: true,
    },
    getClusterTime: {
      summary: "Gives the latest cluster time that the session has seen",
      example: "session.getClusterTime()",
      readOnly: true,
    },
    advanceClusterTime: {
      summary: "Takes over the cluster time of another session",
      example: "session.advanceClusterTime(other.getClusterTime())",
      readOnly: true,
    },
    endSession: { summary: "Ends the session, and aborts its open transaction", example: "session.endSession()" },
    hasEnded: { summary: "Tells whether the session has ended", example: "session.hasEnded()", readOnly: true },
  },
};
