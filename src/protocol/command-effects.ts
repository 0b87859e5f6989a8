// The one table of what each of the server's commands does. Whatever must know what a write is asks here.

/**
 * - `reads`: changes nothing.
 * - `session`: logs in, or starts or ends a session or a transaction. It changes nothing by itself.
 * - `writes`: inserts, updates or deletes documents.
 * - `destroys`: removes or replaces a whole collection or database.
 * - `schema`: creates or changes a collection, a view or an index.
 * - `administers`: changes the server, its users or its cluster. So may any command that the table does not know.
 */
export type Effect = "reads" | "session" | "writes" | "destroys" | "schema" | "administers";

type Fields = Record<string, unknown>;

/** The reads that a server gives up when their client hangs up, and a shard when they are killed on the mongos. */
const QUERIES = ["find", "getMore", "count", "distinct", "aggregate"];

const COMMANDS: Readonly<Record<Exclude<Effect, "administers">, string[]>> = {
  reads: [
    // Data
    ...QUERIES,
    "killCursors explain dataSize datasize dbHash dbhash filemd5 mapReduce validate",
    // The catalogue, users and roles
    "listCollections listDatabases listIndexes listSearchIndexes listCommands usersInfo rolesInfo planCacheListFilters",
    "validateDBMetadata",
    // The server
    "ping hello isMaster ismaster buildInfo buildinfo hostInfo serverStatus getCmdLineOpts getLog getParameter features",
    "getClusterParameter getDefaultRWConcern connectionStatus connPoolStats currentOp lockInfo top whatsmyuri profile",
    "collStats collstats dbStats dbstats getLastError getlasterror atlasVersion getDiagnosticData",
    // Replica sets, clusters and stream processors
    "replSetGetStatus replSetGetConfig listShards listshards balancerStatus balancerCollectionStatus getShardMap",
    "getShardVersion shardingState isdbgrid analyzeShardKey checkMetadataConsistency shardDrainingStatus",
    "getDatabaseVersion netstat splitVector checkShardingIndex",
    "getTransitionToDedicatedConfigServerStatus listStreamProcessors getStreamProcessorStats listStreamConnections",
    "startSampleStreamProcessor getMoreSampleStreamProcessor listWorkspaceDefaults",
  ],
  session: [
    "saslStart saslContinue authenticate logout",
    "startSession refreshSessions endSessions commitTransaction abortTransaction",
  ],
  writes: ["insert update delete findAndModify findandmodify bulkWrite"],
  destroys: ["drop dropDatabase convertToCapped emptycapped"],
  schema: [
    "create collMod renameCollection cloneCollectionAsCapped createIndexes dropIndexes deleteIndexes reIndex",
    "createSearchIndexes updateSearchIndex dropSearchIndex",
    "shardCollection reshardCollection unshardCollection refineCollectionShardKey",
  ],
};

/** The stages by which a pipeline writes. */
export const OUTPUT_STAGES: Readonly<Record<string, Effect>> = { $out: "destroys", $merge: "writes" };

/** What a command does, and the argument that makes it so, where that is not its name alone. */
export interface Verdict {
  effect: Effect;
  argument?: string;
}

/** The fields that any command may have. */
const GENERIC_FIELD = /^(\$.*|lsid|maxTimeMS|comment|apiVersion|apiStrict|apiDeprecationErrors)$/;

/** Commands that do more with certain arguments. */
const BY_ARGUMENTS: Readonly<Record<string, (command: Fields) => Verdict | undefined>> = {
  aggregate({ pipeline }) {
    const stage = outputStageOf(pipeline);
    return stage === undefined ? undefined : { effect: OUTPUT_STAGES[stage], argument: stage };
  },
  mapReduce({ out }) {
    const modes = Object.keys(fieldsOf(out));
    if (`${modes}` === "inline") return undefined;
    return {
      effect: modes.includes("merge") || modes.includes("reduce") ? "writes" : "destroys",
      argument: "an output",
    };
  },
  renameCollection: ({ dropTarget }) => isOn(dropTarget) ? { effect: "destroys", argument: "dropTarget" } : undefined,
  validate(command) {
    const argument = ["repair", "fixMultikey"].find((name) => command[name] !== undefined && command[name] !== false);
    return argument === undefined ? undefined : { effect: "administers", argument };
  },
  profile({ profile, ...rest }) {
    const onlyAsks = `${profile}` === "-1" && Object.keys(rest).every((name) => GENERIC_FIELD.test(name));
    return onlyAsks ? undefined : { effect: "administers", argument: "a new setting" };
  },
};

const UNKNOWN: Verdict = { effect: "administers" };

const BY_NAME: ReadonlyMap<string, Verdict> = new Map(
  (Object.entries(COMMANDS) as [Effect, string[]][]).flatMap(([effect, lines]) =>
    lines.join(" ").split(" ").map((name) => [name, { effect }] as const)
  ),
);

/** Whether the server takes this value, which may be one of BSON's numbers, for true. */
export function isOn(flag: unknown): boolean {
  return Boolean(flag) && Number(`${flag}`) !== 0;
}

/** The fields that a value is encoded with, be it a plain object, a Map or one with a `toBSON` method. */
export function fieldsOf(value: unknown): Fields {
  const { toBSON } = (value ?? {}) as Fields;
  const encoded = typeof toBSON === "function" ? toBSON.call(value) : value;
  if (typeof encoded !== "object" || encoded === null) return {};
  return encoded instanceof Map ? Object.fromEntries(encoded) : encoded;
}

/** Gives `$out` or `$merge`, if the pipeline has that stage. */
export function outputStageOf(pipeline: unknown): string | undefined {
  const stages = Object.values(fieldsOf(pipeline)).flatMap((stage) => Object.keys(fieldsOf(stage)));
  return stages.find((stage) => Object.hasOwn(OUTPUT_STAGES, stage));
}

/** A command's name is its first key. */
export function commandName(command: object): string {
  for (const name in fieldsOf(command)) return name;
  return "";
}

export function judgeCommand(command: object): Verdict {
  const name = commandName(command);
  const [fields, verdict] = [fieldsOf(command), BY_NAME.get(name)];
  // The encoder may leave such a field out, and the next one would then be the name.
  if (verdict === undefined || ["undefined", "function", "symbol"].includes(typeof fields[name])) return UNKNOWN;
  return BY_ARGUMENTS[name]?.(fields) ?? verdict;
}

export function changesServer(effect: Effect): boolean {
  return effect !== "reads" && effect !== "session";
}

/** Whether a command only reads documents, so that it ends on the server, and on its shards, when its caller leaves. */
export function isQuery(command: object): boolean {
  return QUERIES.includes(commandName(command)) && judgeCommand(command).effect === "reads";
}
