// What each `show` command reports. src/inspect/reports/database.ts lays it out.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { CommandResult } from "../../protocol/results.ts";
import { SCOPE } from "../api-object.ts";
import { sendCommand, sendRead } from "../commands.ts";
import { readLatency } from "../insight/latency.ts";
import { listOperations } from "../insight/operations.ts";
import { namesAndTypes } from "./catalog.ts";
import type { Database } from "./database.ts";
import { automationNotices, imitationNotice, startupWarnings } from "./notices.ts";

type Topic = [type: string, read: (database: Database, argument?: string) => Promise<unknown>];

const BADGES: Record<string, string> = { view: "[view]", timeseries: "[time-series]" };
const PROFILE_ENTRIES = 5;

async function databases(database: Database): Promise<Document[]> {
  const options = { readPreference: "primaryPreferred", promoteLongs: true } as const;
  return (await sendCommand(database[SCOPE], "admin", { listDatabases: 1 }, options)).databases;
}

async function collections(database: Database): Promise<Document[]> {
  const listed = (await namesAndTypes(database)).map(({ name, type }) => ({ name, badge: BADGES[type] ?? "" }));
  return listed.sort((one, other) => one.name.localeCompare(other.name));
}

async function profile(database: Database): Promise<Document> {
  const scope = database[SCOPE];
  const entries = scope.driverDb(database.getName()).collection("system.profile");
  const count = await entries.countDocuments({}, scope.options({}));
  if (count === 0) return { count };
  const latest = scope.options({ sort: { $natural: -1 as const }, limit: PROFILE_ENTRIES });
  return { count, result: await entries.find({ millis: { $gt: 0 } }, latest).toArray() };
}

async function getLog(database: Database, name: string): Promise<Document> {
  return await sendRead(database[SCOPE], "admin", { getLog: name });
}

const TOPICS: ReadonlyMap<string, Topic> = new Map<string, Topic>([
  ["dbs", ["ShowDatabasesResult", databases]],
  ["databases", ["ShowDatabasesResult", databases]],
  ["collections", ["ShowCollectionsResult", collections]],
  ["tables", ["ShowCollectionsResult", collections]],
  ["users", ["ShowResult", async (database) => (await database.getUsers()).users]],
  ["roles", ["ShowResult", async (database) => (await database.getRoles({ showBuiltinRoles: true })).roles]],
  ["profile", ["ShowProfileResult", profile]],
  ["log", ["ShowResult", async (database, name) => (await getLog(database, name || "global")).log]],
  ["logs", ["ShowResult", async (database) => (await getLog(database, "*")).names]],
  ["schema", [
    "ShowSchemaResult",
    async (...args) => await (await import("../insight/schema.ts")).sampleSchema(...args),
  ]],
  ["latency", ["ShowLatencyResult", readLatency]],
  ["ops", ["ShowOpsResult", listOperations]],
  ["startupWarnings", ["ShowBannerResult", startupWarnings]],
  ["automationNotices", ["ShowBannerResult", automationNotices]],
  ["nonGenuineMongoDBCheck", ["ShowBannerResult", imitationNotice]],
]);

export async function show(database: Database, what: string, argument?: string): Promise<CommandResult> {
  const topic = TOPICS.get(what);
  if (topic === undefined) {
    const fault = what === undefined ? "show needs a topic" : `${JSON.stringify(what)} is not a topic of show`;
    throw new MongoshInvalidInputError(`${fault}. The topics are: ${[...TOPICS.keys(), "plan"].join(", ")}`);
  }
  const [type, read] = topic;
  return new CommandResult(type, await read(database, argument));
}
