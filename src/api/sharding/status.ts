// What sh.status() reports. Scripts read its fields, so their names and order are mongosh's.
import { type Db, type Document, MongoServerError } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { SCOPE } from "../api-object.ts";
import { diagnosticOptions, ServerCode } from "../commands.ts";
import type { Database } from "../database/database.ts";
import type { Scope } from "../scope.ts";
import { chunksOf, configDatabase, countChunks, isBalancerEnabled, isSwitchedOn, SHARDED } from "./config-database.ts";

/** A mongos reports to the config servers twice in this time. */
const PING_WINDOW_MS = 60_000;
const DAY_MS = 24 * 60 * 60_000;
const LOCK_HELD = 2;
const NOW_ON_SHARD = { $toDate: "$currentOpTime" };
const MS_RUNNING = { $divide: ["$microsecs_running", 1000] };
const VERSION_NOISE = { minCompatibleVersion: 0, currentVersion: 0, excluding: 0, upgradeId: 0, upgradeState: 0 };

const yesOrNo = (value: unknown): string => value ? "yes" : "no";
const byShardName = (one: Document, other: Document): number => one.shardName < other.shardName ? -1 : 1;

/** For the parts that an older server, or a user with few roles, cannot have. */
function undefinedIfRefused(error: unknown): undefined {
  if (!(error instanceof MongoServerError)) throw error;
}

export async function shardingStatus(database: Database, verbose: boolean): Promise<Document> {
  const config = await configDatabase(database);
  const scope = database[SCOPE];
  const shardingVersion = await config.collection("version").findOne({}, { projection: VERSION_NOISE });
  if (shardingVersion === null) {
    throw new MongoshInvalidInputError(
      "This deployment is not sharded: config.version is empty. Connect to a mongos of a sharded cluster",
      "SHAPI-10003",
    );
  }
  const settings = await config.collection<{ _id: string } & Document>("settings").find().toArray();
  const setting = (name: string): Document | null => settings.find(({ _id }) => _id === name) ?? null;
  const isOn = (name: string): Document => ({ "Currently enabled": yesOrNo(isSwitchedOn(setting(name))) });
  const [shards, routers, balancer, shardedDataDistribution, databases] = await Promise.all([
    config.collection("shards").find().sort({ _id: 1 }).toArray(),
    describeRouters(config, verbose),
    describeBalancer(scope, config, setting("balancer")),
    describeDistribution(scope),
    describeDatabases(config, verbose),
  ]);
  return {
    shardingVersion,
    shards,
    ...routers,
    autosplit: isOn("autosplit"),
    ...setting("automerge") && { automerge: isOn("automerge") },
    balancer,
    shardedDataDistribution,
    databases,
  };
}

async function describeDistribution(scope: Scope): Promise<Document[] | undefined> {
  try {
    const pipeline = [{ $shardedDataDistribution: {} }, { $sort: { ns: 1 } }];
    const collections = await scope.driverDb("admin").aggregate(pipeline, diagnosticOptions(scope)).toArray();
    for (const { shards } of collections) shards?.sort(byShardName);
    return collections;
  } catch (error) {
    if (!(error instanceof MongoServerError)) throw error;
    // The rest of the report would not show that a shard is down.
    if (error.code !== ServerCode.UnknownStage && error.code !== ServerCode.Unauthorized) {
      scope.context.warn(`The report lacks shardedDataDistribution: ${error.message}`);
    }
  }
}

async function describeRouters(config: Db, verbose: boolean): Promise<Document> {
  const routers = config.collection("mongos");
  const latest = await routers.findOne({}, { sort: { ping: -1 } });
  if (latest === null) return { "most recently active mongoses": "none" };
  const lastPing = Number(latest.ping);
  const title = lastPing >= Date.now() - PING_WINDOW_MS ? "active mongoses" : "most recently active mongoses";
  const recent = { ping: { $gt: new Date(lastPing - PING_WINDOW_MS) } };
  if (verbose) return { [title]: await routers.find(recent).sort({ ping: -1 }).toArray() };
  const versions = await routers
    .aggregate([{ $match: recent }, { $sortByCount: "$mongoVersion" }, { $sort: { count: -1, _id: -1 } }]).toArray();
  return { [title]: versions.map(({ _id, count }) => ({ [_id]: count })) };
}

async function describeBalancer(scope: Scope, config: Db, setting: Document | null): Promise<Document> {
  const [status, active, rounds, migrations] = await Promise.all([
    scope.driverDb("admin").command({ balancerStatus: 1 }).catch(undefinedIfRefused),
    activeMigrations(scope, config),
    config.collection("actionlog").find({ what: "balancer.round" }).sort({ time: -1 }).limit(5).toArray(),
    describeMigrations(config),
  ]);
  const window = setting?.activeWindow;
  // Servers have spelled this field both ways.
  const failed = rounds.filter(({ details }) => details?.errorOccurred || details?.errorOccured);
  return {
    "Currently enabled": yesOrNo(isBalancerEnabled(setting)),
    "Currently running": status === undefined ? "unknown" : yesOrNo(status.inBalancerRound),
    ...window && { "Balancer active window is set between": `${window.start} and ${window.stop} server local time` },
    ...active.length > 0 && { "Collections with active migrations": active },
    "Failed balancer rounds in last 5 attempts": failed.length,
    ...failed.length > 0 &&
      { "Last reported error": failed[0].details.errmsg, "Time of Reported error": failed[0].time },
    "Migration Results for the last 24 hours": migrations,
  };
}

