import type { ClassEntry, Help } from "./types.ts";

export const BULK_WRITE_OPTIONS: Help["options"] = {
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

export const SESSION_CLASS: ClassEntry = {
  summary: "A sequence of operations that see each other's effects, and can be grouped into transactions",
  readOnly: [
    "getDatabase getOptions getOperationTime advanceOperationTime getClusterTime advanceClusterTime hasEnded",
    "startTransaction inTransaction",
  ],
  methods: {
    getDatabase: {
      summary: "Returns a database whose operations run in this session",
      example: 'session.getDatabase("shop")',
      runs: "sandbox",
      returns: "Database",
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
    inTransaction: { summary: "Tells whether a transaction is open", example: "session.inTransaction()" },
    bulkWrite: {
      summary: "Sends writes to any collections at once, in this session (MongoDB 8.0)",
      example: 'session.bulkWrite([{ namespace: "shop.orders", name: "insertOne", document: { total: 5 } }])',
      options: BULK_WRITE_OPTIONS,
    },
    getOptions: { summary: "Gives the options that the session was started with", example: "session.getOptions()" },
    getOperationTime: {
      summary: "Gives the time of the last operation that the session has seen",
      example: "session.getOperationTime()",
    },
    advanceOperationTime: {
      summary: "Makes later reads wait for an operation of another session",
      example: "session.advanceOperationTime(other.getOperationTime())",
    },
    getClusterTime: {
      summary: "Gives the latest cluster time that the session has seen",
      example: "session.getClusterTime()",
    },
    advanceClusterTime: {
      summary: "Takes over the cluster time of another session",
      example: "session.advanceClusterTime(other.getClusterTime())",
    },
    endSession: { summary: "Ends the session, and aborts its open transaction", example: "session.endSession()" },
    hasEnded: { summary: "Tells whether the session has ended", example: "session.hasEnded()" },
  },
  properties: ["id"],
};
