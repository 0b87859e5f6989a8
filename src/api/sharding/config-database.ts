// The config database, where a sharded cluster keeps its own records.
import type { Db, Document } from "mongodb";
import { SCOPE } from "../api-object.ts";
import type { Database } from "../database/database.ts";

/** Matches the records in `config.collections` of the collections that are sharded now. */
export const SHARDED: Document = { dropped: { $ne: true }, unsplittable: { $ne: true } };

/** The names under which the cluster may know a collection: for a time series, it is the buckets that are sharded. */
export function recordNames(namespace: string): string[] {
  return [namespace, namespace.replace(".", ".system.buckets.")];
}

export async function isMongos(database: Database): Promise<boolean> {
  return (await database[SCOPE].driverDb("admin").command({ hello: 1 })).msg === "isdbgrid";
}

/** Warns unless the connection is to a mongos, as a mongod has a config database too, with other contents. */
export async function configDatabase(database: Database): Promise<Db> {
  const scope = database[SCOPE];
  if (!await isMongos(database)) {
    scope.context.warn(
      "[SHAPI-10003] This server is not a mongos, so its config database may be no cluster's",
    );
  }
  return scope.driverDb("config");
}

/** The filter for a collection's chunks. They carry its UUID since MongoDB 5.0, which also gave it a timestamp. */
export function chunksOf(record: Document): Document {
  return record.timestamp === undefined ? { ns: record._id } : { uuid: record.uuid };
}

/** How many chunks of a collection each shard has, in the order of the shards' names. */
export async function countChunks(config: Db, record: Document): Promise<{ shard: string; nChunks: number }[]> {
  return await config.collection("chunks").aggregate<{ shard: string; nChunks: number }>([
    { $match: chunksOf(record) },
    { $sortByCount: "$shard" },
    { $sort: { _id: 1 } },
    { $project: { _id: 0, shard: "$_id", nChunks: "$count" } },
  ]).toArray();
}

/** Reads the `balancer` document of `config.settings`, which has two ways to say that it is off. */
export function isBalancerEnabled(setting: Document | null): boolean {
  return !setting?.stopped && setting?.mode !== "off";
}

/** Reads the `autosplit` or `automerge` document of `config.settings`. Without one, the feature is on. */
export function isSwitchedOn(setting: Document | null): boolean {
  return setting === null || Boolean(setting.enabled);
}
