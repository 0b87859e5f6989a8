import { CLIENT_ENCRYPTION } from "./encryption.ts";
import { SHARD } from "./shard.ts";
import { CONSISTENCY_OPTIONS, replicationReports, secondaryOkEntry, watchEntry } from "./shared.ts";
import type { Describing, Returning } from "./types.ts";

const REMOVED: Returning = {
  summary: "Removed in MongoDB 4.2: use mongodump and mongorestore, or $out",
  example: 'db.orders.aggregate([{ $out: { db: "backup", coll: "orders" } }])',
  deprecated: true,
};

const LAST_ERROR_OPTIONS = { w: "How many members to wait for", wtimeout: "For how many milliseconds" };

const WRITE_CONCERN = { writeConcern: "The last argument: how many members must acknowledge it" };
const RESTRICTIONS = { authenticationRestrictions: "The addresses that a login may come from, and go to" };

const USER_FIELDS = {
  pwd: "The password; passwordPrompt() keeps it off the screen",
  roles: "Names of this database's roles, or { role, db }",
  customData: "Any document",
  mechanisms: "SCRAM-SHA-1, SCRAM-SHA-256 or both",
  passwordDigestor: 'Who hashes the password: "server" or "client"',
  ...RESTRICTIONS,
  ...WRITE_CONCERN,
};

const ROLE_FIELDS = {
  privileges: "A list of { resource, actions }",
  roles: "The roles that it inherits from",
  ...RESTRICTIONS,
  ...WRITE_CONCERN,
};

const ROLE_DETAILS = {
  showPrivileges: "Adds the privileges, inherited ones too",
  showAuthenticationRestrictions: "Adds the limits on addresses",
};

const USER_DETAILS = { showCredentials: "Adds the password's hashes", showCustomData: "false leaves customData out" };

const PRIVILEGES = '[{ resource: { db: "shop", collection: "orders" }, actions: ["find"] }]';

