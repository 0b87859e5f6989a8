// The database `shop` on a real cluster, spread over both shards.
import { MongoClient } from "mongodb";
import { startCluster } from "./cluster.ts";
import { adminCommand } from "./mongod.ts";
import { scratchFolder } from "./scratch.ts";

/** Puts the ids below 500 on shardA and the rest on shardB, where they stay. */
export async function splitAt500(client: MongoClient, collection: string): Promise<void> {
  const namespace = `shop.${collection}`;
  for (
    const command of [
      { balancerStop: 1 },
      { enableSharding: "shop", primaryShard: "shardA" },
      { shardCollection: namespace, key: { _id: 1 } },
      { split: namespace, middle: { _id: 500 } },
      { moveChunk: namespace, find: { _id: 500 }, to: "shardB" },
    ]
  ) await client.db("admin").command(command);
}

export function loginUri(user: string, ...servers: { host: string }[]): string {
  return `mongodb://${user}:pass@${servers.map(({ host }) => host)}/shop?authSource=admin`;
}

/** A cluster with logins and the documents in `shop.a`. `root`, the client's user, may do all; `ann` read and write. */
export async function startShop(started: AsyncDisposableStack, documents: object[]) {
  const key = started.use(await scratchFolder()).join("key");
  await Deno.writeTextFile(key, "onlyForThisTest", { mode: 0o600 });
  const flags = ["--keyFile", key];
  const { mongos, shards } = started.use(await startCluster(flags));
  await adminCommand(mongos, { createUser: "root", pwd: "pass", roles: ["root"] });
  const client = started.use(new MongoClient(loginUri("root", mongos), { appName: "other" }));
  await client.db("admin").command({ createUser: "ann", pwd: "pass", roles: [{ role: "readWrite", db: "shop" }] });
  await splitAt500(client, "a");
  await client.db().collection("a").insertMany(documents);
  return { mongos, shards, client, flags };
}