/** Up to MongoDB 6.0 a migration holds a lock in the config database. Since then, only its donor knows of it. */
async function activeMigrations(scope: Scope, config: Db): Promise<string[]> {
  const [locks, moves = []] = await Promise.all([
    config.collection("locks").find({ state: LOCK_HELD, why: /^Migrating/ }).toArray(),
    scope.driverDb("admin").aggregate([
      { $currentOp: { allUsers: true } },
      { $match: { "command._shardsvrMoveRange": { $type: "string" } } },
      { $project: { _id: "$command._shardsvrMoveRange", when: { $subtract: [NOW_ON_SHARD, MS_RUNNING] } } },
    ], diagnosticOptions(scope)).toArray().catch(undefinedIfRefused),
  ]);
  const starts = new Map([...moves, ...locks].map(({ _id, when }) => [_id, when]));
  return [...starts].map(([namespace, when]) => `${namespace} started at ${when}`).sort();
}

/** Keyed by how often each outcome occurred. Outcomes that occurred equally often share a line. */
async function describeMigrations(config: Db): Promise<Document | string> {
  const groups = await config.collection("changelog").aggregate([
    { $match: { what: "moveChunk.from", time: { $gt: new Date(Date.now() - DAY_MS) } } },
    { $replaceWith: { $ifNull: ["$details", {}] } },
    { $group: { _id: { note: "$note", errmsg: "$errmsg", from: "$from", to: "$to" }, count: { $sum: 1 } } },
    { $sort: { _id: 1 } },
  ]).toArray();
  if (groups.length === 0) return "No recent migrations";
  const counts = new Map<string, number>();
  for (const { _id: { note, errmsg, from, to }, count } of groups) {
    const succeeded = note === "success" && errmsg === undefined;
    const outcome = succeeded ? "Success" : `Failed with error '${errmsg ?? "aborted"}', from ${from} to ${to}`;
    counts.set(outcome, (counts.get(outcome) ?? 0) + count);
  }
  const results: Record<number, string> = {};
  for (const [outcome, count] of counts) results[count] = count in results ? `${results[count]}; ${outcome}` : outcome;
  return results;
}

/** Of one collection's chunks or zone ranges, unless the report is verbose. */
const MOST_LISTED = 20;
/** Collections that are read side by side. A cluster may have thousands. */
const AT_ONCE = 8;

type Named = { _id: string } & Document;

async function describeDatabases(config: Db, verbose: boolean): Promise<Document[]> {
  const databases: Named[] = await config.collection<Named>("databases").find({ _id: { $ne: "config" } }).toArray();
  databases.push({ _id: "config", primary: "config", partitioned: true });
  databases.sort((one, other) => one._id.localeCompare(other._id, "en"));

  const records = await config.collection<Named>("collections").find(SHARDED).sort({ _id: 1 }).toArray();
  const described: [string, Document][] = [];
  for (let start = 0; start < records.length; start += AT_ONCE) {
    const some = records.slice(start, start + AT_ONCE);
    const details = await Promise.all(some.map((record) => describeCollection(config, record, verbose)));
    some.forEach(({ _id }, index) => described.push([_id, details[index]]));
  }
  const byDatabase = Map.groupBy(described, ([namespace]) => namespace.split(".")[0]);
  return databases.map((database) => ({
    database,
    collections: Object.fromEntries(byDatabase.get(database._id) ?? []),
  }));
}

async function describeCollection(config: Db, record: Named, verbose: boolean): Promise<Document> {
  async function list(name: string, filter: Document, describe: (found: Document) => Document): Promise<unknown[]> {
    const limit = verbose ? 0 : MOST_LISTED + 1;
    const found = (await config.collection(name).find(filter, { sort: { min: 1 }, limit }).toArray()).map(describe);
    if (verbose || found.length <= MOST_LISTED) return found;
    return [...found.slice(0, MOST_LISTED), `too many ${name} to print, use verbose if you want to force print`];
  }
  const [chunkMetadata, chunks, tags] = await Promise.all([
    countChunks(config, record),
    list("chunks", chunksOf(record), describeChunk),
    list("tags", { ns: record._id }, ({ tag, min, max }) => ({ tag, min, max })),
  ]);
  return {
    shardKey: record.key,
    unique: flag(Boolean(record.unique), record, "unique"),
    balancing: flag(!record.noBalance, record, "noBalance"),
    allowMigrations: record.allowMigrations !== false && record.permitMigrations !== false,
    chunkMetadata,
    chunks,
    tags,
  };
}

function describeChunk({ min, max, shard, lastmod, jumbo }: Document): Document {
  return { min, max, "on shard": shard, "last modified": lastmod, ...jumbo && { jumbo: "yes" } };
}

/** A field that is no boolean was set by hand, so it is shown beside what it is taken to mean. */
function flag(meaning: boolean, record: Document, field: string): unknown {
  return record[field] === undefined || typeof record[field] === "boolean"
    ? meaning
    : [meaning, { [field]: record[field] }];
}
