// What the oplog and the members' states say about replication.
import { type Document, MongoServerError, type Timestamp } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { sendRead } from "../commands.ts";
import type { Scope } from "../scope.ts";

/** The size of the oplog, and the time that it covers. */
export interface ReplicationInfo {
  configuredLogSizeMB: number;
  /** More than is configured while the oplog holds on to entries that a majority has yet to commit. */
  logSizeMB: number;
  usedMB: number;
  /** In seconds. */
  timeDiff: number;
  timeDiffHours: number;
  tFirst: string;
  tLast: string;
  now: string;
}

const MEGABYTE = 1 << 20;
const PRIMARY = 1, ARBITER = 7;
/** NoReplicationEnabled and NotYetInitialized. */
const NOT_REPLICATING_CODES: readonly unknown[] = [76, 94];

function notReplicating(fault: string): Error {
  return new MongoshInvalidInputError(`${fault}. Connect to a member of a replica set that holds data`, "SHAPI-10002");
}

function hoursIn(seconds: number): number {
  return Math.round(seconds / 36) / 100;
}

function duration(seconds: number): string {
  return `${seconds} secs (${hoursIn(seconds)} hrs)`;
}

export async function replicationInfo(scope: Scope): Promise<ReplicationInfo> {
  const local = scope.driverDb("local");
  // The oplog can be read at no other level.
  const options = scope.options({ readConcern: { level: "local" as const } });
  const found = await local.listCollections({ name: "oplog.rs" }, scope.options({ nameOnly: true })).toArray();
  if (found.length === 0) throw notReplicating("The server has no oplog");
  const oplog = local.collection<{ ts: Timestamp }>("oplog.rs");
  const [{ storageStats }] = await oplog.aggregate([{ $collStats: { storageStats: {} } }], options).toArray();
  const secondsAt = async (end: 1 | -1): Promise<number> => {
    const entry = await oplog.findOne({}, { ...options, sort: { $natural: end }, projection: { ts: 1 } });
    if (entry === null) throw notReplicating("The server's oplog is empty");
    return entry.ts.t;
  };
  const [first, last] = [await secondsAt(1), await secondsAt(-1)];
  const [configured, used] = [Number(storageStats.maxSize) / MEGABYTE, Number(storageStats.size) / MEGABYTE];
  return {
    configuredLogSizeMB: configured,
    logSizeMB: Math.max(configured, used),
    usedMB: Math.ceil(used * 100) / 100,
    timeDiff: last - first,
    timeDiffHours: hoursIn(last - first),
    tFirst: new Date(first * 1000).toString(),
    tLast: new Date(last * 1000).toString(),
    now: new Date().toString(),
  };
}

/** The sections of `printSecondaryReplicationInfo()`. */
export async function lagReport(scope: Scope): Promise<Document> {
  const status = await sendRead(scope, "admin", { replSetGetStatus: 1 }).catch((error) => {
    const isAlone = error instanceof MongoServerError && NOT_REPLICATING_CODES.includes(error.code);
    throw isAlone ? notReplicating("The server is no member of a replica set") : error;
  });
  const members: Document[] = status.members;
  const primary = members.find(({ state }) => state === PRIMARY);
  const newest = Number(primary?.optimeDate ?? Math.max(...members.map(({ optimeDate }) => Number(optimeDate ?? 0))));
  const leader = primary ? "primary " : "freshest member (no primary available at the moment)";
  const lagOf = ({ optimeDate, stateStr }: Document): Document =>
    optimeDate > 0
      ? { syncedTo: optimeDate.toString(), replLag: `${duration((newest - optimeDate) / 1000)} behind the ${leader}` }
      : { "no replication info, yet.  State": stateStr };
  const followers = members.filter(({ state }) => state !== PRIMARY && state !== ARBITER);
  return Object.fromEntries(followers.map((member) => [`source: ${member.name}`, lagOf(member)]));
}

/** The sections of `printReplicationInfo()`. */
export async function oplogReport(scope: Scope): Promise<Document> {
  const { arbiterOnly } = await sendRead(scope, "admin", { isMaster: 1 });
  if (arbiterOnly) return { message: "cannot provide replication status from an arbiter" };
  const info = await replicationInfo(scope);
  return {
    "actual oplog size": `${info.logSizeMB} MB`,
    "configured oplog size": `${info.configuredLogSizeMB} MB`,
    "log length start to end": duration(info.timeDiff),
    "oplog first event time": info.tFirst,
    "oplog last event time": info.tLast,
    "now": info.now,
  };
}
