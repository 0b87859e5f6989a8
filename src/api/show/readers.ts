// Reads the data of each topic of `show` from the server. src/catalog/topics.ts lists the topics and their views.
import type { Document } from "mongodb";
import { MongoshInvalidInputError } from "../../base/errors.ts";
import { type DataOf, requireTopic, type SandboxTopic, type TopicName } from "../../catalog/topics.ts";
import type { ListedCollection } from "../../inspect/show/collections.ts";
import type { DatabaseSize } from "../../inspect/show/dbs.ts";
import type { Profile } from "../../inspect/show/profile.ts";
import { SCOPE } from "../api-object.ts";
import { sendCommand, sendRead } from "../commands.ts";
import { readLatency } from "./latency.ts";
import { listOperations } from "./ops.ts";
import { namesAndTypes } from "../database/collections.ts";
import type { Database } from "../database/database.ts";
import { automationNotices, nonGenuineNotice, startupWarnings } from "./notices.ts";

type Reader<Data> = (database: Database, argument?: string) => Promise<Data>;

/** A topic that is read in the sandbox may have a reader here too, for the part of its work that needs the driver. */
type Readers =
  & { [Name in Exclude<TopicName, SandboxTopic>]: Reader<DataOf<Name>> }
  & { [Name in SandboxTopic]?: Reader<unknown> };

const BADGES: Record<string, string> = { view: "[view]", timeseries: "[time-series]" };
const PROFILE_ENTRIES = 5;

async function databases(database: Database): Promise<DatabaseSize[]> {
  const options = { readPreference: "primaryPreferred", promoteLongs: true } as const;
  return (await sendCommand(database[SCOPE], "admin", { listDatabases: 1 }, options)).databases;
}

async function collections(database: Database): Promise<ListedCollection[]> {
  const listed = (await namesAndTypes(database)).map(({ name, type }) => ({ name, badge: BADGES[type] ?? "" }));
  return listed.sort((one, other) => one.name.localeCompare(other.name));
}

async function profile(database: Database): Promise<Profile> {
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

const READERS: Readers = {
  dbs: databases,
  collections,
  users: async (database) => (await database.getUsers()).users,
  roles: async (database) => (await database.getRoles({ showBuiltinRoles: true })).roles,
  profile,
  logs: async (database) => (await getLog(database, "*")).names,
  log: async (database, name) => (await getLog(database, name || "global")).log,
  startupWarnings,
  automationNotices,
  nonGenuineMongoDBCheck: nonGenuineNotice,
  schema: async (...args) => await (await import("./schema.ts")).sampleSchema(...args),
  latency: readLatency,
  ops: listOperations,
};

export async function readTopic(database: Database, word: unknown, argument?: string): Promise<unknown> {
  const name = requireTopic(word);
  const read = READERS[name];
  if (read === undefined) throw new MongoshInvalidInputError(`show ${name} is not read from the server`);
  return await read(database, argument);
}