export const DATABASE: Describing<"Database"> = {
  summary: "A database; any other property of it is the collection of that name",
  fallback: "getCollection",
  methods: {
    getName: { summary: "Gives the database's name", example: "db.getName()", runs: "sandbox", readOnly: true },
    getMongo: {
      summary: "Returns the connection",
      example: "db.getMongo()",
      runs: "sandbox",
      returns: "Mongo",
      readOnly: true,
    },
    getSiblingDB: {
      summary: "Returns another database of the same connection",
      example: 'db.getSiblingDB("hr")',
      runs: "sandbox",
      returns: "Database",
      args: ["database"],
      readOnly: true,
    },
    getCollection: {
      summary: "Returns a collection, whatever its name",
      example: 'db.getCollection("stats")',
      runs: "sandbox",
      returns: "Collection",
      args: ["collection"],
      readOnly: true,
    },
    runCommand: {
      summary: "Sends a command to this database, as it is",
      example: "db.runCommand({ ping: 1 })",
      options: { readPreference: "Which member of a replica set gets it" },
      args: ["command", "options"],
    },
    adminCommand: {
      summary: "Sends a command to the admin database",
      example: "db.adminCommand({ listDatabases: 1 })",
      options: { readPreference: "Which member of a replica set gets it" },
      args: ["command", "options"],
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
      args: ["stage", "options"],
      readOnly: true,
    },
    sql: {
      summary: "Runs an SQL query, on Atlas Data Federation",
      example: 'db.sql("SELECT * FROM orders LIMIT 5")',
      options: { options: "Those of aggregate" },
      returns: "AggregationCursor",
      readOnly: true,
    },

    // Collections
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
      args: ["none", "collection", "pipeline", "options"],
    },
    getCollectionNames: {
      summary: "Gives the names of the collections and views",
      example: "db.getCollectionNames()",
      returns: "Array",
      readOnly: true,
    },
    getCollectionInfos: {
      summary: "Describes the collections and views that match a filter",
      example: 'db.getCollectionInfos({ type: "view" })',
      options: {
        nameOnly: "Gives only names and types",
        authorizedCollections: "With nameOnly, lists what the user has some right to",
      },
      returns: "Array",
      readOnly: true,
    },
    stats: {
      summary: "Reports the database's counts and sizes",
      example: "db.stats({ scale: 1024 })",
      options: {
        scale: "What sizes are divided by; a bare number means the same",
        freeStorage: "1 adds the unused space",
      },
      readOnly: true,
    },
    printCollectionStats: {
      summary: "Reports the stats of each collection",
      example: "db.printCollectionStats()",
      options: { scale: "What sizes are divided by" },
      readOnly: true,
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

    // The server
    version: { summary: "Gives the server's version", example: "db.version()", readOnly: true },
    serverBits: { summary: "Gives 32 or 64, as the server was built", example: "db.serverBits()", readOnly: true },
    serverBuildInfo: { summary: "Describes how the server was built", example: "db.serverBuildInfo()", readOnly: true },
    serverCmdLineOpts: {
      summary: "Gives the flags and the configuration that the server was started with",
      example: "db.serverCmdLineOpts()",
      readOnly: true,
    },
    serverStatus: {
      summary: "Reports the server's state and counters",
      example: "db.serverStatus({ metrics: 0 })",
      options: { "<section>": "0 leaves a section out, and 1 adds one" },
      readOnly: true,
    },
    hostInfo: { summary: "Describes the machine that the server runs on", example: "db.hostInfo()", readOnly: true },
    hello: {
      summary: "Describes the server's role and limits",
      example: "db.hello().isWritablePrimary",
      readOnly: true,
    },
    isMaster: { summary: "The older form of hello", example: "db.isMaster()", readOnly: true },
    listCommands: {
      summary: "Describes each command that the server has",
      example: "db.listCommands()",
      readOnly: true,
    },
    commandHelp: {
      summary: "Gives the server's help text for a command",
      example: 'db.commandHelp("collMod")',
      args: ["command", "options"],
      readOnly: true,
    },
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

    // Operations, the profiler and the log
    currentOp: {
      summary: "Lists the running operations that match a filter",
      example: "db.currentOp({ secs_running: { $gt: 3 } })",
      options: {
        $all: "Adds idle connections; a bare true means the same",
        $ownOps: "Keeps only this user's operations",
      },
      readOnly: true,
    },
    killOp: { summary: "Asks the server to end the operation with an opid", example: "db.killOp(4711)" },
    getProfilingStatus: {
      summary: "Gives the profiler's level and thresholds",
      example: "db.getProfilingStatus()",
      readOnly: true,
    },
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
      readOnly: true,
    },
    setLogLevel: {
      summary: "Sets the verbosity of the server's log, or of one component",
      example: 'db.setLogLevel(2, "query")',
      options: { level: "0 to 5, or -1 for that of the parent", component: "Such as query or storage.journal" },
    },

    // For old scripts
    getLastError: {
      summary: "Gives the message of the last write's error, or null",
      example: "db.getLastError()",
      options: LAST_ERROR_OPTIONS,
      deprecated: true,
      readOnly: true,
    },
    getLastErrorObj: {
      summary: "Gives the reply to getLastError, which servers from 5.1 on refuse",
      example: "db.getLastErrorObj()",
      options: { ...LAST_ERROR_OPTIONS, j: "Waits for the journal" },
      deprecated: true,
      readOnly: true,
    },
    cloneDatabase: REMOVED,
    cloneCollection: REMOVED,
    copyDatabase: REMOVED,

    // Logins and users
    auth: {
      summary: "Logs the connection in as a user of this database",
      example: 'db.auth("ann", passwordPrompt())',
      options: {
        user: "Who logs in",
        pwd: "Asked for if left out",
        mechanism: "Such as SCRAM-SHA-256 or MONGODB-X509",
      },
      readOnly: true,
    },
    logout: { summary: "Ends the connection's login", example: "db.logout()", readOnly: true },
    createUser: {
      summary: "Makes a user",
      example: 'db.createUser({ user: "ann", pwd: passwordPrompt(), roles: ["readWrite"] })',
      options: { user: "The user's name", ...USER_FIELDS },
    },
    updateUser: {
      summary: "Replaces the given fields of a user",
      example: 'db.updateUser("ann", { roles: ["read"] })',
      options: USER_FIELDS,
    },
    changeUserPassword: {
      summary: "Gives a user a new password",
      example: 'db.changeUserPassword("ann", passwordPrompt())',
      options: WRITE_CONCERN,
    },
    dropUser: { summary: "Drops a user", example: 'db.dropUser("ann")', options: WRITE_CONCERN },
    dropAllUsers: {
      summary: "Drops every user of this database",
      example: "db.dropAllUsers()",
      options: WRITE_CONCERN,
    },
    grantRolesToUser: {
      summary: "Gives a user more roles",
      example: 'db.grantRolesToUser("ann", ["dbAdmin"])',
      options: WRITE_CONCERN,
      args: ["none", "role", "options"],
    },
    revokeRolesFromUser: {
      summary: "Takes roles from a user",
      example: 'db.revokeRolesFromUser("ann", ["dbAdmin"])',
      options: WRITE_CONCERN,
      args: ["none", "role", "options"],
    },
    getUser: {
      summary: "Describes a user, or gives null if there is none",
      example: 'db.getUser("ann", { showPrivileges: true })',
      options: { ...USER_DETAILS, ...ROLE_DETAILS },
      readOnly: true,
    },
    getUsers: {
      summary: "Describes the users of this database",
      example: "db.getUsers()",
      options: { ...USER_DETAILS, filter: "Only the users that match" },
      readOnly: true,
    },

    // Roles
    createRole: {
      summary: "Makes a role",
      example: `db.createRole({ role: "clerk", privileges: ${PRIVILEGES}, roles: [] })`,
      options: { role: "The role's name", ...ROLE_FIELDS },
    },
    updateRole: {
      summary: "Replaces the given fields of a role",
      example: 'db.updateRole("clerk", { roles: ["read"] })',
      options: ROLE_FIELDS,
    },
    dropRole: { summary: "Drops a role", example: 'db.dropRole("clerk")', options: WRITE_CONCERN },
    dropAllRoles: {
      summary: "Drops every role that was made in this database",
      example: "db.dropAllRoles()",
      options: WRITE_CONCERN,
    },
    grantRolesToRole: {
      summary: "Has a role inherit from others",
      example: 'db.grantRolesToRole("clerk", ["read"])',
      options: WRITE_CONCERN,
      args: ["none", "role", "options"],
    },
    revokeRolesFromRole: {
      summary: "Stops a role inheriting from others",
      example: 'db.revokeRolesFromRole("clerk", ["read"])',
      options: WRITE_CONCERN,
      args: ["none", "role", "options"],
    },
    grantPrivilegesToRole: {
      summary: "Adds privileges to a role",
      example: `db.grantPrivilegesToRole("clerk", ${PRIVILEGES})`,
      options: WRITE_CONCERN,
    },
    revokePrivilegesFromRole: {
      summary: "Takes privileges from a role",
      example: `db.revokePrivilegesFromRole("clerk", ${PRIVILEGES})`,
      options: WRITE_CONCERN,
    },
    getRole: {
      summary: "Describes a role, or gives null if there is none",
      example: 'db.getRole("clerk", { showPrivileges: true })',
      options: ROLE_DETAILS,
      readOnly: true,
    },
    getRoles: {
      summary: "Describes the roles of this database",
      example: "db.getRoles({ showBuiltinRoles: true })",
      options: { showBuiltinRoles: "Adds the server's own roles", ...ROLE_DETAILS },
      readOnly: true,
    },

    // Replication, sharding and encryption
    watch: watchEntry("Follows the changes to all collections of the database", "db.watch().next()"),
    getReplicationInfo: {
      summary: "Gives the size of the oplog, and the time that it covers",
      example: "db.getReplicationInfo().timeDiffHours",
      readOnly: true,
    },
    ...replicationReports("db"),
    setSecondaryOk: { ...secondaryOkEntry("db.setSecondaryOk()"), readOnly: true },
    setSlaveOk: { ...secondaryOkEntry("db.setSlaveOk()"), readOnly: true },
    printShardingStatus: { ...SHARD.methods.status, example: "db.printShardingStatus()", readOnly: true },
    checkMetadataConsistency: {
      summary: "Finds the faults in the database's sharding metadata",
      example: "db.checkMetadataConsistency()",
      options: CONSISTENCY_OPTIONS,
      returns: "RunCommandCursor",
      readOnly: true,
    },
    createEncryptedCollection: {
      ...CLIENT_ENCRYPTION.methods.createEncryptedCollection,
      example:
        'db.createEncryptedCollection("people", { provider: "local", createCollectionOptions: { encryptedFields } })',
    },
  },
};
