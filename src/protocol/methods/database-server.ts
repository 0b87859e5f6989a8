import type { MethodEntry, Methods } from "./types.ts";

const SERVER_METHODS: Methods = {
  version: { summary: "Gives the server's version", example: "db.version()" },
  serverBits: { summary: "Gives 32 or 64, as the server was built", example: "db.serverBits()" },
  serverBuildInfo: { summary: "Describes how the server was built", example: "db.serverBuildInfo()" },
  serverCmdLineOpts: {
    summary: "Gives the flags and the configuration that the server was started with",
    example: "db.serverCmdLineOpts()",
  },
  serverStatus: {
    summary: "Reports the server's state and counters",
    example: "db.serverStatus({ metrics: 0 })",
    options: { "<section>": "0 leaves a section out, and 1 adds one" },
  },
  hostInfo: { summary: "Describes the machine that the server runs on", example: "db.hostInfo()" },
  hello: { summary: "Describes the server's role and limits", example: "db.hello().isWritablePrimary" },
  isMaster: { summary: "The older form of hello", example: "db.isMaster()" },
  listCommands: { summary: "Describes each command that the server has", example: "db.listCommands()" },
  commandHelp: { summary: "Gives the server's help text for a command", example: 'db.commandHelp("collMod")' },
  fsyncLock: { summary: "Flushes all writes to disk, and blocks further ones", example: "db.fsyncLock()" },
  fsyncUnlock: { summary: "Takes back one fsyncLock", example: "db.fsyncUnlock()" },
  rotateCertificates: {
    summary: "Has the server read its TLS certificates again",
    example: 'db.rotateCertificates("yearly renewal")',
    options: { message: "Goes to the server's log" },
  },
  shutdownServer: {
    summary: "Stops the server cleanly",
    example: "db.shutdownServer({ timeoutSecs: 30 })",
    options: {
      force: "Stops a primary although no secondary has caught up",
      timeoutSecs: "How long operations may take to end, and secondaries to catch up",
    },
  },
};

const DIAGNOSTIC_METHODS: Methods = {
  currentOp: {
    summary: "Lists the running operations that match a filter",
    example: "db.currentOp({ secs_running: { $gt: 3 } })",
    options: {
      $all: "Adds idle connections; a bare true means the same",
      $ownOps: "Keeps only this user's operations",
    },
  },
  killOp: { summary: "Asks the server to end the operation with an opid", example: "db.killOp(4711)" },
  getProfilingStatus: { summary: "Gives the profiler's level and thresholds", example: "db.getProfilingStatus()" },
  setProfilingLevel: {
    summary: "Has the profiler record nothing (0), slow operations (1) or all (2)",
    example: "db.setProfilingLevel(1, { slowms: 50 })",
    options: {
      slowms: "From how many milliseconds an operation is slow; a bare number means the same",
      sampleRate: "The share of slow operations to record, from 0 to 1",
      filter: 'Records the operations that match instead; "unset" takes it away',
    },
  },
  getLogComponents: {
    summary: "Gives the verbosity of each component of the server's log",
    example: "db.getLogComponents()",
  },
  setLogLevel: {
    summary: "Sets the verbosity of the server's log, or of one component",
    example: 'db.setLogLevel(2, "query")',
    options: { level: "0 to 5, or -1 for that of the parent", component: "Such as query or storage.journal" },
  },
};

const REMOVED: MethodEntry = {
  summary: "Removed in MongoDB 4.2: use mongodump and mongorestore, or $out",
  example: 'db.orders.aggregate([{ $out: { db: "backup", coll: "orders" } }])',
  deprecated: true,
};

const LAST_ERROR_OPTIONS = { w: "How many members to wait for", wtimeout: "For how many milliseconds" };

const RETIRED_METHODS: Methods = {
  getLastError: {
    summary: "Gives the message of the last write's error, or null",
    example: "db.getLastError()",
    options: LAST_ERROR_OPTIONS,
    deprecated: true,
  },
  getLastErrorObj: {
    summary: "Gives the reply to getLastError, which servers from 5.1 on refuse",
    example: "db.getLastErrorObj()",
    options: { ...LAST_ERROR_OPTIONS, j: "Waits for the journal" },
    deprecated: true,
  },
  cloneDatabase: REMOVED,
  cloneCollection: REMOVED,
  copyDatabase: REMOVED,
};

export const DATABASE_SERVER_METHODS: Methods = { ...SERVER_METHODS, ...DIAGNOSTIC_METHODS, ...RETIRED_METHODS };
