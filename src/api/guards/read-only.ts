// The guard behind --readOnly. It sees each command as the driver is about to send it, whichever method made it.
import { BSON, type CommandStartedEvent, type Document } from "mongodb";
import { MongoshRuntimeError } from "../../base/errors.ts";

const ALWAYS_READING: ReadonlySet<string> = new Set(
  [
    // Data
    "find getMore killCursors count distinct explain dataSize datasize dbHash dbhash filemd5",
    // The catalogue, users and roles
    "listCollections listDatabases listIndexes listSearchIndexes listCommands usersInfo rolesInfo planCacheListFilters",
    "validateDBMetadata",
    // The server
    "ping hello isMaster ismaster buildInfo buildinfo hostInfo serverStatus getCmdLineOpts getLog getParameter features",
    "getClusterParameter getDefaultRWConcern connectionStatus connPoolStats currentOp lockInfo top whatsmyuri",
    "collStats collstats dbStats dbstats getLastError getlasterror atlasVersion getDiagnosticData",
    // Replica sets, clusters and stream processors
    "replSetGetStatus replSetGetConfig listShards listshards balancerStatus balancerCollectionStatus getShardMap",
    "getShardVersion shardingState isdbgrid analyzeShardKey checkMetadataConsistency shardDrainingStatus",
    "getDatabaseVersion netstat splitVector checkShardingIndex",
    "getTransitionToDedicatedConfigServerStatus listStreamProcessors getStreamProcessorStats listStreamConnections",
    "startSampleStreamProcessor getMoreSampleStreamProcessor listWorkspaceDefaults",
    // Logins and sessions; a transaction can hold only reads
    "saslStart saslContinue authenticate logout startSession refreshSessions endSessions",
    "commitTransaction abortTransaction",
  ].join(" ").split(" "),
);

/** The fields that the driver adds to any command. */
const ENVELOPE = /^(\$.*|lsid|maxTimeMS|comment|apiVersion|apiStrict|apiDeprecationErrors)$/;

/** Commands that read or write by their arguments. Each gives what makes it a write, if anything does. */
const WRITE_IN: Readonly<Record<string, (command: Document) => string | undefined>> = {
  aggregate: ({ pipeline }) =>
    Object.values(pipeline ?? {}).flatMap((stage) => Object.keys(stage ?? {})).find((name) =>
      name === "$out" || name === "$merge"
    ),
  mapReduce: ({ out }) => typeof out === "object" && `${Object.keys(out ?? {})}` === "inline" ? undefined : "an output",
  validate: (command) =>
    ["repair", "fixMultikey"].find((option) => command[option] !== undefined && command[option] !== false),
  profile: ({ profile, ...rest }) =>
    profile === -1 && Object.keys(rest).every((key) => ENVELOPE.test(key)) ? undefined : "a new setting",
};

/** Throws unless the command is known only to read. */
export function refuseWrites({ commandName, command }: CommandStartedEvent): void {
  if (ALWAYS_READING.has(commandName)) return;
  let what = `the command ${commandName}`;
  if (Object.hasOwn(WRITE_IN, commandName)) {
    // Judged as the server will see it, whatever kinds of object it was built from.
    const write = WRITE_IN[commandName](BSON.deserialize(BSON.serialize(command), { bsonRegExp: true }));
    if (write === undefined) return;
    what = `${commandName} with ${write}`;
  }
  throw new MongoshRuntimeError(
    `This shell is read-only, and does not send ${what}: to write, start it without --readOnly, on a connection that is not marked readOnly`,
  );
}
